"""Undoing a job, or a whole run."""

import pytest

from copydesk.services import scheduler
from copydesk.services.imports import starting
from copydesk.storage import aws
from copydesk.storage.imports import segments
from support.builders import entry, paragraph, retraction
from support.live import API
from support.references import referring, targets_of
from support.stream import Stream
from support.undoing import reads_of, start_undo, undo

UPLOAD = "/task/import/documents/a/text?allowNewDocument=true"
RETITLE = {"operation": "setTitle", "value": "An editor's"}


def states(status):
    return [log["state"] for log in status["logs"]]


def revised(checksum="2", **fields):
    return entry(checksum=checksum, title=f"Title {checksum}", content=[paragraph(f"Text {checksum}")], **fields)


def test_a_changed_document_is_as_before_in_a_new_version(project, time):
    document_id = project.imported(entry(publish=True))
    project.edit(document_id, RETITLE, {"operation": "addUnpublishSchedule", "date": time.after(900)})
    before = reads_of(project)
    time.advance(5)
    job = project.run_import([revised(publish=True, formerPaths=["/old"]), retraction(), revised("3")])
    assert "follows" not in job["logs"][1]

    dry = undo(project, job["id"], dryRun=True)
    assert (states(dry), project.publication(document_id)) == (["reverted"], None)
    real = undo(project, job["id"])
    assert real["overview"] == {"total": 1, "details": {"reverted": 1, "removed": 0, "skipped": 0, "failed": 0}}
    assert (reads_of(project), real["logs"][0]["version"]) == (before, 6)
    assert project.request("GET", f"{API}/routing/resolve?path=/old").status_code == 404
    again = undo(project, job["id"])
    assert (states(again), project.draft(document_id)["systemdata"]["version"]) == (["skipped"], 6)


@pytest.mark.parametrize("versions", [1, 25])
def test_a_new_document_is_removed_with_the_usual_events_and_can_come_again(project, world, versions):
    stream = Stream(world)
    job = project.run_import([revised(str(number), publish=True) for number in range(versions)])
    stream.notify()
    assert states(undo(project, job["id"])) == ["removed"]
    stream.notify()
    assert (project.read("/documents")["results"], project.request("GET", "/rest/documents").json()["total"]) == ([], 0)
    assert states(undo(project, job["id"])) == ["skipped"]
    assert project.publication(project.imported(entry(publish=True)))
    stream.notify()
    assert [event["eventType"] for event in project.read("/publicationEvents")["results"]] == [
        "publish",
        "unpublish",
        "publish",
    ]


def test_a_removed_document_gets_its_id_back(project):
    project.configure(lambda config: config["settings"].update(allowCustomIdsBelow=10**6))
    referrer = project.imported(referring("c", "b"))
    entries = [entry("a", documentId=999_999), entry("b")]
    undo(project, project.run_import(entries)["id"])
    assert [log["document_id"] for log in project.run_import(entries)["logs"]] == [
        999_999,
        *targets_of(project, referrer),
    ]


@pytest.mark.parametrize("files_first", [True, False])
def test_files_stay_and_go_to_the_next_import(project, world, files_first):
    stream = Stream(world)
    if files_first:
        project.request("POST", UPLOAD, content=b"scan")
    for checksum, system in (("1", "wrong"), ("2", "right")):
        job = project.run_import([revised(checksum, publish=True)], system)
        document_id = job["logs"][0]["document_id"]
        assert project.publication(document_id)["systemdata"]["title"] == f"Title {checksum}"
        stream.notify()
        if system == "wrong" and not files_first:
            project.request("POST", UPLOAD, content=b"scan")
        assert states(undo(project, job["id"])) == ["removed"]
        stream.notify()
        assert project.request("GET", f"{API}/documents/{document_id}/latestDraft").status_code == 404
        assert project.request("GET", "/task/find/a/file/contents?type=text").content == b"scan"
    events = [(event["documentId"], event["eventType"]) for event in project.read("/publicationEvents")["results"]]
    assert events == [(document_id, "publish"), (document_id, "unpublish")] * 2


def test_what_someone_else_changed_since_is_skipped_and_the_reason_names_them(project, world, time):
    scheduled = entry("c", publish=True, publishControl={"publishSchedule": {"date": time.after(10)}})
    job = project.run_import([entry("a"), entry("b"), scheduled])
    project.edit(job["logs"][0]["document_id"], RETITLE)
    other = project.run_import([entry("b", checksum="2")])["id"]
    time.advance(10)
    scheduler.tick()
    world.drain("timer_queue")
    before = reads_of(project)
    command, later_job, schedule = (log["reason"] for log in undo(project, job["id"])["logs"])
    assert ("token" in command, other in later_job, "schedule" in schedule) == (True, True, True)
    assert reads_of(project) == before

    undo(project, other)
    assert states(undo(project, job["id"])) == ["skipped", "removed", "skipped"]


def test_a_whole_run_goes_in_one_step_so_what_it_retracted_never_returns(project, world, time):
    stream = Stream(world)
    for entries in ([entry(publish=True)], [retraction()], [entry("b")]):
        time.advance(1)
        last = project.run_import(entries, run="friday")["id"]
    stream.notify()
    for dry_run in (True, False):
        assert states(undo(project, last, wholeRun=True, dryRun=dry_run)) == ["removed", "removed"]
    stream.notify()
    assert project.read("/publicationEvents")["results"] == []


def test_a_publication_whose_time_ran_out_meanwhile_does_not_return(project, time):
    document_id = project.imported(entry(publish=True, publishControl={"unpublishSchedule": {"date": time.after(60)}}))
    job = project.run_import([retraction()])
    time.advance(61)
    assert (states(undo(project, job["id"])), project.publication(document_id)) == (["reverted"], None)


def test_a_page_whose_path_was_taken_meanwhile_fails_alone(project):
    def page(name, slug):
        return entry(name, checksum=slug, contentType="page", metadata={"slug": slug, "title": name}, publish=True)

    project.configure(lambda config: config["contentTypes"][1]["routing"]["pathPatterns"].update(current="/:slug"))
    project.imported(page("a", "about"))
    job = project.run_import([page("a", "team"), page("c", "contact")])
    project.imported(page("b", "about"))
    taken, other = undo(project, job["id"])["logs"]
    assert (taken["state"], "is taken" in taken["reason"], other["state"]) == ("failed", True, "removed")


def test_a_large_undo_stays_a_little_ahead_of_the_workers(project, world, time, monkeypatch):
    monkeypatch.setattr(segments, "SEGMENT_ENTRIES", 2)
    monkeypatch.setattr(starting, "MOST_AHEAD", 4)
    job = project.run_import([entry(name) for name in range(9)])
    undo_id = start_undo(project, job["id"]).json()["id"]
    totals = []
    for workers_run in (False, True, True):
        if workers_run:
            world.drain()
        time.advance(1)
        scheduler.wake({"pk": f"daily#job#{undo_id}", "sk": "job"})
        totals.append(project.status(undo_id)["overview"]["total"])
    world.drain()
    assert (totals, states(project.status(undo_id))) == ([4, 8, 9], ["removed"] * 9)


def test_what_cannot_be_undone_is_refused_with_the_reason(project, world):
    done, old = (project.run_import([entry(name)])["id"] for name in "ab")
    key = {"pk": {"S": f"daily#job#{old}"}, "sk": {"S": "job"}}
    aws.dynamodb().update_item(TableName=world.settings.table, Key=key, UpdateExpression="REMOVE lane_set")
    refused = {
        "earlier release": old,
        "dry run": project.run_import([entry()], dryRun=True)["id"],
        "itself an undo": undo(project, done)["id"],
        "still running": project.start_import([entry()]),
    }
    for reason, job_id in refused.items():
        answer = project.request("POST", f"{API}/import/jobs/{job_id}/undo")
        assert (answer.status_code, reason in answer.text) == (409, True)
    assert [start_undo(project, "unknown").status_code, start_undo(project, done, dryrun=True).status_code] == [
        404,
        400,
    ]


def test_a_dry_run_asked_for_in_the_address_is_refused_and_not_made_real(project):
    job = project.run_import([entry()])
    answer = project.request("POST", f"{API}/import/jobs/{job['id']}/undo?dryRun=true")
    assert (answer.status_code, list(answer.json()["error_details"])) == (400, ["dryRun"])
    assert len(project.read("/import/jobs")["results"]) == 1
