"""Which files are indexed."""

from copydesk.domain.search import limits

# What TextRepo's clients know the index by.
INDEXER_NAME = "full-text"


def is_indexed(mimetype: str, size: int) -> bool:
    return is_text(mimetype) and size <= limits.FILE_BYTES


def is_text(mimetype: str) -> bool:
    return _essence(mimetype).startswith("text/") or is_markup(mimetype)


def is_markup(mimetype: str) -> bool:
    return _essence(mimetype).endswith(("/html", "/xml", "+xml"))


def _essence(mimetype: str) -> str:
    return mimetype.partition(";")[0].strip().lower()
