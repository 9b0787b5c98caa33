"""`make bench`. Run it on an otherwise idle machine."""

import argparse
import importlib
import os
import platform
from pathlib import Path

from benchmarks.driver import Unavailable
from benchmarks.options import Options

PARTS = (
    "peers",
    "imports",
    "urgent",
    "sources",
    "commands",
    "delivery",
    "search",
    "cold_start",
    "worker_memory",
    "splitting",
    "views",
    "refusals",
    "media",
    "worker_kills",
    "indexer_kills",
    "kills",
    "journal",
    "backups",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Measures Copydesk on the emulator.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all if left out")
    parser.add_argument("--entries", type=Path, help="a JSON Lines file of entries, in place of the generated articles")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the sizes of some parts: 0.1 is a quick run")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts).difference(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")

    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    options, missed = Options(arguments.entries, arguments.scale), 0
    for part in arguments.parts or PARTS:
        print(part, flush=True)
        try:
            for figure in importlib.import_module(f"benchmarks.{part}").measure(options):
                print(figure, flush=True)
                missed += not figure.meets_target
        except Unavailable as error:
            print(f"  NOT MEASURED. {error}", flush=True)
            missed += 1
    return 1 if missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
