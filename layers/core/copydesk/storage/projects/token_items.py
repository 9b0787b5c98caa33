"""Reading and writing access tokens."""

from collections.abc import Iterable, Iterator, Sequence

from copydesk import clock
from copydesk.domain.instants import Instant
from copydesk.storage import table
from copydesk.storage.prefetch import Prefetch, Prefetched
from copydesk.storage.projects.items import ProjectItem, TokenItem
from copydesk.storage.transactions import Write


def create(project: str, name: str, secret_hash: str, scopes: Sequence[str], expires_at: Instant | None) -> Write:
    item = TokenItem.key(project, name).new(
        secret_hash=secret_hash, scopes=scopes, created_at=clock.now(), expires_at=expires_at
    )
    return table.put(item, table.ABSENT)


def delete(project: str, name: str) -> Write:
    """Fails if there is no such token."""
    return table.delete(TokenItem.key(project, name), table.PRESENT)


def of_project(project: str) -> Iterator[TokenItem]:
    return table.query(TokenItem, TokenItem.pk == TokenItem.key(project, "").pk)


def get_with_project(
    project: str, name: str, also: Iterable[Prefetch]
) -> tuple[TokenItem | None, ProjectItem | None, Prefetched]:
    """Reads the token, its project and whatever else is wanted in one round trip."""
    token_key, project_key = TokenItem.key(project, name), ProjectItem.key(project)
    found = table.get_many([token_key, project_key, *also])
    return found[token_key], found[project_key], found
