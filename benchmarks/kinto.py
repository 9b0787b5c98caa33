"""Kinto, a JSON document store, with its history plugin on PostgreSQL. Both run in a temporary folder."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import httpx

from benchmarks import driver
from copydesk.domain.json_values import JsonObject
from copydesk_cli.local import ports

_BATCH = 100
_COLLECTION = "/buckets/benchmark/collections/articles"
_START_SECONDS = 120

_HOW_TO_INSTALL = """This benchmark needs Kinto and PostgreSQL's programs. It starts both itself.

  python3 -m venv .venv-kinto && .venv-kinto/bin/pip install 'kinto[postgresql]==26.5.0'
  sudo apt-get install postgresql

If they are elsewhere, set KINTO to the `kinto` program, and POSTGRES_BIN to the folder with `initdb`."""

# Kinto's fastest choices: no accounts to look up, a cache in memory and no request log.
_SETTINGS = """
[server:main]
use = egg:waitress#main
listen = 127.0.0.1:{port}

[app:main]
use = egg:kinto
kinto.includes = kinto.plugins.history
kinto.storage_backend = kinto.core.storage.postgresql
kinto.storage_url = {database}
kinto.permission_backend = kinto.core.permission.postgresql
kinto.permission_url = {database}
kinto.cache_backend = kinto.core.cache.memory
kinto.batch_max_requests = {batch}
kinto.userid_hmac_secret = benchmark
multiauth.policies = basicauth

[loggers]
keys = root
[handlers]
keys = console
[formatters]
keys =
[logger_root]
level = ERROR
handlers = console
[handler_console]
class = StreamHandler
args = (sys.stderr,)
"""


class Kinto:
    def __init__(self, http: httpx.Client) -> None:
        self._http = http
        for path in (_COLLECTION.partition("/collections")[0], _COLLECTION):
            http.put(path).raise_for_status()

    def rate(self, entries: Sequence[JsonObject], *, new: bool) -> float:
        """Entries stored in a second."""
        puts = [{"method": "PUT", "path": self._path(entry), "body": {"data": entry}} for entry in entries]
        bodies = [json.dumps({"requests": puts[start : start + _BATCH]}) for start in range(0, len(puts), _BATCH)]
        started = time.perf_counter()
        answers = [self._http.post("/batch", content=body).raise_for_status() for body in bodies]
        seconds = time.perf_counter() - started
        statuses = {one["status"] for answer in answers for one in answer.json()["responses"]}
        driver.expect(statuses, {201 if new else 200}, "Kinto's statuses")
        return len(entries) / seconds

    def edit(self, entry: JsonObject, description: str) -> None:
        change = {"data": {"metadata": entry["metadata"] | {"description": description}}}
        self._http.patch(self._path(entry), json=change).raise_for_status()

    def read(self, entry: JsonObject) -> None:
        self._http.get(self._path(entry)).raise_for_status()

    def _path(self, entry: JsonObject) -> str:
        return f"{_COLLECTION}/records/{entry['id']}"


@contextmanager
def running() -> Iterator[Kinto]:
    kinto, postgres = _programs()
    with tempfile.TemporaryDirectory() as folder, ExitStack() as held:
        database = held.enter_context(_database(postgres))
        port, settings = _free_port(), Path(folder) / "kinto.ini"
        settings.write_text(_SETTINGS.format(port=port, database=database, batch=_BATCH), encoding="utf-8")
        environment = os.environ | {"KINTO_INI": str(settings), "PYTHONWARNINGS": "ignore"}
        migrate: list[Any] = [kinto, "migrate", "--quiet", "--ini", settings]
        subprocess.run(migrate, check=True, stdout=subprocess.DEVNULL, env=environment)
        held.enter_context(_process([kinto, "start", "--quiet", "--ini", settings], signal.SIGTERM, env=environment))
        http = held.enter_context(
            httpx.Client(
                base_url=f"http://127.0.0.1:{port}/v1",
                auth=("benchmark", "benchmark"),
                headers={"Content-Type": "application/json"},
                timeout=_START_SECONDS,
                trust_env=False,
            )
        )
        driver.wait_until(lambda: _answers(http), "Kinto")
        yield Kinto(http)


def _programs() -> tuple[Path, Path]:
    kinto = Path(os.environ.get("KINTO") or Path(__file__).parents[1] / ".venv-kinto/bin/kinto")
    on_path = [Path(found).resolve().parent] if (found := shutil.which("initdb")) else []
    given = [Path(folder)] if (folder := os.environ.get("POSTGRES_BIN")) else []
    folders = given or [*on_path, *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)]
    postgres = next((one for one in folders if (one / "initdb").exists()), None)
    if not kinto.exists() or postgres is None:
        raise driver.Unavailable(_HOW_TO_INSTALL)
    return kinto, postgres


@contextmanager
def _database(programs: Path) -> Iterator[str]:
    """Gives its address. It listens only on a socket in its own folder."""
    with tempfile.TemporaryDirectory() as folder:
        options: dict[str, Any] = {"cwd": folder}
        # PostgreSQL refuses to run as root.
        if os.geteuid() == 0:
            options["user"] = "nobody"
            shutil.chown(folder, "nobody")
        data = f"{folder}/data"
        create: list[Any] = [
            programs / "initdb",
            data,
            "--username=kinto",
            "--auth=trust",
            "--encoding=UTF8",
            "--no-locale",
        ]
        subprocess.run(create, check=True, stdout=subprocess.DEVNULL, **options)
        # Like the local stack's journal, it answers before the disk has been synced.
        settings = ["listen_addresses=", "synchronous_commit=off", "timezone=UTC", "log_min_messages=panic"]
        serve = [programs / "postgres", "-D", data, "-k", folder, *(f"--{one}" for one in settings)]
        with _process(serve, signal.SIGINT, **options):
            is_ready: list[Any] = [
                programs / "pg_isready",
                "--quiet",
                "--host",
                folder,
                "--username=kinto",
                "--dbname=postgres",
            ]
            driver.wait_until(lambda: subprocess.run(is_ready, check=False).returncode == 0, "PostgreSQL")
            yield f"postgresql+psycopg2://kinto@/postgres?host={folder}"


@contextmanager
def _process(command: list[Any], stop: signal.Signals, **options: Any) -> Iterator[None]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, **options) as process:
        try:
            yield
        finally:
            process.send_signal(stop)


def _free_port() -> int:
    with ports.listen(0) as listener:
        return int(listener.getsockname()[1])


def _answers(http: httpx.Client) -> bool:
    with suppress(httpx.TransportError):
        return http.get("/").is_success
    return False
