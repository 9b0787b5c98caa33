"""Imports through the deployed template: gateway, queue, worker and table."""

import random
from concurrent.futures import ThreadPoolExecutor

from support.builders import entry, paragraph, retraction
from support.live import API


def read(project, log, view):
    return project.http.get(f"{API}/documents/{log['document_id']}/{view}")


def test_an_archived_article_is_published_with_its_own_dates_and_the_webhook_arrives(project, receiver):
    dates = {
        "firstPublicationDate": "1999-03-18T17:27:00.107Z",
        "significantPublicationDate": "1999-03-19T17:27:00.107Z",
        "lastPublicationDate": "1999-03-20T17:27:00.107Z",
    }
    article = entry(
        publish=True,
        publishControl=dates,
        content=[{"identifier": "header", "content": {"title": "From the archive"}}],
        design={"name": "living-times", "version": "1.0.1"},
        translations=[{"locale": "fr", "metadata": {"description": "Des archives"}}],
    )
    status = project.run_import([article], webhook=receiver.url, context={"run": 7})

    assert [log["state"] for log in status["logs"]] == ["published"]
    assert read(project, status["logs"][0], "latestPublication").json()["systemdata"].items() >= dates.items()
    (delivery,) = receiver.wait(1)
    expected = {"id": status["id"], "state": "success", "overview": status["overview"], "context": {"run": 7}}
    assert delivery.json.items() >= expected.items()


def test_the_same_batch_posted_six_times_at_once_makes_each_document_once(project):
    batch = [entry(f"a{number}", publish=True) for number in range(40)]
    with ThreadPoolExecutor(6) as callers:
        jobs = list(callers.map(project.run_import, [batch] * 6))

    for logs in zip(*(job["logs"] for job in jobs), strict=True):
        assert sorted(log["state"] for log in logs) == ["published"] + ["skipped"] * 5
        assert len({(log["document_id"], log["version"]) for log in logs}) == 1


def test_a_retraction_posted_right_behind_its_article_never_overtakes_it(project):
    names = [f"a{number}" for number in range(40)]
    project.start_import([entry(name, publish=True) for name in names])
    logs = project.run_import([retraction(name) for name in reversed(names)])["logs"]
    assert {log["state"] for log in logs} == {"unpublished"}
    assert read(project, logs[0], "latestPublication").status_code == 404


def test_a_document_near_the_size_limit_reads_back_whole(project):
    words = random.Random(1)
    texts = [f'"{words.randbytes(400).hex()}" AT&T é😀' for _ in range(4000)]
    (log,) = project.run_import([entry(content=[paragraph(text) for text in texts])])["logs"]
    assert [one["content"]["text"] for one in read(project, log, "latestDraft").json()["content"]] == texts
