from collections import Counter

from copydesk.storage.imports import segments
from support.builders import entry, paragraph, retraction
from support.drops import json_lines
from support.live import API
from support.scenarios.files import assert_trail, upload
from support.scenarios.stage import LONG_TEXT, WEBHOOK, drop, events, heads, of_kind, statuses


def an_import(trial):
    project = trial.project
    project.imported(entry("old", publish=True))
    trial.settle()
    batch = [
        entry("new", publish=True, content=[paragraph(LONG_TEXT)]),
        entry("old", "2", publish=True, title="Corrected"),
        entry("faulty", contentType="recipe"),
        retraction("old"),
        entry("draft"),
    ]
    yield
    body = {"systemName": "test", "documents": batch, "webhook": WEBHOOK}
    job = trial.ask(lambda: project.request("POST", f"{API}/import/documents", json=body)).json()["id"]
    was_posted_once = not trial.retries
    trial.settle()
    trial.wait(61)
    yield
    ids, status = heads(trial), project.status(job)
    assert (status["state"], len(of_kind(trial, "document")), ids.keys()) == ("success", 3, {"new", "old", "draft"})
    if was_posted_once:
        assert [log["state"] for log in status["logs"]] == [
            "published",
            "published",
            "failed",
            "unpublished",
            "imported",
        ]
    assert project.publication(ids["new"])["content"][0]["content"]["text"] == LONG_TEXT
    assert (project.draft(ids["old"])["systemdata"]["title"], project.publication(ids["old"])) == ("Corrected", None)
    # A request that failed may have started a job too. Between them, the logs tell of each change once.
    jobs = statuses(trial)
    changes = Counter(log["state"] for one in jobs for log in one["logs"] if log["state"] not in {"skipped", "failed"})
    assert (changes, len(of_kind(trial, "revision"))) == ({"published": 3, "unpublished": 1, "imported": 1}, 5)
    assert [kind for document, kind in events(trial) if document == ids["old"]] == ["publish", "update", "unpublish"]
    assert len(events(trial)) == 4
    announced = {payload["id"]: payload["state"] for payload in trial.webhooks.values()}
    assert (len(trial.webhooks), announced[job]) == (len(jobs) - 1, "success")


def a_drop_of_documents(trial):
    trial.patch(segments, "SEGMENT_ENTRIES", 2)
    entries = [entry("a"), entry("b"), entry("a", "2", publish=True)]
    result = drop(trial, "daily/documents/test/archive.jsonl", json_lines(entries))
    yield
    trial.settle()
    yield
    (status,) = statuses(trial)
    assert [log["state"] for log in status["logs"]] == ["imported", "imported", "published"]
    assert result().items() >= {"state": "success", "id": status["id"], "overview": status["overview"]}.items()
    assert (len(of_kind(trial, "revision")), events(trial)) == (3, [(heads(trial)["a"], "publish")])


def an_article_and_its_retraction(trial):
    """Two jobs that wait in the queue together."""
    for one in (entry(publish=True), retraction()):
        trial.project.start_import([one])
    yield
    trial.settle()
    yield
    assert heads(trial).keys() == {"a"}
    assert trial.project.publication(heads(trial)["a"]) is None
    assert [kind for _, kind in events(trial)] == ["publish", "unpublish"]


def an_import_against_an_upload(trial):
    """Both make the document if it is missing."""
    trial.rival = lambda: upload(trial, b"scanned")
    trial.project.start_import([entry("scan")])
    yield
    trial.settle()
    yield
    assert trial.project.draft(heads(trial)["scan"])["systemdata"]["title"] == "A title"
    assert_trail(trial, b"scanned")


SCENARIOS = [an_import, an_article_and_its_retraction, an_import_against_an_upload, a_drop_of_documents]
