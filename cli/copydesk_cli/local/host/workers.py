"""The functions' processes: when they start, which Python they run on, and where their output goes."""

import sys
from typing import Any

from ministack.core import lambda_runtime
from ministack.core.concurrency import spawn_background
from ministack.services import lambda_svc

from copydesk_cli.local.host.queues import FIFO_PROCESSES


def adjust(runtime: str | None) -> None:
    """Sends the functions' output to this process's log.

    MiniStack would wait 5 to 50 ms after each invocation to collect it, and keep it all in memory.
    """
    lambda_runtime.Worker._read_stderr = _copy_output
    lambda_runtime.Worker._drain_stderr_bounded = lambda _worker: ""
    lambda_svc._emit_lambda_logs = _log_failure
    lambda_svc.acquire_worker = _acquire
    if runtime:
        lambda_runtime._detect_runtime_binary = lambda _name: (runtime, lambda_runtime._PYTHON_WORKER_SCRIPT)


def end_all() -> None:
    lambda_runtime.reset()


def _acquire(name: str, config: dict[str, Any], code: bytes, qualifier: str) -> Any:
    """Starts all the import workers with the first. Beside a running import, a start would cost a story two seconds."""
    acquired = lambda_runtime.acquire_worker(name, config, code, qualifier)
    if "-ImportWorker-" in name:
        missing = FIFO_PROCESSES + 1 - len(lambda_runtime._workers[lambda_runtime._worker_key(name, config, qualifier)])
        for spare, _ in [lambda_runtime.acquire_worker(name, config, code, qualifier) for _ in range(missing)]:
            lambda_runtime.release_worker(spare)
            spawn_background(lambda_runtime.ensure_spawned, spare)
    return acquired


def _copy_output(worker: Any) -> None:
    for line in worker._proc.stderr:
        sys.stderr.write(line)


def _log_failure(function: dict[str, Any], _request_id: str, log: str, failed: bool, *_: Any, **__: Any) -> None:
    if failed:
        sys.stderr.write(f"{function['config']['FunctionName']} failed. {log}\n")
