"""What a path leads to."""

import re
from collections.abc import Callable, Iterable, Iterator
from http import HTTPStatus
from typing import NamedTuple

from copydesk.domain import limits
from copydesk.domain.documents.document import Document
from copydesk.domain.documents.routing.paths import plain_path
from copydesk.domain.documents.routing.patterns import Pattern
from copydesk.domain.errors import NotFound
from copydesk.domain.json_values import JsonObject

_NUMBER = re.compile(r"(?<![0-9])[1-9][0-9]{0,14}(?![0-9])")
_MOST_NUMBERS = 8


class AskedPath(NamedTuple):
    """A path in its plain form, with and without its query string. Empty, if it is too long to be anyone's."""

    whole: str
    bare: str

    @classmethod
    def of(cls, text: str) -> "AskedPath":
        whole = plain_path(text)
        bare = whole.partition("?")[0]
        return cls(*(path if len(path.encode()) <= limits.PATH_BYTES else "" for path in (whole, bare)))

    @property
    def spellings(self) -> list[str]:
        """The claims to look up. A path counts without its query too. But `/?p=7` is not `/`."""
        paths = (self.whole,) if self.bare == "/" else (self.whole, self.bare)
        return list(dict.fromkeys(filter(None, paths)))

    @property
    def numbers(self) -> list[int]:
        """What could be an id, the last first."""
        return [int(number) for number in reversed(_NUMBER.findall(self.bare)[-_MOST_NUMBERS:])]


class Resolution(NamedTuple):
    status: HTTPStatus
    body: list[JsonObject]


def resolve(
    asked: AskedPath,
    patterns: list[Pattern],
    documents: Callable[[list[int]], Iterable[Document]],
    claimant: Callable[[str], Document | None],
    deleted_id: Callable[[list[str]], int | None],
) -> Resolution:
    """`documents` gives those that exist of some ids, in order. `claimant` gives the one that a claim leads to.

    `deleted_id` gives the id of a deleted document that had one of some paths.
    """

    def is_at(document: Document, path: str) -> bool:
        return bool(document.paths.current) and plain_path(document.paths.current_for(document.id)) == path

    def candidates() -> Iterator[Document | None]:
        """The surest first. An old address such as `/route-66` must not be taken for a path of document 66."""
        # An old address with this very query string.
        if asked.whole != asked.bare and asked.whole:
            yield claimant(asked.whole)
        # The usual case: a current path whose last number is the id.
        yield from (one for one in documents(asked.numbers[:1]) if is_at(one, asked.bare))
        # A page without an id in its path, or an old address.
        if asked.bare in asked.spellings:
            yield claimant(asked.bare)
        # A current path with the id elsewhere. Its numbers find it even after its pattern has left the config.
        fitting = [found for pattern in patterns if (found := pattern.id_in(asked.bare))]
        named = list(documents([*fitting, *asked.numbers]))
        yield from (one for one in named if is_at(one, asked.bare))
        # The right id in another path that fits a pattern.
        yield from (one for one in named if one.id in fitting and one.paths.current)

    document = next(filter(None, candidates()), None)
    if document is None:
        if document_id := deleted_id(asked.spellings):
            return _answer(HTTPStatus.GONE, "deleted", document_id)
        raise NotFound("No document has this path")
    if document.publication is None:
        return _answer(HTTPStatus.GONE, "unpublished", document.id)
    if not document.paths.current or is_at(document, asked.bare):
        return _answer(HTTPStatus.OK, "document", document.id)
    return _answer(HTTPStatus.MOVED_PERMANENTLY, "redirect", document.id, path=document.paths.current_for(document.id))


def _answer(status: HTTPStatus, kind: str, document_id: int, **more: str) -> Resolution:
    return Resolution(status, [{"type": kind, **more, "resource": {"id": document_id, "statusCode": status.value}}])
