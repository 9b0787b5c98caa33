"""The documents that an import refers to by external id, and which of them never came."""

from dataclasses import dataclass, field

from copydesk.domain.imports import external_references
from copydesk.domain.json_values import JsonObject
from copydesk.entry_files.reader import Record
from copydesk.parallel import map_in_order
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.transfer import retries
from copydesk_cli.transfer.batches import external_id_of


@dataclass
class Targets:
    _wanted: set[str] = field(default_factory=set)
    _imported: set[str | None] = field(default_factory=set)

    def add(self, imported: Record) -> None:
        self._imported.add(external_id_of(imported))
        if isinstance(imported.entry, dict):
            self._wanted.update(external_references.targets(imported.entry))

    def missing(self, api: Api, system: str) -> list[str]:
        """Those that this run didn't bring may have come with an earlier one."""

        def if_missing(name: str) -> str | None:
            return None if find_draft(api, system, name) else name

        return list(filter(None, map_in_order(if_missing, sorted(self._wanted - self._imported))))


def find_draft(api: Api, system: str, external_id: str) -> JsonObject | None:
    """Its `systemdata`."""
    found = retries.get(api, f"{DOCUMENTS}/documents", systemName=system, externalId=external_id)
    return next(iter(found["results"]), None)
