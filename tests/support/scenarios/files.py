import hashlib

from copydesk.storage import aws
from support.scenarios.stage import drop

UPLOAD = "/task/import/documents/scan/text?allowNewDocument=true"


def stored_contents(trial):
    listing = aws.s3().list_objects_v2(Bucket=trial.world.settings.bucket, Prefix="contents/")
    return listing.get("Contents", [])


def upload(trial, data):
    headers = {"Content-Type": "application/octet-stream"}
    return trial.ask(lambda: trial.project.request("POST", UPLOAD, content=data, headers=headers))


def assert_trail(trial, *contents):
    project = trial.project
    (document,) = project.request("GET", "/rest/documents").json()["items"]
    (file,) = project.request("GET", f"/rest/documents/{document['id']}/files").json()["items"]
    versions = project.request("GET", f"/rest/files/{file['id']}/versions").json()["items"][::-1]
    assert [version["contentsSha"] for version in versions] == [hashlib.sha224(one).hexdigest() for one in contents]
    assert [project.request("GET", f"/rest/versions/{one['id']}/contents").content for one in versions] == [*contents]
    assert len(stored_contents(trial)) == len(set(contents))


def uploads(trial):
    yield
    answers = [upload(trial, data) for data in (b"first", b"second")]
    was_asked_once = not trial.retries
    yield
    assert {answer.status_code for answer in answers} <= ({201} if was_asked_once else {200, 201})
    trial.wait(3600)
    assert_trail(trial, b"first", b"second")


def a_deletion(trial):
    for data in (b"unwanted", b"wanted again"):
        upload(trial, data)
    yield
    answer = trial.ask(lambda: trial.project.request("DELETE", "/task/delete/documents/scan"))
    assert answer.status_code == 200 or (answer.status_code == 404 and trial.retries)
    trial.wait(1)
    yield
    upload(trial, b"wanted again")
    for _ in range(3):
        trial.wait(3600)
    assert_trail(trial, b"wanted again")


def a_drop_of_a_file(trial):
    result = drop(trial, "daily/files/text/scan.txt", b"dropped")
    yield
    trial.settle()
    yield
    assert (result()["state"], result()["newVersion"]) == ("success", True)
    trial.wait(3600)
    assert_trail(trial, b"dropped")


def racing_uploads(trial):
    upload(trial, b"first")
    answers = []
    trial.rival = lambda: answers.append(upload(trial, b"second").json())
    yield
    answers.append(upload(trial, b"second").json())
    yield
    assert answers[0]["versionId"] == answers[1]["versionId"]
    assert sum(answer["newVersion"] for answer in answers) <= 1
    trial.wait(3600)
    assert_trail(trial, b"first", b"second")


SCENARIOS = [uploads, racing_uploads, a_deletion, a_drop_of_a_file]
