"""The worker's peak memory on the largest messages that it can get: whole segments in a single lane."""

import itertools
from collections.abc import Iterator

from benchmarks import driver
from benchmarks.alone import Alone
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk.domain.json_values import JsonObject
from copydesk.storage.imports import segments
from copydesk_cli.api import Api
from copydesk_cli.local.stack import LocalStack


def measure(options: Options) -> Iterator[Figure]:
    batches = {
        f"{segments.SEGMENT_ENTRIES:,} articles": list(itertools.islice(options.entries(), segments.SEGMENT_ENTRIES)),
        "documents at the size limit, of tiny components": _largest_documents("1"),
        "updates to those": _largest_documents("2"),
    }
    with LocalStack() as stack, Api(stack.url, stack.token) as api:
        alone = Alone(stack)
        for name, entries in batches.items():
            job, run = alone.work(entries)
            driver.expect(driver.wait_for(api, [job])["failed"], 0, "Failed entries")
            yield Figure(f"Worker's peak: {name}", run.peak_megabytes, "MB", at_most=256)


def _largest_documents(checksum: str) -> list[JsonObject]:
    """Components cost far more memory than text does, so this is the worst case among valid entries."""
    content = [{"component": "paragraph", "content": {"text": f"{checksum}{n:05}"}} for n in range(28_000)]
    return [
        {"id": f"large-{number}", "checksum": checksum, "title": "Large", "contentType": "article", "content": content}
        for number in range(6)
    ]
