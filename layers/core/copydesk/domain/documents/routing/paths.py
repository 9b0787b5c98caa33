"""The paths of one document."""

import re
import unicodedata
from typing import NamedTuple
from urllib.parse import quote, unquote

from copydesk.domain.json_values import JsonObject

# Stands for the document's id in a stored path, as a new document gets its id only when it is saved.
ID_MARK = ":id"

_ORIGIN = re.compile(r"https?://[^/?#]*", re.IGNORECASE)
# What newsletters, social networks and advertisers add to a link's query string.
_TRACKING = re.compile(r"(?:utm_\w+|fbclid|gclid|msclkid|igshid|mc_cid|mc_eid)=")


class Paths(NamedTuple):
    # Where it was last published, with `ID_MARK` for its id. Empty if its type had no routing.
    current: str = ""
    # Where it was published before, latest first. Only paths without an id: the others still lead to it by that id.
    earlier: tuple[str, ...] = ()
    # The `formerPaths` of its import, in their plain form.
    former: tuple[str, ...] = ()
    # Until it has been public, no path may tell that the document exists.
    has_been_public: bool = False

    def current_for(self, document_id: int) -> str:
        return self.current.replace(ID_MARK, str(document_id))

    def shown_in(self, metadata: JsonObject, document_id: int) -> JsonObject:
        """The metadata as it is read. The path is kept in the head, so that publishing writes no new body."""
        if not self.current:
            return metadata
        given = metadata.get("routing")
        routing = (given if isinstance(given, dict) else {}) | {"path": self.current_for(document_id)}
        return metadata | {"routing": routing}

    @property
    def current_without_id(self) -> str | None:
        """The plain form of the current path, if it holds no id. Such a path must be claimed."""
        return plain_path(self.current) if self.current and ID_MARK not in self.current else None

    @property
    def claimed(self) -> list[str]:
        """All the paths that can lead to the document only by being looked up."""
        return list(dict.fromkeys(filter(None, (self.current_without_id, *self.earlier, *self.former))))


NO_PATHS = Paths()


def plain_path(address: str) -> str:
    """One form for all spellings: without a host, a fragment, tracking, percent-encoding or a trailing slash."""
    address = address.strip()
    if origin := _ORIGIN.match(address):
        address = address[origin.end() :]
    path, _, query = address.partition("#")[0].partition("?")
    path = "/" + _decoded(path).strip("/")
    query = "&".join(part for part in _decoded(query).split("&") if part and not _TRACKING.match(part))
    return f"{path}?{query}" if query else path


def as_address(path: str) -> str:
    """A current path as it must be written in a link. Neither HTML nor XML needs to escape any of it."""
    return quote(path, safe="/!$()*+,;=@")


def _decoded(text: str) -> str:
    """What would mean something else once decoded stays encoded, so a plain path is its own plain form."""
    decoded = unicodedata.normalize("NFC", unquote(text, errors="surrogateescape"))
    return re.sub(r"[%?#\s\x00-\x1f\udc80-\udcff]", lambda found: quote(found[0], errors="surrogateescape"), decoded)
