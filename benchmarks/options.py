"""What the benchmarks import."""

import itertools
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.articles import articles
from copydesk.domain.json_values import JsonObject

_MORE_THAN_ANY_RUN = 1_000_000


@dataclass(frozen=True)
class Options:
    entries_file: Path | None = None
    scale: float = 1

    def scaled(self, count: int) -> int:
        return max(1, round(count * self.scale))

    def entries(self) -> Iterator[JsonObject]:
        """Entries for new, published documents. A file's are used over and over, under new ids."""
        if self.entries_file is None:
            return articles(_MORE_THAN_ANY_RUN)
        with self.entries_file.open(encoding="utf-8-sig") as lines:
            given = [json.loads(line) for line in lines if line.strip()]
        numbered = enumerate(itertools.cycle(given))
        return (entry | {"id": f"entry-{number}", "flags": {"autoPublish": True}} for number, entry in numbered)
