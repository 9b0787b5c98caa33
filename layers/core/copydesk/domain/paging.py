"""What all lists share: limits, cursors, and pages that end before they outgrow a response."""

import base64
import re
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PlainValidator

from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.shapes import as_validator

MOST_RESULTS = 100
MOST_OFFSET = 10_000

_CURSOR = re.compile(r"([0-9TZ:.#-]{1,50}) ([0-9]{1,5})")


@dataclass(frozen=True)
class Cursor:
    """Where a list goes on: after the sort key `position`, with `skip` of the request's offset still to pass."""

    position: str
    skip: int = 0

    @classmethod
    def parse(cls, text: Json) -> Self:
        try:
            parts = _CURSOR.fullmatch(base64.b64decode(f"{text}{'=' * (-len(text) % 4)}", b"-_", True).decode())
        except ValueError:
            parts = None
        if parts is None or int(parts[2]) > MOST_OFFSET:
            raise Invalid("Not a cursor: send the `cursor` of the page before")
        return cls(parts[1], int(parts[2]))

    def __str__(self) -> str:
        return base64.urlsafe_b64encode(f"{self.position} {self.skip}".encode()).decode().rstrip("=")


@dataclass(frozen=True)
class Page:
    results: list[JsonObject]
    # None on the last page.
    cursor: Cursor | None = None


def at_most(most: int) -> Any:
    return AfterValidator(lambda limit: min(limit, most))


Limit = Annotated[int, Field(ge=1, description=f"More than {MOST_RESULTS} counts as that."), at_most(MOST_RESULTS)]
After = Annotated[
    Cursor | None,
    PlainValidator(as_validator(Cursor.parse), json_schema_input_type=str),
    Field(description="The `cursor` of the page before."),
]
