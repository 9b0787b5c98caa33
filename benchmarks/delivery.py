"""Resolving a path against reading a publication as a project grows, and the sitemaps of one very large month."""

import random
import statistics
import time
from collections.abc import Iterator

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk.domain import limits
from copydesk.domain.json_values import JsonObject
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local.stack import LocalStack

_SIZES = (2000, 20_000)
_WARM_UP, _SAMPLES = 10, 150
_GATEWAY_SECONDS = 29
# Percent-encoded, its slug is over 300 characters: 20,000 such addresses don't fit into one response.
_TITLE = "Городской совет снова открывает набережную после долгого ремонта"
_SITE = {"baseUrl": "https://www.example.org"}


def measure(options: Options) -> Iterator[Figure]:
    with LocalStack() as stack, Api(stack.url, stack.token) as api:
        count = 0
        for size in map(options.scaled, _SIZES):
            jobs = driver.post_all(api, driver.request_bodies(map(_entry, range(count, size))))
            driver.expect(driver.wait_for(api, jobs)["published"], size - count, "Published")
            count = size
            _wait_for_events(api, count)
            yield from _resolving(api, count)
        yield from _sitemaps(api, count)


def _entry(number: int) -> JsonObject:
    """It has hardly any content, which is the hardest comparison: its publication is as quick to read as any."""
    return {
        "id": f"article-{number}",
        "checksum": "1",
        "title": _TITLE,
        "contentType": "article",
        "formerPaths": [f"/?p={number}"],
        "publishControl": {"firstPublicationDate": "1962-02-05"},
        "flags": {"autoPublish": True},
    }


def _wait_for_events(api: Api, count: int) -> None:
    """Until then, the stream's readers compete for the processor."""
    for _ in range(900):
        if api.json("GET", f"{DOCUMENTS}/publicationEvents", params={"id.gt": count - 1})["results"]:
            return
        time.sleep(1)
    raise RuntimeError("The publication events did not come")


def _resolving(api: Api, count: int) -> Iterator[Figure]:
    def timed(status: int, route: str, **params: str) -> float:
        started = time.perf_counter()
        response = api.http.get(f"{DOCUMENTS}/{route}", params=params)
        driver.expect(response.status_code, status, route)
        return (time.perf_counter() - started) * 1000

    def sample(number: int) -> tuple[float, float, float]:
        (found,) = api.http.get(f"{DOCUMENTS}/routing/resolve", params={"path": f"/?p={number}"}).json()
        return (
            timed(200, f"documents/{found['resource']['id']}/latestPublication"),
            timed(200, "routing/resolve", path=found["path"]),
            timed(301, "routing/resolve", path=f"/?p={number}"),
        )

    samples = list(map(sample, random.Random(count).choices(range(count), k=_WARM_UP + _SAMPLES)))[_WARM_UP:]
    reading, current, former = map(statistics.median, zip(*samples, strict=True))
    yield Figure(f"Reading a publication among {count:,}, median", reading, "ms")
    yield Figure("  resolving its path", current / reading, "times", at_most=1.2)
    yield Figure("  resolving a former path", former / reading, "times", at_most=1.2)


def _sitemaps(api: Api, count: int) -> Iterator[Figure]:
    pages = api.request("GET", f"{DOCUMENTS}/sitemaps/index", params=_SITE).text.count("<sitemap>")
    seconds, sizes, listed = [], [], 0
    for number in range(1, pages + 1):
        started = time.perf_counter()
        page = api.request("GET", f"{DOCUMENTS}/sitemaps/entries", params=_SITE | {"date": f"1962-02.{number}"})
        seconds.append(time.perf_counter() - started)
        sizes.append(len(page.content))
        listed += page.text.count("<url>")
    driver.expect(listed, count, "Addresses in the sitemaps")
    yield Figure(f"Sitemaps of a month with {count:,} long addresses", pages, "pages")
    yield Figure("  the largest, without gzip", max(sizes) / 1000, "KB", at_most=limits.RESPONSE_BYTES / 1000)
    yield Figure("  the slowest", max(seconds), "s", at_most=_GATEWAY_SECONDS)
