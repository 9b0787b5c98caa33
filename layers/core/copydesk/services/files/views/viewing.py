"""From a version to a view of it."""

from collections.abc import Callable
from functools import partial
from typing import BinaryIO

from copydesk.domain.errors import TooLarge
from copydesk.domain.files import limits
from copydesk.domain.files.records import Version
from copydesk.domain.files.views import text
from copydesk.domain.files.views.characters import ViewTooLarge
from copydesk.domain.files.views.segments import Region
from copydesk.domain.files.views.spans import Span
from copydesk.services.files import contents
from copydesk.services.files.views import child_process
from copydesk.storage.files import local_copies


def of_text(version: Version, view: Callable[[text.Read], str]) -> bytes:
    answer = view(partial(local_copies.chunks, _copy(version, limits.TEXT_VIEW_BYTES))).encode()
    if len(answer) > limits.VIEW_ANSWER_BYTES:
        raise ViewTooLarge
    return answer


def xpath(version: Version, expression: str, prefix: str | None) -> bytes:
    """JSON, as are the segment views."""
    return child_process.run(_copy(version, limits.PARSED_VIEW_BYTES), ["xpath", expression, prefix])


def segments_by_index(version: Version, span: Span, characters: Span) -> bytes:
    return child_process.run(_copy(version, limits.PARSED_VIEW_BYTES), ["index", span, characters])


def segments_by_anchor(version: Version, region: str) -> bytes:
    # A faulty region is refused before the file is fetched.
    Region.parse(region)
    return child_process.run(_copy(version, limits.PARSED_VIEW_BYTES), ["anchor", region])


def _copy(version: Version, most_bytes: int) -> BinaryIO:
    content = contents.of_version(version.file.project, version.sha)
    if content.size > most_bytes:
        raise TooLarge(f"This view takes files of up to {most_bytes} bytes, and this one has {content.size}")
    copy = local_copies.get(content)
    if copy is None:
        raise contents.ContentsNotFound
    return copy
