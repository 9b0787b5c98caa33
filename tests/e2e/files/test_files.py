"""The files API on the deployed template: real HTTP, real IAM, and real races."""

import base64
import gzip
import hashlib
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from copydesk.domain import limits
from support.builders import entry, paragraph
from support.files import BOUNDARY, Files, import_url, sha
from support.waiting import wait_for

RACERS = 16


@pytest.fixture
def files(project):
    return Files(project.http)


@pytest.fixture
def anonymous():
    with httpx.Client(trust_env=False, verify=False, timeout=60) as client:
        yield client


def at_once(work, inputs):
    with ThreadPoolExecutor(RACERS) as pool:
        return list(pool.map(work, inputs))


def stored_objects(stack, project, folder="contents"):
    return stack.client("s3").list_objects_v2(Bucket=stack.store_bucket, Prefix=f"{folder}/{project.name}/")["KeyCount"]


def test_the_import_task_step_by_step(files, project):
    assert files.send(b"example").json() == {"code": 404, "message": "No document found for externalId: doc"}
    assert files.send(b"example", allowNewDocument=False).status_code == 404
    first = files.send(b"example", allowNewDocument=True)
    body = first.json()
    assert (first.status_code, body["newVersion"], body["indexed"]) == (201, True, True)
    assert (body["contentsSha"], body["typeId"]) == (sha(b"example"), 1)
    assert len(first.headers.get_list("Link")) == 4
    assert files.call("GET", first.links["contents"]["url"]).content == b"example"
    for relation in ("document", "file", "version"):
        assert files.get(first.links[relation]["url"])["id"] == body[f"{relation}Id"]
    assert first.headers["Location"] == project.url + first.links["version"]["url"]

    for again in (files.send(b"example"), files.send(b"example", asLatestVersion=True)):
        assert (again.status_code, again.json(), again.links) == (200, body | {"newVersion": False}, first.links)
    assert files.send(b"other").status_code == 201
    revived = files.send(b"example", asLatestVersion=True)
    assert (revived.status_code, revived.json()["newVersion"], revived.links.keys()) == (201, True, first.links.keys())
    assert revived.json()["versionId"] != body["versionId"]


def test_a_file_keeps_its_versions(files):
    (file_id,) = {files.add(data)["fileId"] for data in (b"1", b"2", b"3", b"4")}
    assert files.send(b"2").status_code == 200
    assert files.version_shas(file_id) == [sha(data) for data in (b"1", b"2", b"3", b"4")]
    assert files.send(b"2", asLatestVersion=True).status_code == 201
    assert files.version_shas(file_id) == [sha(data) for data in (b"1", b"2", b"3", b"4", b"2")]


def test_bytes_come_back_identical(files):
    for data in (
        random.Random(1).randbytes(100_000),
        b"",
        "Grüße, señor\r\n".encode("latin-1"),
        f"a line with --{BOUNDARY} in it, and --{BOUNDARY}--\r\n".encode(),
    ):
        files.add(data, "as a part")
        raw = {"content": data, "headers": {"Content-Type": "application/octet-stream"}}
        files.call("POST", import_url("as the body", allowNewDocument=True), 201, **raw)
        assert files.latest("as a part") == files.latest("as the body") == data


def test_external_ids_stay_as_they_are(files):
    for name in ("10.1000/182", "100%", "a%2Fb", "a+b", "#1?", " two words ", "📄", "a/../b"):
        document = files.add(name.encode(), name)["documentId"]
        assert (files.get(f"/rest/documents/{document}")["externalId"], files.latest(name)) == (name, name.encode())


def test_the_largest_download_that_is_not_redirected(files):
    data = random.Random(2).randbytes(limits.RESPONSE_BYTES)
    files.add(data)
    assert files.latest() == data


@pytest.mark.slow
def test_a_200_mb_file_goes_in_two_steps_and_comes_back_by_redirect(files, anonymous, new_project):
    block, digest = random.Random(3).randbytes(1_000_000), hashlib.sha224()

    def blocks():
        for number in range(200):
            digest.update(numbered := b"%03d" % number + block[3:])
            yield numbered

    upload = files.call("POST", "/task/uploads").json()
    url = import_url(type_name="pdf", allowNewDocument=True, uploadId=upload["uploadId"])
    files.call("POST", url, 404)
    anonymous.put(upload["url"], content=blocks(), headers={"Content-Length": "200000000"}).raise_for_status()
    Files(new_project().http).call("POST", url, 404)
    assert files.call("POST", url, 201).json()["contentsSha"] == digest.hexdigest()
    anonymous.put(upload["url"], content=b"replaced").raise_for_status()

    redirect, returned = files.call("GET", "/task/find/doc/file/contents?type=pdf", 307), hashlib.sha224()
    with anonymous.stream("GET", redirect.headers["Location"]) as download:
        for chunk in download.iter_bytes():
            returned.update(chunk)
    assert (returned.hexdigest(), download.headers["Content-Type"]) == (digest.hexdigest(), "application/pdf")
    files.call("DELETE", "/task/delete/documents/doc")


def test_a_gzip_bomb_is_refused(files):
    answer = files.send(gzip.compress(bytes(8 * 2**20)) * 400, allowNewDocument=True)
    assert (answer.status_code, "inflates" in answer.json()["message"]) == (413, True)
    assert files.get("/rest/documents")["total"] == 0


def test_racing_uploads_of_the_same_bytes_make_one_version(files, stack, project):
    answers = at_once(lambda _: files.send(b"same", allowNewDocument=True), range(RACERS))
    assert Counter(answer.status_code for answer in answers) == {201: 1, 200: RACERS - 1}
    assert len({answer.json()["versionId"] for answer in answers}) == 1
    assert files.version_shas(answers[0].json()["fileId"]) == [sha(b"same")]
    assert (files.get("/rest/documents")["total"], stored_objects(stack, project)) == (1, 1)


def test_racing_uploads_of_different_bytes_all_land(files):
    sent = [b"%d" % number for number in range(RACERS)]
    (file_id,) = {answer["fileId"] for answer in at_once(files.add, sent)}
    assert sorted(files.version_shas(file_id)) == sorted(map(sha, sent))
    at_once(lambda key: files.call("PUT", f"/rest/files/{file_id}/metadata/{key}", content="value"), range(RACERS))
    assert len(files.get(f"/rest/files/{file_id}/metadata")) == RACERS


def test_the_scheduler_clears_a_deleted_document_away(files, stack, project):
    large = paragraph(base64.b64encode(random.Random(4).randbytes(50_000)).decode())
    project.run_import([entry("doc", content=[large])])
    assert stored_objects(stack, project, "bodies") == 1
    files.add(b"shared", "kept")
    files.add(b"shared")
    files.add(b"its own")
    files.call("DELETE", "/task/delete/documents/doc")
    wait_for(lambda: (stored_objects(stack, project), stored_objects(stack, project, "bodies")) == (1, 0))
    assert files.latest("kept") == b"shared"
