"""A whole source as entries, one at a time."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from copydesk.domain.content.metadata import check_value
from copydesk.domain.errors import shorten
from copydesk.domain.instants import to_instant
from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.projects.config.rules import Config
from copydesk_cli.errors import CliError
from copydesk_cli.sources import pictures
from copydesk_cli.sources.disk_map import DiskMap
from copydesk_cli.sources.entries import WITHHELD_MARK, EntryMaker, with_checksum
from copydesk_cli.sources.formats import Source
from copydesk_cli.sources.mapping import Mapping
from copydesk_cli.sources.model import Failure, Findings, Reading
from copydesk_cli.sources.pictures import Pictures
from copydesk_cli.transfer.progress import progress_bar


@dataclass(frozen=True)
class Choices:
    """The options of `copydesk import` and `copydesk convert` that are about a source."""

    reading: Reading = field(default_factory=Reading)
    mapping: Mapping = field(default_factory=Mapping)
    media: Path | None = None
    fetch_media: bool = False
    extend_config: bool = False


class Converted(NamedTuple):
    place: str
    # Its images still have their old addresses.
    entry: JsonObject
    # The external id that each of them is to have in the media library, by its address.
    images: dict[str, str]

    def with_images(self, stored: dict[str, str]) -> JsonObject:
        """The entry to send. `stored` has the new address of each image that is in the library, by external id."""
        external_ids = {address: name for address, name in self.images.items() if name in stored}
        if not external_ids:
            return self.entry
        urls = {address: stored[name] for address, name in external_ids.items()}
        parts = {key: pictures.place(self.entry[key], external_ids, urls) for key in ("metadata", "content")}
        return with_checksum(self.entry | parts, is_withheld=self.entry["checksum"].endswith(WITHHELD_MARK))


def _check_metadata(config: Config, mapping: Mapping, name: str, value: Json) -> None:
    """Only ranges and choices. A text that is too long is rather to fail than to be left out."""
    rules = config.content_types.get(mapping.content_type("article"))
    known = rules.metadata.get(mapping.handle(name) or "") if rules else None
    if known and known.type in {"li-integer", "li-enum", "li-language"}:
        check_value(known, value, config)


class Conversion:
    """`findings`, `pictures` and `needs` are complete once it has been iterated."""

    def __init__(self, source: Source, choices: Choices, config: Config, *, uploads: bool = False) -> None:
        """`uploads` says that the images in a folder of articles can be uploaded."""
        self._source, mapping = source, choices.mapping
        self.findings = Findings()
        self._reading = replace(
            choices.reading,
            metadata_types=mapping.metadata_types(config),
            check_metadata=partial(_check_metadata, config, mapping),
            post_types=frozenset(mapping.content_types),
            findings=self.findings,
        )
        self._maker = EntryMaker(config, mapping, self.findings, to_instant(datetime.now(UTC)))
        self.needs = self._maker.needs
        self.pictures = Pictures(self.findings, source.folder if uploads else None, choices.media, choices.fetch_media)

    def __iter__(self) -> Iterator[Converted | Failure]:
        """Raises `Invalid` if the source as a whole can't be read."""
        try:
            with progress_bar("Converting", None) as show_progress:
                for count, result in enumerate(self._results(), 1):
                    yield result
                    show_progress(count)
        except OSError as error:
            raise CliError(f"Can't read {error.filename or self._source.path}: {error.strerror}") from None

    def _results(self) -> Iterator[Converted | Failure]:
        with closing(DiskMap()) as seen:
            for article in self._source.read(self._reading):
                if isinstance(article, Failure):
                    yield article
                    continue
                entry = self._maker.entry(article)
                if seen.add(article.id, [article.place, entry["checksum"]]):
                    if entry["checksum"].endswith(WITHHELD_MARK):
                        self.findings.withheld.append(article.id)
                    yield Converted(article.place, entry, self.pictures.find(article))
                    continue
                place, checksum = seen.get(article.id)
                if checksum == entry["checksum"]:
                    self.findings.leave_out("exact repeats")
                else:
                    # Both would be applied on every run, and neither is the right one for sure.
                    yield Failure(article.place, f'"{shorten(article.id)}" is also the id of {place}', article.id)
