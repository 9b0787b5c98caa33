"""The `Range` header (RFC 9110)."""

import re

from copydesk.http.requests import Request

_ONE_RANGE = re.compile(r"bytes=\s*([0-9]{0,30})-([0-9]{0,30})", re.IGNORECASE)


def wanted_bytes(request: Request, sha: str, size: int) -> range | None:
    """Empty if the file has none of them. None means all of the file: several ranges, or a faulty one, are ignored."""
    asked = _ONE_RANGE.fullmatch(request.header("Range").strip())
    if asked is None or request.header("If-Range").strip() not in {"", f'"{sha}"'}:
        return None
    first, last = asked.groups()
    if not first:
        return range(max(size - int(last), 0), size) if last and size else None
    if not last:
        return range(int(first), size)
    return range(int(first), min(int(last) + 1, size)) if int(first) <= int(last) else None
