"""The command line's transfers, against a stand-in for the API."""

import json
import os
import pty
import sys
from pathlib import Path

import httpx
import pytest

from copydesk.entry_files.reader import Record
from copydesk_cli.api import Api, Refused
from copydesk_cli.errors import CliError
from copydesk_cli.sources.conversion import Choices
from copydesk_cli.sources.importing import import_path
from copydesk_cli.transfer import batches, local_files, retries
from copydesk_cli.transfer.progress import progress_bar
from support.builders import entry, retraction


class StandIn:
    """Imports whatever it is sent. `faults` are for the posts in turn: a status, an exception or None."""

    def __init__(self, *faults, logs_per_job=None):
        self.faults, self.logs_per_job, self.posts = list(faults), logs_per_job, []
        self.api = Api("http://127.0.0.1", "token")
        self.api.http = httpx.Client(base_url=self.api.url, transport=httpx.MockTransport(self._answer))

    def _answer(self, request):
        if request.method == "GET":
            sent = json.loads(self.posts[int(request.url.params["id"])])["documents"][: self.logs_per_job]
            logs = [{"id": n, "state": "imported", "warnings": one.get("warn", [])} for n, one in enumerate(sent, 1)]
            ending = {"state": "failed", "reason": "Given up"} if self.logs_per_job else {"state": "success"}
            return httpx.Response(200, json={"finished": True, "logs": logs, **ending})
        self.posts.append(request.content)
        fault = self.faults.pop(0) if self.faults else None
        if isinstance(fault, Exception):
            raise fault
        return httpx.Response(fault or 200, json={"id": str(len(self.posts) - 1)}, headers={"Retry-After": "2"})

    @property
    def sent_ids(self):
        return [one["id"] for post in self.posts for one in json.loads(post)["documents"]]


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(retries.time, "sleep", taken.append)
    return taken


@pytest.fixture
def run(tmp_path):
    def run_import(server, content, system="cms"):
        path = tmp_path / "entries.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return import_path(server.api, path, Choices(), system=system, dry_run=False, failures_path=None)

    return run_import


@pytest.fixture
def single_entries(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_ENTRIES", 1)


def test_batches_are_cut_by_size_and_by_count():
    sizes = [1_000_000, 1_000_000, 1_000_000, 3_500_000, *[0] * 501]
    cut = batches.batches(Record(1, {"text": "x" * size}) for size in sizes)
    assert [len(batch) for batch in cut] == [2, 1, 1, 500, 1]


def test_values_are_passed_on_as_they_are(run):
    values = '[0.1,1.0,1e+22,123456789012345678901234567890,"\u2028é\\ud83d",null]'
    run(server := StandIn(), f'{{"id":7,"data":{values}}}')
    assert server.posts[0].endswith(f',"documents":[{{"id":7,"data":{values}}}]}}'.encode())


def test_a_request_s_envelope_is_passed_on(run):
    envelope = {"run": "mine", "systemName": "own", "webhook": "https://a.test/", "context": {"n": 1}, "dryRun": True}
    run(server := StandIn(), {"documents": [entry()], **envelope}, system=None)
    assert json.loads(server.posts[0]) == {"documents": [entry()], **envelope}


@pytest.mark.usefixtures("single_entries")
def test_a_batch_is_retried_before_the_next_is_sent(run, pauses):
    report = run(server := StandIn(None, 503, 429), [entry(name) for name in "abc"])
    assert (server.sent_ids, pauses) == (list("abbbc"), [2, 2])
    assert report["overview"]["details"]["imported"] == 3


@pytest.mark.usefixtures("single_entries")
@pytest.mark.parametrize(("following", "waits"), [("a", True), ("b", False)])
def test_an_unanswered_batch_holds_back_only_entries_that_it_could_undo(run, pauses, following, waits):
    run(StandIn(httpx.ReadError("reset")), [entry("a"), entry(following, "2")])
    assert (max(pauses) > 20) == waits


def test_retries_are_bounded_and_only_for_what_may_pass(run, pauses):
    with pytest.raises(CliError, match="503"):
        run(server := StandIn(*[503] * 20), [entry()])
    assert (len(server.posts), sum(pauses) < 40) == (retries.ATTEMPTS, True)
    server = StandIn(401)
    with pytest.raises(Refused):
        retries.retrying(lambda: server.api.request("POST", "/"))
    assert len(server.posts) == 1


def test_entries_that_a_failed_job_left_out_are_failures(run):
    assert run(StandIn(logs_per_job=1), [entry("a"), entry("b")])["failures"] == [
        {"line": 1, "id": "b", "reason": "Given up"}
    ]


def test_a_warning_is_reported_once_with_its_count(run):
    report = run(StandIn(), [entry("a"), entry("b", warn=["Odd"]), entry("c", warn=["Odd"])])
    assert report["entryWarnings"] == [{"line": 1, "id": "b", "warning": "Odd", "count": 2}]


def test_what_no_request_could_carry_fails_alone(run):
    deep = json.loads("[" * 127 + "]" * 127)
    report = run(server := StandIn(), [entry("deep", data=deep), entry("large", data="x" * 6_100_000), entry("a")])
    assert server.sent_ids == ["a"]
    assert [failure["id"] for failure in report["failures"]] == ["deep", "large"]


@pytest.mark.parametrize(
    ("content", "system", "cause"), [('[{"id": 1}, {"i', "cms", "cut off"), ("[]", None, "--system")]
)
def test_nothing_is_sent_of_a_file_that_cannot_be_imported(run, content, system, cause):
    with pytest.raises(CliError, match=cause):
        run(server := StandIn(), content, system)
    assert server.posts == []


def test_an_interrupted_write_leaves_the_earlier_file(tmp_path):
    path = tmp_path / "export.jsonl"
    path.write_text("earlier")

    def interrupted():
        with local_files.json_lines(path) as write_line:
            write_line(entry())
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_terminal_gets_the_rate_and_the_time_left(monkeypatch):
    screen, terminal = pty.openpty()
    monkeypatch.setenv("TERM", "xterm")
    with os.fdopen(terminal, "w") as stderr, os.fdopen(screen, "rb", buffering=0) as shown:
        monkeypatch.setattr(sys, "stderr", stderr)
        with progress_bar("Importing", 4000) as show:
            show(1000)
        text = b""
        while b" left" not in text:
            text += shown.read(4096)
    assert b"1,000/4,000, " in text
    assert b"/s, 0:00:" in text


def test_a_broken_line_keeps_its_text_through_rounds_of_mending(tmp_path):
    first, second, third = (tmp_path / name for name in "abc")
    first.write_text(f"{json.dumps(entry())}\noops\n")
    for source, target in [(first, second), (second, third)]:
        report = import_path(StandIn().api, source, Choices(), system="s", dry_run=False, failures_path=target)
    assert report["failures"][0]["reason"].startswith("Not mended yet")
    assert third.read_text() == second.read_text()


def test_a_stream_that_leads_to_a_file_is_appended_to(tmp_path):
    path = tmp_path / "log"
    path.write_text("earlier\n")
    with path.open("ab") as redirected, local_files.json_lines(Path(f"/dev/fd/{redirected.fileno()}")) as write_line:
        write_line(1)
    assert path.read_text() == "earlier\n1\n"


def test_an_entry_is_marked_if_a_later_batch_retracts_it_and_all_batches_share_a_run(run, single_entries):
    server = StandIn()
    report = run(
        server, [entry("a", publish=True), entry("b", publish=True), retraction("a"), entry("a", publish=True)]
    )
    posts = [json.loads(post) for post in server.posts]
    assert [post["documents"][0]["flags"].get("retractedLater") for post in posts] == [True, None, None, None]
    assert {post["run"] for post in posts} == {report["run"]}


def test_an_import_whose_job_was_cancelled_sends_no_more_and_cancels_the_rest(run, single_entries):
    class Cancelled(StandIn):
        def _answer(self, request):
            if request.url.path.endswith("/cancel"):
                cancelled.append(request.url.path.split("/")[-2])
                return httpx.Response(409, json={})
            ended = {"finished": True, "state": "failed", "cancelled": True}
            return httpx.Response(200, json=ended) if request.method == "GET" else super()._answer(request)

    server, cancelled = Cancelled(), []
    with pytest.raises(CliError, match="was cancelled"):
        run(server, [entry(name) for name in range(9)])
    assert (len(server.posts), cancelled) == (6, list("54321"))
