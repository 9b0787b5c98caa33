"""The text values that a document, a file or a version carries by key."""

from typing import TypeAlias

from copydesk.domain.errors import Invalid, TooLarge
from copydesk.domain.files import limits
from copydesk.domain.json_values import dump_json

Entries: TypeAlias = dict[str, str]

FILENAME = "filename"


def is_key(text: str) -> bool:
    return len(text.encode()) <= limits.METADATA_KEY_BYTES


def with_entry(entries: Entries, key: str, value: str) -> Entries:
    if not is_key(key):
        raise Invalid(f"A metadata key is at most {limits.METADATA_KEY_BYTES} bytes long")
    changed = {**entries, key: value}
    if key not in entries and len(entries) >= limits.METADATA_KEYS:
        raise TooLarge(f"The metadata can have at most {limits.METADATA_KEYS} keys")
    if len(dump_json(changed)) > limits.METADATA_BYTES:
        raise TooLarge(f"The metadata can be at most {limits.METADATA_BYTES} bytes of JSON: store more as a file")
    return changed


def check_filename(filename: str) -> None:
    """An import sets it even if the metadata is full: the item has that much room to spare."""
    if len(filename.encode()) > limits.FILENAME_BYTES:
        raise Invalid(f"The filename is longer than {limits.FILENAME_BYTES} bytes")
