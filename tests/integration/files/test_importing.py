import gzip

import pytest

from copydesk.domain.documents.document import Actor
from copydesk.domain.errors import TooLarge
from copydesk.domain.files import limits
from copydesk.domain.projects.scopes import Scope
from copydesk.services.files.importing import import_object
from copydesk.services.projects.projects import get_project
from copydesk.storage import aws
from copydesk.storage.files.objects import ObjectChanged, S3Object
from support.builders import entry
from support.files import BOUNDARY, MULTIPART, UNKNOWN, Files, form, import_url, sha


def transfer_encoded(encoding, data):
    plain = form(contents=data)
    header = b"\r\nContent-Transfer-Encoding: %b\r\n\r\n" % encoding
    return plain | {"content": plain["content"].replace(b"\r\n\r\n", header, 1)}


def test_links_keep_the_stage_and_location_is_absolute(files):
    answer = files.send(b"one", allowNewDocument="TRUE")
    body = answer.json()
    assert answer.headers["location"] == f"https://api.example.test/live/rest/versions/{body['versionId']}"
    assert answer.all_headers["link"] == [
        f'</live/rest/contents/{sha(b"one")}>; rel="contents"',
        f'</live/rest/documents/{body["documentId"]}>; rel="document"',
        f'</live/rest/files/{body["fileId"]}>; rel="file"',
        f'</live/rest/versions/{body["versionId"]}>; rel="version"',
    ]


def test_a_match_names_the_newest_version_that_is_left(files):
    first = files.add(b"same")
    files.add(b"other")
    again = files.add(b"same", asLatestVersion=True)
    assert files.send(b"same").json() == again | {"newVersion": False}
    files.call("DELETE", f"/rest/versions/{again['versionId']}", 204)
    assert files.send(b"same").json()["versionId"] == first["versionId"]
    assert files.latest() == b"other"
    assert files.send(b"other", asLatestVersion=True).status_code == 200


def test_equal_contents_are_stored_once_in_each_project(files, world, store):
    files.add(b"shared", "a")
    files.add(gzip.compress(b"shared"), "b", "html")
    assert len(store.objects()) == 1
    other = Files(world.project("weekly"))
    assert other.status(f"/rest/contents/{sha(b'shared')}") == 404
    other.add(b"shared")
    assert len(store.objects("contents/weekly/")) == 1


def test_gzip_is_undone_once(files):
    inner = gzip.compress(b"text")
    assert files.add(gzip.compress(inner))["contentsSha"] == sha(inner)
    assert files.latest() == inner


def test_the_filename_follows_every_import_that_has_one(files):
    url = f"/rest/files/{files.add(b'one', filename='één.txt')['fileId']}/metadata"
    assert files.get(url) == {"filename": "één.txt"}
    assert files.send(b"one", filename="renamed.txt").status_code == 200
    files.call("POST", import_url(), 201, content=b"raw")
    assert files.get(url) == {"filename": "renamed.txt"}
    files.call("POST", import_url(filename="raw.txt"), content=b"raw")
    assert files.get(url) == {"filename": "raw.txt"}


def test_a_refused_upload_leaves_nothing(files, store, monkeypatch):
    monkeypatch.setattr(limits, "INFLATED_BYTES", 1000)
    new = import_url(allowNewDocument=True)
    whole = form(contents=b"text")
    for url, arguments, status, cause in [
        (import_url(type_name="nope"), whole, 404, "No document found for externalId: doc"),
        (import_url(type_name="nope", allowNewDocument=True), whole, 404, "Illegal type: nope"),
        (import_url("x" * 513, allowNewDocument=True), whole, 400, "Longer than 512 bytes"),
        (import_url("x" * 3000), whole, 404, "No document found"),
        (import_url(" ", allowNewDocument=True), whole, 400, "blank"),
        (import_url(allowNewDocument="maybe"), whole, 400, "allowNewDocument"),
        (new, form(contents=gzip.compress(b"text")[:-3]), 400, "corrupt"),
        (new, form(contents=gzip.compress(bytes(1001))), 413, "more than 1000 bytes"),
        (new, form("n" * 1025, contents=b"text"), 400, "filename"),
        (new, form(other=b"text"), 422, "contents is mandatory"),
        (new, {}, 422, "contents is mandatory"),
        (new, {"content": whole["content"][:-10], "headers": MULTIPART}, 400, "cut off"),
        (new, form(contents=f"a\r\n--{BOUNDARY}--b".encode()), 400, "ends twice"),
        (new, transfer_encoded(b"base64", b"not base64!"), 400, "base64"),
        (new, {"content": b"text", "headers": {"Content-Type": "multipart/form-data"}}, 400, "boundary"),
        (new, {"content": b"text", "headers": {"Content-Type": "multipart/mixed"}}, 415, "multipart/form-data"),
        (f"{new}&uploadId={UNKNOWN}", {}, 404, "No upload"),
        (f"{new}&uploadId=../x", {}, 404, "No upload"),
        (f"{new}&uploadId={UNKNOWN}", whole, 400, "not both"),
    ]:
        assert cause in files.call("POST", url, status, **arguments).text
    assert (store.kinds(), store.objects()) == (set(), [])


def test_files_and_content_arrive_in_either_order(files, project):
    early = files.add(b"text", "files-first")
    assert project.draft(project.imported(entry("files-first")))["systemdata"]["uuid"] == early["documentId"]
    draft = project.draft(project.imported(entry("content-first")))["systemdata"]
    assert files.send(b"text", "content-first").json()["documentId"] == draft["uuid"]


def test_an_id_that_two_systems_have_needs_a_system_name(files, project):
    for system in ("print", "web"):
        project.run_import([entry("doc")], system)
    refusal = files.send(b"text")
    assert (refusal.status_code, '"print", "web"' in refusal.json()["message"]) == (409, True)
    assert files.send(b"text", systemName="web").status_code == 201
    assert files.status("/task/find/doc/file/contents?type=text&systemName=web") == 200
    assert files.status("/task/find/doc/file/contents?type=text&systemName=print") == 404
    assert files.status("/task/delete/documents/doc?systemName=radio", "DELETE") == 404

    waiting = files.add(b"text", systemName="radio")
    assert files.send(b"text", systemName="radio", allowNewDocument=True).status_code == 200
    assert files.send(b"text", systemName="").json()["documentId"] == waiting["documentId"]
    assert files.get("/rest/documents?externalId=doc")["total"] == 3


def test_scopes(files, project):
    files.add(b"text")
    reader, public = Files(project.with_scopes(Scope.DRAFTS_READ)), Files(project.with_scopes(Scope.READ))
    assert (reader.latest(), reader.send(b"more").status_code) == (b"text", 403)
    assert public.status("/rest/types") == 403
    assert files.call("GET", "/rest/types", 401, headers={"Authorization": ""}).json()["code"] == 401
    assert files.call("GET", "/", headers={"Authorization": ""}).json()["indexers"] == [{"name": "full-text"}]


class TestDroppedObjects:
    @pytest.fixture
    def drop(self, world):
        def put(data):
            bucket = world.settings.drop_bucket
            return S3Object(bucket, "a.txt", aws.s3().put_object(Bucket=bucket, Key="a.txt", Body=data)["ETag"])

        return put

    def imported(self, source, once):
        return import_object(get_project("daily"), "doc", "text", source, actor=Actor("drop", "a"), once=once)

    def test_a_repeat_changes_nothing_after_a_newer_version(self, files, drop):
        one = drop(b"one")
        answers = [self.imported(one, "first"), self.imported(one, "second")]
        assert [answer["newVersion"] for answer in answers] == [True, False]
        self.imported(drop(b"two"), "third")
        assert [self.imported(one, "first"), self.imported(one, "second")] == answers
        assert files.version_shas(answers[0]["fileId"]) == [sha(b"one"), sha(b"two")]

    def test_a_replaced_or_oversized_object_is_refused(self, files, drop, store, monkeypatch):
        monkeypatch.setattr(limits, "DROP_BYTES", 5)
        replaced, large = drop(b"one"), drop(b"larger")
        with pytest.raises(ObjectChanged):
            self.imported(replaced, "first")
        with pytest.raises(TooLarge):
            self.imported(large, "second")
        assert store.kinds() == set()


@pytest.mark.parametrize(
    ("encoding", "data"), [(b"BASE64", b"Y2Fm\r\n6Q=="), (b"quoted-printable", b"caf=E9"), (b"binary", b"caf\xe9")]
)
def test_a_part_is_stored_without_its_transfer_encoding(files, encoding, data):
    files.call("POST", import_url(allowNewDocument=True), 201, **transfer_encoded(encoding, data))
    assert files.latest() == b"caf\xe9"
