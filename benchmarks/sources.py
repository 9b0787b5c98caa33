"""Converting a WordPress export: its rate against the stack's, and its time and memory as the export grows.

The posts are the benchmark articles as classic posts, each with emphasis, a link to another post and a captioned image.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks import driver
from benchmarks.articles import articles
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk_cli.api import Api
from copydesk_cli.local.stack import LocalStack

_SITE = "https://gazette.example"
_HEAD = f"""<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:wp="http://wordpress.org/export/1.2/">
<channel><link>{_SITE}</link><wp:wxr_version>1.2</wp:wxr_version>
"""
_POST = """<item><title>{title}</title><link>{site}/2020/post-{id}/</link>
<content:encoded><![CDATA[{body}

See <em>also</em> <a href="{site}/2020/post-{other}/">this</a>.

[caption width="300"]<img src="{site}/uploads/{id}.jpg" alt="{title}" /> {title}[/caption]]]></content:encoded>
<wp:post_id>{id}</wp:post_id><wp:post_date_gmt>2020-01-01 10:00:00</wp:post_date_gmt>
<wp:post_name>post-{id}</wp:post_name><wp:status>publish</wp:status><wp:post_type>post</wp:post_type>
<category domain="category">News</category></item>
"""
_IMPORTED = 3000
_ROUNDS = 3


@dataclass(frozen=True)
class Run:
    posts: int
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


def measure(options: Options) -> Iterator[Figure]:
    scale = options.scale
    with tempfile.TemporaryDirectory() as name:
        export, entries = Path(name, "export.xml"), Path(name, "entries.jsonl")
        rounds = [
            (_convert(export, entries, 100 * scale), _import_rate(entries, options.scaled(_IMPORTED)))
            for _ in range(_ROUNDS)
        ]
        long = _convert(export, entries, 1000 * scale)
    # The round whose ratio is the median.
    short, imported = sorted(rounds, key=lambda pair: pair[0].seconds * pair[1])[_ROUNDS // 2]
    yield Figure(f"Converting {100 * scale:,.0f} MB ({short.posts:,} posts)", short.posts / short.seconds, "a second")
    yield Figure("Importing the same entries", imported, "a second")
    yield Figure("  converting against importing", short.posts / short.seconds / imported, "times", at_least=3)
    yield Figure(f"Converting {1000 * scale:,.0f} MB ({long.posts:,} posts): CPU", long.cpu_seconds, "s")
    yield Figure(f"Converting {1000 * scale:,.0f} MB: peak", long.peak_megabytes, "MB", at_most=300)
    yield Figure("Ten times the export takes", long.cpu_seconds / short.cpu_seconds, "times", at_most=12)


def write_export(path: Path, megabytes: float) -> int:
    """Returns the number of posts. A thousand articles are used in turn."""
    texts = [
        (one["title"], "\n\n".join(part["content"]["text"] for part in one["content"][1:])) for one in articles(1000)
    ]
    posts = 0
    with path.open("wb") as file:
        file.write(_HEAD.encode())
        while file.tell() < megabytes * 1e6:
            posts += 1
            title, body = texts[posts % len(texts)]
            file.write(_POST.format(site=_SITE, id=posts, other=posts // 2 + 1, title=title, body=body).encode())
        file.write(b"</channel></rss>\n")
    return posts


def _convert(export: Path, entries: Path, megabytes: float) -> Run:
    """Runs the command itself, so the time includes its start."""
    posts = write_export(export, megabytes)
    started = time.perf_counter()
    command = [sys.executable, "-m", "copydesk_cli", "convert", str(export), str(entries), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        report, _, usage = process.stdout and json.load(process.stdout), *os.wait4(process.pid, 0)[1:]
    driver.expect(report and report["overview"]["details"], {"converted": posts, "failed": 0}, "The posts")
    # Linux starts a process's peak from its parent's, so this can only be too high.
    return Run(posts, time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def _import_rate(entries: Path, count: int) -> float:
    with entries.open("rb") as lines:
        warm_up, timed = ([json.loads(next(lines)) for _ in range(size)] for size in (count // 10, count))
    with LocalStack() as stack, Api(stack.url, stack.token) as api:
        driver.wait_for(api, driver.post_all(api, driver.request_bodies(warm_up)))
        bodies = list(driver.request_bodies(timed))
        started = time.perf_counter()
        states = driver.wait_for(api, driver.post_all(api, bodies))
        driver.expect(dict(states), {"published": count}, "The entries' states")
        return count / (time.perf_counter() - started)
