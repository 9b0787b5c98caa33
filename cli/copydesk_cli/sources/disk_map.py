"""A dictionary in a temporary file, so that memory doesn't grow with the size of a source."""

import json
import sqlite3

from copydesk.domain.json_values import Json


class DiskMap:
    def __init__(self) -> None:
        # With an empty name, SQLite makes a private file and deletes it on closing.
        self._database = sqlite3.connect("")
        self._database.execute("CREATE TABLE map (key TEXT PRIMARY KEY, value TEXT) WITHOUT ROWID")

    def close(self) -> None:
        self._database.close()

    def add(self, key: str, value: Json) -> bool:
        """Whether the key is new. If it isn't, its first value stays."""
        return bool(
            self._database.execute("INSERT OR IGNORE INTO map VALUES (?, ?)", (key, json.dumps(value))).rowcount
        )

    def get(self, key: str) -> Json:
        row = self._database.execute("SELECT value FROM map WHERE key = ?", (key,)).fetchone()
        return row and json.loads(row[0])

    def starting_with(self, prefix: str) -> list[Json]:
        rows = self._database.execute(
            "SELECT value FROM map WHERE key >= ? AND key < ? ORDER BY key", (prefix, f"{prefix}\U0010ffff")
        )
        return [json.loads(value) for (value,) in rows]
