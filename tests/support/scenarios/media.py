from dataclasses import replace

from copydesk import settings
from copydesk.storage import aws
from support.live import API
from support.media import PAGE, Host, Library, opened, picture, visit
from support.scenarios.stage import WEBHOOK, of_kind

FIRST, SECOND = picture(), picture("PNG")


def stored_versions(trial, prefix):
    """The bucket keeps versions, so a listing of its keys would hide bytes that were stored twice."""
    return aws.s3().list_object_versions(Bucket=trial.world.settings.bucket, Prefix=prefix).get("Versions", [])


def upload(trial, data, external_id="ferry"):
    return trial.ask(lambda: Library(trial.project).send(data, external_id))


def assert_library(trial, **contents):
    """By external id, the bytes of each asset that the entry has had, oldest first."""
    assert len(of_kind(trial, "media-entry")) == len(contents)
    assert len(of_kind(trial, "media-asset")) == sum(map(len, contents.values()))
    assert len(stored_versions(trial, "media/")) == len({data for had in contents.values() for data in had})
    for name, had in contents.items():
        (entry,) = trial.project.read(f"/mediaLibrary?systemName=test&externalId={name}")["results"]
        keys = trial.project.read(f"/mediaLibrary/{entry['id']}/keys")["results"]
        base = entry["asset"]["url"].removesuffix(keys[0])
        assert (entry["version"], [visit(base + key).content for key in reversed(keys)]) == (len(had), had)


def a_media_job(trial):
    """Its items share a lane, so that each is committed on top of the one before."""
    settings.use(replace(trial.world.settings, allow_loopback_webhooks=True))
    with Host() as host:
        items = [host.item("a", FIRST), host.item("c", PAGE), host.item("a", FIRST)]
        yield
        body = {"systemName": "test", "images": items, "webhook": WEBHOOK}
        job = trial.ask(lambda: trial.project.request("POST", f"{API}/import/images", json=body)).json()["id"]
        was_posted_once = not trial.retries
        trial.settle()
        trial.wait(61)
        yield
    library = Library(trial.project)
    jobs = {one["id"]: one for one in (library.status(job["pk"]["S"].split("#")[-1]) for job in of_kind(trial, "job"))}
    if was_posted_once:
        assert [log["state"] for log in jobs[job]["images"]] == ["success", "failed", "skipped"]
    # A request that failed may have started a job too. Between them, the logs tell of the new entry once.
    logs = [log for one in jobs.values() for log in one["images"]]
    assert (len(logs), sum(log["state"] == "success" for log in logs)) == (3 * len(jobs), 1)
    assert {visit(log["image"]["url"]).content for log in logs if log["state"] != "failed"} == {FIRST}
    assert {payload["id"]: payload["state"] for payload in trial.webhooks.values()} == dict.fromkeys(jobs, "success")
    assert len(trial.webhooks) == len(jobs)
    assert_library(trial, a=[FIRST])


def media_uploads(trial):
    hook = {"handle": "media", "url": WEBHOOK, "events": ["mediaLibraryEntry.create", "mediaLibraryEntry.update"]}
    trial.project.configure(lambda config: config["settings"].update(webhooks={"configurations": [hook]}))
    # So that every run finds the config in the process's cache.
    trial.project.read("/projectConfig")
    yield
    answers = [upload(trial, data) for data in (FIRST, SECOND)]
    was_asked_once = not trial.retries
    scaled = trial.ask(lambda: visit(answers[1].json()["asset"]["url"], "?w=100"))
    trial.settle()
    yield
    assert {answer.status_code for answer in answers} <= ({201} if was_asked_once else {200, 201})
    assert (opened(scaled.content).width, len(stored_versions(trial, "renditions/"))) == (100, 1)
    assert sorted(payload["event"] for payload in trial.webhooks.values()) == hook["events"]
    assert_library(trial, ferry=[FIRST, SECOND])


def racing_media_uploads(trial):
    answers = []
    trial.rival = lambda: answers.append(upload(trial, FIRST))
    yield
    answers.append(upload(trial, FIRST))
    yield
    assert answers[0].json() == answers[1].json()
    assert sum(answer.status_code == 201 for answer in answers) <= 1
    assert_library(trial, ferry=[FIRST])


def a_media_job_against_an_upload(trial):
    """Both make the entry if it is missing."""
    settings.use(replace(trial.world.settings, allow_loopback_webhooks=True))
    answers = []
    trial.rival = lambda: answers.append(upload(trial, FIRST).json())
    with Host() as host:
        job = Library(trial.project).start([host.item("ferry", FIRST)])
        yield
        trial.settle()
        yield
    (log,) = Library(trial.project).status(job)["images"]
    assert log["image"]["url"] == answers[0]["asset"]["url"]
    assert_library(trial, ferry=[FIRST])


SCENARIOS = [a_media_job, media_uploads, racing_media_uploads, a_media_job_against_an_upload]
