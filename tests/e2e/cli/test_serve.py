"""`copydesk serve` as a process."""

import json
import os
import signal
import stat
import subprocess
import sys
from contextlib import contextmanager

import httpx
import pytest

from copydesk_cli.local import ports
from support.live import API, LiveProject
from support.waiting import wait_for

ENTRY = {"id": "kept", "checksum": "1", "title": "Kept", "contentType": "article"}


@contextmanager
def serving(folder):
    # Reading the user's AWS set-up would fail on these.
    (folder / "aws-config").write_text("not [a config")
    hostile = {"AWS_PROFILE": "missing", "AWS_CONFIG_FILE": str(folder / "aws-config")}
    command = [sys.executable, "-m", "copydesk_cli", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=folder, env=os.environ | hostile, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline().startswith("Copydesk is ready at http://127.0.0.1:")
            connection = json.loads((folder / ".copydesk/connection.json").read_text())
            project = LiveProject(connection["url"], connection["project"], connection["token"])
            with project.http:
                yield process, project
        finally:
            process.terminate()
            process.communicate()


def descendants(pid):
    rows = [line.split() for line in subprocess.check_output(["ps", "-A", "-o", "pid=,ppid="], text=True).splitlines()]
    found = [str(pid)]
    for parent in found:
        found += [child for child, its_parent in rows if its_parent == parent]
    return found[1:]


def any_running(pids):
    states = subprocess.run(["ps", "-o", "stat=", "-p", ",".join(pids)], capture_output=True, text=True, check=False)
    return any(not state.startswith("Z") for state in states.stdout.split())


@pytest.mark.slow
def test_a_stack_keeps_its_data_and_leaves_no_process_however_it_ends(tmp_path, cli, stack, receiver):
    connection_file = tmp_path / ".copydesk/connection.json"
    with serving(tmp_path) as (process, first):
        (log,) = first.run_import([ENTRY])["logs"]
        draft = f"{API}/documents/{log['document_id']}/latestDraft"
        assert stat.S_IMODE(connection_file.stat().st_mode) == 0o600

        second_serve = cli("serve", "--port", "0")
        assert second_serve.returncode == 1
        assert second_serve.stderr.splitlines() == [
            "Error: Another stack is running on .copydesk: stop it, or choose another folder with --data"
        ]
        assert connection_file.exists()

        beside = httpx.get(f"{stack.url}{draft}", headers=first.http.headers, trust_env=False)
        assert beside.status_code == 401

        killed_children = descendants(process.pid)
        process.kill()

    with serving(tmp_path) as (process, second):
        assert second.token == first.token
        assert second.http.get(draft).json()["systemdata"]["title"] == "Kept"
        assert second.run_import([ENTRY], webhook=receiver.url)["logs"][0]["state"] == "skipped"
        assert receiver.wait()[0].json["state"] == "success"

        children = descendants(process.pid)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0

    assert not connection_file.exists()
    assert min(len(killed_children), len(children)) > 1
    wait_for(lambda: not any_running(killed_children + children), timeout=5)


def test_a_port_in_use_is_a_one_line_error(cli, tmp_path):
    with ports.listen(0) as taken:
        port = taken.getsockname()[1]
        result = cli("serve", "--port", port)

    assert result.returncode == 1
    assert result.stderr.splitlines() == [f"Error: Port {port} is in use: stop what listens on it, or choose another"]
    assert list(tmp_path.iterdir()) == []
