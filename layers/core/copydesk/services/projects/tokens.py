"""Access tokens. A token is `cd.<project>.<name>.<secret>`, and its id, which is no secret, is `<project>.<name>`."""

import hashlib
import hmac
import re
import secrets
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from copydesk import clock
from copydesk.domain.documents.document import Actor
from copydesk.domain.errors import Invalid, NotFound, Unauthorized, shorten
from copydesk.domain.instants import Instant, to_instant
from copydesk.domain.projects.scopes import PROJECT_NAME, Scope, granted_by
from copydesk.services.projects.projects import Project, get_project
from copydesk.storage import transactions
from copydesk.storage.prefetch import Prefetch, Prefetched
from copydesk.storage.projects import token_items

_TOKEN_ID = re.compile(rf"({PROJECT_NAME.pattern})\.([0-9a-f]{{12}})")
_TOKEN = re.compile(rf"cd\.{_TOKEN_ID.pattern}\.([0-9a-f]{{64}})")
_INVALID = "The access token is invalid."


@dataclass(frozen=True)
class IssuedToken:
    id: str
    token: str = field(repr=False)


class TokenInfo(NamedTuple):
    id: str
    scopes: list[str]
    created_at: Instant
    expires_at: Instant | None


@dataclass(frozen=True)
class Caller:
    project: Project
    token_id: str
    scopes: frozenset[Scope]
    # What was read in the same round trip as the token.
    prefetched: Prefetched = field(default_factory=Prefetched)

    @property
    def actor(self) -> Actor:
        return Actor("token", self.token_id)


def issue_token(project: str, scopes: Iterable[Scope], expires_at: datetime | None = None) -> IssuedToken:
    """The only time that the token is seen: the table keeps a hash of its secret."""
    get_project(project)
    granted = sorted(set(scopes))
    if not granted:
        raise Invalid("A token needs at least one scope")
    name, secret = secrets.token_hex(6), secrets.token_hex(32)
    expiry = to_instant(expires_at) if expires_at else None
    transactions.commit(token_items.create(project, name, _hash(secret), granted, expiry))
    return IssuedToken(f"{project}.{name}", f"cd.{project}.{name}.{secret}")


def list_tokens(project: str) -> list[TokenInfo]:
    get_project(project)
    items = token_items.of_project(project)
    tokens = (TokenInfo(f"{project}.{item.name}", item.scopes, item.created_at, item.expires_at) for item in items)
    return sorted(tokens, key=lambda token: token.created_at)


def revoke_token(token_id: str) -> None:
    parts = _TOKEN_ID.fullmatch(token_id)
    if not parts or not transactions.try_commit(token_items.delete(*parts.groups())):
        # Whoever pastes the token in place of its id mustn't find it in a log.
        shown = "that id" if _TOKEN.fullmatch(token_id) else f'the id "{shorten(token_id)}"'
        raise NotFound(f"No token has {shown}")


def authenticate(token: str, also_read: Callable[[str], Iterable[Prefetch]] = lambda _project: ()) -> Caller:
    """One round trip, with nothing cached: a revoked token and a new config take effect at once."""
    parts = _TOKEN.fullmatch(token)
    if not parts:
        raise Unauthorized(_INVALID)
    project, name, secret = parts.groups()
    item, project_item, prefetched = token_items.get_with_project(project, name, also_read(project))
    if item is None or project_item is None or not hmac.compare_digest(item.secret_hash, _hash(secret)):
        raise Unauthorized(_INVALID)
    if item.expires_at and item.expires_at <= clock.now():
        raise Unauthorized("The access token expired.")
    return Caller(Project.of(project_item), f"{project}.{name}", granted_by(item.scopes), prefetched)


def _hash(secret: str) -> str:
    # A secret of 256 random bits needs no slow hash.
    return hashlib.sha256(secret.encode()).hexdigest()
