"""Opening and rewriting segments. Each time, Tantivy gets a new folder with links to just the segments concerned.

So a failed write harms nothing. It also lets us choose what is merged, which Tantivy's Python package has no setting
for. Left alone, it would rewrite the newest 10,000 entries at every seventh commit.
"""

import json
import math
import secrets
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from copydesk.domain.json_values import JsonObject
from copydesk.domain.search.entries import Entry
from copydesk.domain.search.layouts import Layout
from copydesk.domain.search.subjects import Subject
from copydesk.storage.search.engine.fields import SUBJECT, fields_of
from copydesk.storage.search.engine.reading import Reader
from copydesk.storage.search.manifests import Part, Segment

# Tantivy merges as soon as it sees this many segments that have fewer than `_MERGED_BELOW_ENTRIES`.
_MERGED_AT_ONCE = 8
_MERGED_BELOW_ENTRIES = 10_000
# Keeps a merge within the indexer's time.
_MERGED_BELOW_BYTES = 64_000_000
_HEAP_BYTES = 64_000_000


class SegmentFolder:
    """Segments of one layout, whose parts each have a folder in `folder`."""

    def __init__(self, folder: Path, layout: Layout) -> None:
        self._folder = folder
        self._fields = fields_of(layout)

    def reader(self, segments: Sequence[Segment]) -> Reader:
        with self._linked(segments) as view:
            return Reader(self._fields, self._fields.index(view))

    def replace(
        self, segments: Sequence[Segment], subjects: Sequence[Subject], entries: Sequence[Entry], prefix: str
    ) -> tuple[Segment, ...]:
        """With `entries` in place of all that the subjects had. The names of new parts start with `prefix`."""
        places = self.reader(segments).segments_with(subjects) if segments else set()
        result = [segment for place, segment in enumerate(segments) if place not in places]
        touched = [segments[place] for place in sorted(places)]
        # Too few at a time to be merged, even with a new one.
        while touched or entries:
            some, touched = touched[: _MERGED_AT_ONCE - 2], touched[_MERGED_AT_ONCE - 2 :]
            result += self._rewrite(some, subjects if some else (), entries, prefix)
            entries = ()
        return tuple(result)

    def merge(self, segments: Sequence[Segment], prefix: str) -> tuple[Segment, ...]:
        """Merges segments of like size where there are enough, so that an entry is rewritten five times at most."""
        by_size = defaultdict[int, list[Segment]](list)
        for segment in segments:
            if segment.entries < _MERGED_BELOW_ENTRIES and segment.contents.size < _MERGED_BELOW_BYTES:
                by_size[int(math.log(segment.entries, _MERGED_AT_ONCE))].append(segment)
        for alike in by_size.values():
            if len(alike) >= _MERGED_AT_ONCE:
                segments = [*(one for one in segments if one not in alike), *self._rewrite(alike, (), (), prefix)]
        return tuple(segments)

    def _rewrite(
        self, segments: Sequence[Segment], deleted: Sequence[Subject], added: Sequence[Entry], prefix: str
    ) -> list[Segment]:
        with self._linked(segments) as view:
            writer = self._fields.index(view).writer(_HEAP_BYTES, 1)
            for subject in deleted:
                writer.delete_documents_by_term(SUBJECT, str(subject))
            for entry in added:
                self._fields.add(writer, entry)
            writer.commit()
            writer.wait_merging_threads()
            before = {segment.meta["segment_id"]: segment for segment in segments}
            listed = json.loads((view / "meta.json").read_bytes())["segments"]
            return [self._collect(view, meta, before.get(meta["segment_id"]), prefix) for meta in listed]

    def _collect(self, view: Path, meta: JsonObject, before: Segment | None, prefix: str) -> Segment:
        """Makes parts of the segment's new files."""
        if before and before.meta == meta:
            return before
        stem = meta["segment_id"].replace("-", "")
        files = sorted(file for file in view.glob(f"{stem}.*") if file.suffix != ".del")
        contents = before.contents if before else self._part(files, prefix)
        deletions = meta["deletes"] and self._part([view / f"{stem}.{meta['deletes']['opstamp']}.del"], prefix)
        return Segment(meta, contents, deletions)

    def _part(self, files: list[Path], prefix: str) -> Part:
        part = Part(prefix + secrets.token_hex(8), {file.name: file.stat().st_size for file in files})
        (self._folder / part.name).mkdir()
        for file in files:
            file.rename(self._folder / part.name / file.name)
        return part

    @contextmanager
    def _linked(self, segments: Sequence[Segment]) -> Iterator[Path]:
        # A thread of Tantivy's may still touch its lock file. The mirror removes whatever is left.
        with tempfile.TemporaryDirectory(prefix="view-", dir=self._folder, ignore_cleanup_errors=True) as name:
            view = Path(name)
            for part in (part for segment in segments for part in segment.parts):
                for file in part.files:
                    (view / file).hardlink_to(self._folder / part.name / file)
            # Tantivy numbers its operations, and names a file of deletions after the last.
            last = max((one.meta["deletes"]["opstamp"] for one in segments if one.meta["deletes"]), default=0)
            listing = {"segments": [segment.meta for segment in segments], "opstamp": last + 1}
            (view / "meta.json").write_text(json.dumps(_empty_meta(self._fields.layout) | listing), encoding="utf-8")
            yield view


@lru_cache(maxsize=16)
def _empty_meta(layout: Layout) -> JsonObject:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        fields_of(layout).index(Path(name))
        return dict(json.loads(Path(name, "meta.json").read_bytes()))
