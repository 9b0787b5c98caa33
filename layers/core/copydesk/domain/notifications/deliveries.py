"""One webhook call, ready to be sent as often as it takes."""

import hashlib
import hmac
from dataclasses import asdict, dataclass, field
from typing import Self

from copydesk.domain.json_values import JsonObject, dump_json


@dataclass(frozen=True)
class Delivery:
    """It is signed when it is made, so that no queue holds a signing secret."""

    id: str
    project: str
    # The document or the job that it is about.
    subject: str
    url: str = field(repr=False)
    body: str = field(repr=False)
    signature: str | None = field(default=None, repr=False)

    @classmethod
    def of(cls, payload: JsonObject, *, project: str, subject: str, url: str, secret: str | None = None) -> Self:
        # Compact UTF-8 is what JSON.stringify gives, and many receivers check the signature against that.
        body = dump_json(payload)
        signature = f"sha256={hmac.new(secret.encode(), body, hashlib.sha256).hexdigest()}" if secret else None
        return cls(payload["deliveryId"], project, subject, url, body.decode(), signature)

    def as_json(self) -> JsonObject:
        return asdict(self)

    @property
    def receiver(self) -> str:
        """A name for it that gives nothing away. An importer's address often differs by job in its query alone."""
        return f"{self.project}#receiver#{hashlib.sha256(self.url.partition('?')[0].encode()).hexdigest()[:32]}"

    @property
    def headers(self) -> dict[str, str]:
        headers = {"Content-Type": "application/json", "User-Agent": "Copydesk", "X-Copydesk-Delivery-Id": self.id}
        return headers | ({"x-livingdocs-signature": self.signature} if self.signature else {})


def delivery_id(*cause: str) -> str:
    """Follows from what is being reported to whom, so a change that is handled twice gives the same id."""
    return hashlib.sha256(dump_json(cause)).hexdigest()[:32]
