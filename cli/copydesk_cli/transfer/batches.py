"""A file's records, in lots that fit a request."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from copydesk.domain.errors import Invalid
from copydesk.domain.imports.retracted_later import marked_if_retracted_later
from copydesk.domain.json_values import JsonObject, check_depth, dump_json, with_key
from copydesk.domain.shapes import integer_as_digits
from copydesk.entry_files.reader import Record

BATCH_ENTRIES = 500
# Fits a request even if it doesn't compress. An entry larger than this goes alone.
BATCH_BYTES = 3_000_000
# What a file of failures adds to each entry.
FAILURE_KEY = "importFailure"


@dataclass
class Batch:
    records: list[Record] = field(default_factory=list)
    encoded: list[bytes] = field(default_factory=list)
    size: int = 0
    # The records among these lines that can't be sent.
    broken: list[Record] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.records) + len(self.broken)

    @property
    def external_ids(self) -> set[str]:
        return {name for record in self.records if (name := external_id_of(record))}

    def request(self, envelope: JsonObject) -> bytes:
        return b'%b,"documents":[%b]}' % (dump_json(envelope)[:-1], b",".join(self.encoded))


def external_id_of(record: Record) -> str | None:
    given = integer_as_digits(record.entry.get("id")) if isinstance(record.entry, dict) else None
    return given if isinstance(given, str) else None


def batches(records: Iterable[Record], retractions: dict[str, int] | None = None) -> Iterator[Batch]:
    """`retractions` has the index of the last record that retracts each external id."""
    batch = Batch()
    for index, record in enumerate(map(_as_it_is_sent, records)):
        encoded = (
            b"" if record.problem else dump_json(marked_if_retracted_later(record.entry, index, retractions or {}))
        )
        if batch and (len(batch) == BATCH_ENTRIES or batch.size + len(encoded) > BATCH_BYTES):
            yield batch
            batch = Batch()
        if record.problem:
            batch.broken.append(record)
        else:
            batch.records.append(record)
            batch.encoded.append(encoded)
            batch.size += len(encoded) + 1
    if batch:
        yield batch


def _as_it_is_sent(record: Record) -> Record:
    try:
        # Too deep within its request, it would take the whole batch with it.
        check_depth({"documents": [record.entry]})
    except Invalid as error:
        return record._replace(problem=str(error))
    if not isinstance(record.entry, dict) or FAILURE_KEY not in record.entry:
        return record
    if entry := with_key(record.entry, FAILURE_KEY, None):
        return record._replace(entry=entry)
    return record._replace(problem=f"Not mended yet: put an entry in place of this {FAILURE_KEY} note")
