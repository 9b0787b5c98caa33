"""A project's items in a temporary file, so that a project of any size can be looked through in little memory."""

import hashlib
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from typing import Self, TypeVar

from copydesk.domain.errors import Invalid
from copydesk.storage import item_json
from copydesk.storage.backups import left_out, raw_items
from copydesk.storage.items import FORMAT, RESTORED, Item, Key, RawItem

ItemT = TypeVar("ItemT", bound=Item)

_SCHEMA = """
CREATE TABLE items (pk TEXT, sk TEXT, kind TEXT, is_due INTEGER, object_key TEXT, line BLOB, PRIMARY KEY (pk, sk));
CREATE INDEX by_kind ON items (kind);
CREATE TABLE objects (key TEXT PRIMARY KEY, size INTEGER);
"""


class ProjectCopy:
    def __init__(self, project: str) -> None:
        self.project = project
        # Without a name, SQLite removes the file however the process ends.
        self._database = sqlite3.connect("")
        self._database.executescript(_SCHEMA)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._database.close()

    def read_table(self, looked_at: Callable[[int], None]) -> None:
        self.put(raw_items.of_project(self.project, looked_at))

    def read_again(self, pk: str) -> bool:
        """Replaces a partition by what the table has now. Returns whether that differs."""
        before = self._digest(pk)
        self._database.execute("DELETE FROM items WHERE pk = ?", (pk,))
        self.put(raw_items.of_partition(pk))
        return self._digest(pk) != before

    def put(self, raws: Iterable[RawItem]) -> None:
        rows = (_row(raw) for raw in raws if _kind(raw) not in left_out.KINDS)
        self._database.executemany("INSERT OR REPLACE INTO items VALUES (?, ?, ?, ?, ?, ?)", rows)

    def __getitem__(self, key: Key[ItemT]) -> ItemT | None:
        """The item, unless there is none or it is of another kind."""
        rows = self._select("line", "pk = ? AND sk = ? AND kind = ?", key.pk, key.sk, key.model.KIND)
        return next((key.model.from_raw(item_json.loads(line)) for line in rows), None)

    def __contains__(self, key: Key[Item]) -> bool:
        """Whether an item of any kind is there."""
        return any(self._select("1", "pk = ? AND sk = ?", key.pk, key.sk))

    def of_kind(self, model: type[ItemT], pk: str | None = None) -> Iterator[ItemT]:
        """In the whole project, or in order in one partition."""
        if pk is None:
            lines = self._select("line", "kind = ?", model.KIND)
        else:
            lines = self._select("line", "pk = ? AND +kind = ? ORDER BY sk", pk, model.KIND)
        return (model.from_raw(item_json.loads(line)) for line in lines)

    def counts(self) -> dict[str, int]:
        """How many items there are of each kind."""
        return dict(self._database.execute("SELECT kind, count(*) FROM items GROUP BY kind"))

    def lines(self) -> Iterator[bytes]:
        """Every item, encoded. Those that wake the scheduler come last."""
        for is_due in (False, True):
            yield from self._select("line", "is_due = ?", is_due)

    def add_objects(self, sizes: Iterable[tuple[str, int]]) -> None:
        self._database.executemany("INSERT OR REPLACE INTO objects VALUES (?, ?)", sizes)

    def objects(self) -> Iterator[tuple[str, int]]:
        return self._database.execute("SELECT key, size FROM objects")

    def unlisted_objects(self) -> list[tuple[str, str]]:
        """The objects that items name and `add_objects` was not given, each with its item's partition."""
        query = "SELECT object_key, min(pk) FROM items WHERE object_key NOT IN (SELECT key FROM objects)"
        return self._database.execute(f"{query} AND object_key IS NOT NULL GROUP BY object_key").fetchall()

    def _select(self, column: str, condition: str, *values: object) -> Iterator[bytes]:
        return (row[0] for row in self._database.execute(f"SELECT {column} FROM items WHERE {condition}", values))

    def _digest(self, pk: str) -> bytes:
        digest = hashlib.sha256()
        for line in self._select("line", "pk = ? ORDER BY sk", pk):
            digest.update(line)
        return digest.digest()


def _kind(raw: RawItem) -> str:
    return str(raw.get("kind", {}).get("S", ""))


def _row(raw: RawItem) -> tuple[object, ...]:
    if int(raw.get("format", {}).get("N", 1)) > FORMAT:
        raise Invalid("A newer version of Copydesk has written to this project. Use the version that the stack runs")
    # Sorted, as DynamoDB gives attributes in any order, and equal items must have equal lines.
    line = item_json.dumps({name: raw[name] for name in sorted(raw) if name != RESTORED})
    return raw["pk"]["S"], raw["sk"]["S"], _kind(raw), "due_at" in raw, _needed_object(raw), line


def _needed_object(raw: RawItem) -> str | None:
    key: str = raw.get("object_key", {}).get("S", "")
    # Contents without a version only reserve their key, and a discarded object is meant to be gone.
    is_unused = _kind(raw) == "discarded-object" or raw.get("versions") == {"N": "0"}
    return key if key and not is_unused and key.partition("/")[0] not in left_out.PREFIXES else None
