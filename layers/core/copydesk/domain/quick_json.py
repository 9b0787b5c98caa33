"""Writing whole documents as JSON, several times as fast as `dump_json` does."""

from pydantic_core import PydanticSerializationError, to_json

from copydesk.domain.json_values import Json, dump_json


def quick_json(value: Json) -> bytes:
    """Reads back as the same value. A tiny or huge number may be spelled otherwise, so digests use `dump_json`."""
    try:
        return to_json(value)
    except PydanticSerializationError:
        # Half a surrogate pair.
        return dump_json(value)
