"""Giving a document its paths, when it is published and when it is imported."""

from typing import Annotated

from pydantic import AfterValidator, Field

from copydesk.domain import limits
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.routing.paths import NO_PATHS, Paths, plain_path
from copydesk.domain.documents.routing.rules import routing_of
from copydesk.domain.documents.titles import shown_title
from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.instants import Instant
from copydesk.domain.shapes import as_validator, check_name


def _former_path(text: str) -> str:
    return check_name(plain_path(check_name(text, 3 * limits.PATH_BYTES)), limits.PATH_BYTES)


def _check_size(paths: list[str]) -> list[str]:
    if (size := len("".join(paths).encode())) > limits.FORMER_PATHS_BYTES:
        raise Invalid(f"Too large: {size} bytes together, where the limit is {limits.FORMER_PATHS_BYTES}")
    return paths


FormerPaths = Annotated[
    list[Annotated[str, AfterValidator(as_validator(_former_path))]],
    Field(max_length=limits.FORMER_PATHS),
    AfterValidator(as_validator(_check_size)),
]


def published_paths(edit: Edit, first_published: Instant) -> Paths:
    """The paths that the document has once its draft is published."""
    paths, current = edit.document.paths, ""
    if routing := routing_of(edit.config).by_type.get(edit.document.content_type):
        title = shown_title(edit.document, edit.body, edit.config)
        current = routing.current.fill(title, edit.body.metadata, first_published)
        if len(plain_path(current).encode()) > limits.PATH_BYTES:
            raise Invalid(f'The path "{shorten(current)}" is longer than {limits.PATH_BYTES} bytes')
    now_at = Paths(current).current_without_id
    earlier = [path for path in (paths.current_without_id, *paths.earlier) if path and path != now_at]
    return _or_none(Paths(current, tuple(earlier[: limits.EARLIER_PATHS]), paths.former, has_been_public=True))


def with_former_paths(edit: Edit, former: list[str]) -> Edit:
    """Replaces those that it had."""
    document = edit.document
    has_been_public = document.paths.has_been_public or document.publication is not None
    paths = document.paths._replace(former=tuple(dict.fromkeys(former)), has_been_public=has_been_public)
    return edit.with_head(paths=_or_none(paths))


def _or_none(paths: Paths) -> Paths:
    """A document without a path stores nothing about paths."""
    return paths if paths.current or paths.earlier or paths.former else NO_PATHS
