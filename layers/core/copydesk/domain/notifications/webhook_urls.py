"""The form of a webhook's address. Where it leads is checked at delivery, after name resolution."""

from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field

from copydesk.domain import limits


def _check(url: str) -> str:
    try:
        parts = urlsplit(url)
        is_web_address = parts.scheme in {"http", "https"} and bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_web_address = False
    if not is_web_address or not url.isprintable() or " " in url:
        raise ValueError("Must be an http or https address")
    return url


WebhookUrl = Annotated[str, Field(max_length=limits.WEBHOOK_URL_CHARACTERS), AfterValidator(_check)]
