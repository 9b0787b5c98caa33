import gzip

from copydesk.domain.files import limits
from support.builders import entry
from support.files import UNKNOWN, Files, form, sha


def external_ids(page):
    return [document["externalId"] for document in page["items"]]


def test_types(files):
    assert [one["name"] for one in files.get("/rest/types")] == ["text", "html", "json", "tei", "pdf"]
    csv = {"name": "csv", "mimetype": "text/csv"}
    created = files.call("POST", "/rest/types", 201, json=csv | {"unknown": 1})
    assert created.json() == csv | {"id": 6}
    assert created.headers["location"].endswith("/live/rest/types/6")
    duplicate = {"code": 409, "message": "Duplicate type name: csv"}
    assert files.call("POST", "/rest/types", 409, json=csv).json() == duplicate
    assert files.call("PUT", "/rest/types/1", 409, json=csv).json() == duplicate

    files.add(b"a,b", type_name="csv")
    files.call("DELETE", "/rest/types/6", 403)
    files.call("DELETE", "/task/delete/documents/doc")
    for _ in range(2):
        assert files.call("DELETE", "/rest/types/6").content == b""
    files.call("GET", "/rest/types/6", 404)
    assert files.call("PUT", "/rest/types/6", json=csv).json() == files.get("/rest/types/6")
    files.add(b"a,b", type_name="csv")


def test_errors_have_textrepos_forms(files):
    assert files.call("POST", "/rest/types", 422, json={"name": " "}).json() == {
        "errors": ["name is mandatory", "mimetype is mandatory"]
    }
    assert files.call("GET", "/task/find/a/file/metadata", 400).json() == {"errors": ["query param type is mandatory"]}
    assert files.call("GET", "/rest/contents/abc", 400).json() == {"code": 400, "message": "not a sha: abc"}
    plain = {"Content-Type": "text/plain"}
    for method, url, arguments, status, cause in [
        ("POST", "/rest/types", {"content": b"{"}, 400, "Unable to process JSON"),
        ("POST", "/rest/types", {"json": []}, 400, "Unable to process JSON"),
        ("POST", "/rest/types", {"content": b"{", "headers": plain}, 415, "application/json"),
        ("POST", "/rest/types", {"json": {"name": "n" * 33, "mimetype": "a/b"}}, 422, "32 characters"),
        ("POST", "/rest/types", {"json": {"name": "n", "mimetype": "a/b\r\nX: y"}}, 422, "ASCII"),
        ("POST", "/rest/documents", {"json": {"externalId": "é" * 257}}, 422, "512 bytes"),
        ("POST", "/rest/files", {"json": {"docId": "x", "typeId": 1}}, 400, "docId"),
        ("POST", "/rest/files", {"json": {"docId": UNKNOWN, "typeId": True}}, 400, "typeId"),
        ("POST", "/rest/files", {"json": {"docId": UNKNOWN, "typeId": 1}}, 404, "No document"),
        ("POST", "/rest/versions", form(fileId=UNKNOWN.encode()), 400, "File is missing"),
        ("POST", "/rest/versions", form(contents=b"a"), 400, "fileId"),
        ("POST", "/rest/versions", form(fileId=UNKNOWN.encode(), contents=b"a"), 404, "No file"),
        ("POST", "/rest/versions", {"json": {}, "headers": plain}, 415, "multipart"),
        ("POST", "/task/register", form(other=b"a"), 422, "ids is mandatory"),
        ("GET", "/rest/types/32768", {}, 404, "16 bits"),
        ("DELETE", "/rest/documents/nope", {}, 404, "Not a UUID"),
        ("GET", "/rest/documents?limit=ten", {}, 404, "Not a number"),
        ("GET", "/rest/documents?offset=-1", {}, 400, "offset"),
        ("GET", "/rest/documents?createdAfter=2021-04-16", {}, 400, "createdAfter"),
        ("GET", "/rest/documents?createdAfter=2021-02-30T00:00:00", {}, 400, "createdAfter"),
        ("GET", f"/rest/documents/{UNKNOWN}/files", {}, 404, "No document"),
        ("GET", f"/rest/files/{UNKNOWN}/versions", {}, 404, "No file"),
        ("GET", f"/rest/contents/{'z' * 56}", {}, 404, "Contents not found"),
        ("DELETE", f"/rest/versions/{UNKNOWN}", {}, 404, "No version"),
        ("PUT", f"/rest/versions/{UNKNOWN}", {}, 405, "DELETE, GET, HEAD"),
        ("DELETE", f"/rest/versions/{UNKNOWN}/contents", {}, 405, "GET, HEAD"),
        ("POST", f"/rest/files/{UNKNOWN}/metadata", {}, 405, "GET, HEAD"),
        ("PUT", f"/rest/files/{UNKNOWN}/metadata/key", form(a=b"b"), 415, "text/plain"),
    ]:
        assert cause in files.call(method, url, status, **arguments).text
    for kind in ("documents", "files"):
        files.call("DELETE", f"/rest/{kind}/{UNKNOWN}", 204)


def test_documents_are_created_once_and_renamed(files, project, time):
    first = files.document("first")
    assert first["createdAt"] == "2030-01-01T12:00:00"
    assert files.call("POST", "/rest/documents", 400, json={"externalId": "first"}).json()["message"] == (
        "Document not created: external ID [first] already exists"
    )
    time.advance(60)
    url = f"/rest/documents/{first['id']}"
    for _ in range(2):
        assert files.call("PUT", url, json={"externalId": "second"}).json() == first | {"externalId": "second"}
    files.document("first")
    files.call("PUT", url, 409, json={"externalId": "first"})

    document_id = project.imported(entry("old"))
    files.call("PUT", f"/rest/documents/{project.draft(document_id)['systemdata']['uuid']}", json={"externalId": "new"})
    assert project.imported(entry("new")) == document_id
    assert project.imported(entry("old")) != document_id


def test_a_chosen_uuid_can_be_used_again_without_what_it_had(files, store):
    document, file = f"/rest/documents/{UNKNOWN}", f"/rest/files/{UNKNOWN}"
    for _ in range(2):
        files.call("DELETE", document, 204)
        files.call("PUT", document, json={"externalId": "doc"})
        files.call("PUT", file, json={"docId": UNKNOWN, "typeId": 1})
        assert (files.version_shas(UNKNOWN), files.get(f"{document}/metadata")) == ([], {})
        files.call("PUT", f"{document}/metadata/key", content=b"value")
        assert files.add(b"text")["fileId"] == UNKNOWN
    store.settle()
    assert (files.get(document)["externalId"], files.version_shas(UNKNOWN)) == ("doc", [sha(b"text")])
    assert files.latest() == b"text"


def test_listing_documents(files, time):
    for name in ("a_1", "ab1", "a_2", "b"):
        files.document(name)
        time.advance(1.5)
    for query, expected in {
        "": ["b", "a_2", "ab1", "a_1"],
        "externalId=%20&createdAfter=": ["b", "a_2", "ab1", "a_1"],
        "externalId=a_1": ["a_1"],
        "externalId=A_1": [],
        "externalId=a_%25": ["a_2", "a_1"],
        "externalId=a%25&createdAfter=2030-01-01T12:00:01": ["a_2", "ab1"],
        "externalId=a_1&createdAfter=2030-01-01T12:00:01": [],
        "createdAfter=2030-01-01T12:00:03": ["b", "a_2"],
        f"externalId={'x' * 3000}%25": [],
    }.items():
        page = files.get(f"/rest/documents?{query}")
        assert (external_ids(page), page["total"]) == (expected, len(expected)), query
        assert page["page"] == {"limit": 10, "offset": 0}
    for query, expected in {"limit=2&offset=1": ["a_2", "ab1"], "limit=0": [], f"offset={10**17}": []}.items():
        page = files.get(f"/rest/documents?{query}")
        assert (external_ids(page), page["total"]) == (expected, 4)


def test_listing_versions(files, time):
    file_id = files.add(b"same")["fileId"].encode()
    later = []
    for _ in range(3):
        time.advance(1)
        later.insert(0, files.call("POST", "/rest/versions", 201, **form(fileId=file_id, contents=b"same")).json())
    url = f"/rest/files/{file_id.decode()}/versions"
    assert files.get(f"{url}?limit=2&offset=1") == {"items": later[1:], "total": 4, "page": {"limit": 2, "offset": 1}}
    recent = files.get(f"{url}?createdAfter=2030-01-01T12:00:02&offset=1")
    assert (recent["items"], recent["total"]) == (later[1:2], 2)
    assert files.get(f"{url}?limit=0")["items"] == []


def test_a_file_moves_with_its_versions(files, monkeypatch):
    monkeypatch.setattr(limits, "FILES_PER_DOCUMENT", 2)
    added, other = files.add(b"text"), files.add(b"page", "other", "html")["documentId"]
    url = f"/rest/files/{added['fileId']}"
    files.call("POST", "/rest/files", 400, json={"docId": other, "typeId": 2})
    files.call("PUT", url, 400, json={"docId": other, "typeId": 2})
    files.call("PUT", url, 404, json={"docId": other, "typeId": 99})
    for type_id in (1, 3, 3):
        moved = files.call("PUT", url, json={"docId": other, "typeId": type_id}).json()
    assert moved == files.get(url) == {"id": added["fileId"], "docId": other, "typeId": 3}
    assert files.get(f"/rest/documents/{other}/files?typeId=3")["items"] == [moved]
    assert files.get(f"/rest/documents/{added['documentId']}/files")["total"] == 0
    files.call("POST", "/rest/files", 409, json={"docId": other, "typeId": 4})
    files.call("DELETE", "/task/delete/documents/doc")
    assert files.latest("other", "json") == b"text"
    assert [files.status(f"/rest/types/{type_id}", "DELETE") for type_id in (1, 3)] == [200, 403]


def test_metadata_at_each_level(files):
    added = files.add(b"text")
    for kind, name, owner in [
        ("documents", "docId", added["documentId"]),
        ("files", "fileId", added["fileId"]),
        ("versions", "versionId", added["versionId"]),
    ]:
        url = f"/rest/{kind}/{owner}/metadata"
        put = files.call("PUT", f"{url}/a%2Fb", content=f" {kind} 📄\n".encode())
        assert put.json() == {name: owner, "key": "a/b", "value": f" {kind} 📄\n"}
        files.call("PUT", f"{url}/empty")
        files.call("PUT", f"{url}/large", 413, content=b"x" * limits.METADATA_BYTES)
        assert files.get(url) == {"a/b": f" {kind} 📄\n", "empty": ""}
        assert files.call("DELETE", f"{url}/empty").content == b""
        assert list(files.get(url)) == ["a/b"]

        unknown = f"/rest/{kind}/{UNKNOWN}/metadata"
        assert files.get(unknown) == {}
        assert [files.status(f"{unknown}/key", method) for method in ("PUT", "DELETE")] == [404, 200]
    assert files.get("/rest/metadata/a%2Fb/documents") == [added["documentId"]]
    assert files.get("/rest/metadata/empty/documents") == files.get(f"/rest/metadata/{'k' * 3000}/documents") == []


def test_find_checks_in_order_and_links_onward(files):
    def refusal(type_name):
        return files.call("GET", f"/task/find/doc/file/contents?type={type_name}", 404).json()["message"]

    assert refusal("nope") == "No document found for externalId: doc"
    document = files.document("doc")["id"]
    assert refusal("nope") == "Illegal type: nope"
    assert refusal("text").startswith("No file")
    file = files.call("POST", "/rest/files", 201, json={"docId": document, "typeId": 1}).json()["id"]
    assert refusal("text").startswith("No version")
    files.add(b"text")
    around = {"up": f"files/{file}", "type": "types/1"}
    for path, related in {
        "document/metadata": {"original": f"documents/{document}/metadata", "up": f"documents/{document}"},
        "file/metadata?type=text": {"original": f"files/{file}/metadata", **around},
        "file/contents?type=text": {"version-history": f"files/{file}/versions", **around},
    }.items():
        expected = [f'</live/rest/{target}>; rel="{relation}"' for relation, target in related.items()]
        assert files.call("GET", f"/task/find/doc/{path}").all_headers["link"] == expected


def test_downloads(files):
    url = f"/rest/versions/{files.add(b'[1,  2]', type_name='json')['versionId']}/contents"
    plain = files.call("GET", url, headers={"Accept": "image/png"})
    assert plain.content == b"[1,  2]"
    assert plain.headers == {
        "accept-ranges": "bytes",
        "content-type": "application/json",
        "content-disposition": "attachment;",
        "etag": f'"{sha(b"[1,  2]")}"',
        "vary": "Accept-Encoding, Origin",
        "x-content-type-options": "nosniff",
    }
    gzipped = files.call("GET", url, headers={"Accept-Encoding": "br, gzip"})
    assert (gzipped.headers["content-encoding"], gzip.decompress(gzipped.content)) == ("gzip", b"[1,  2]")
    files.call("GET", url, 304, headers={"If-None-Match": gzipped.headers["etag"]})
    by_sha = files.call("GET", f"/rest/contents/{sha(b'[1,  2]')}")
    assert (by_sha.headers["content-type"], by_sha.content) == ("application/octet-stream", b"[1,  2]")


def test_register_keeps_line_order(files):
    known = files.document("known")
    names = [f"id {number}" for number in range(51)]
    lines = "\r\n".join(["known", *names, "", "id 0", ""]).encode("utf-8-sig")
    registered = files.call("POST", "/task/register", **form(ids=lines)).json()
    assert [one["externalId"] for one in registered] == ["known", *names, "id 0"]
    assert (registered[0], registered[1]) == (known, registered[-1])
    assert files.call("PUT", "/task/register", **form(ids=lines)).json() == registered


def test_another_project_sees_nothing(files, world):
    added, other = files.add(b"text", filename="secret.txt"), Files(world.project("weekly"))
    urls = [f"/rest/{kind}s/{added[kind + 'Id']}" for kind in ("document", "file", "version")]
    assert {other.status(url) for url in [*urls, f"{urls[2]}/contents", "/task/find/doc/document/metadata"]} == {404}
    assert (other.get(f"{urls[1]}/metadata"), other.get("/rest/documents")["total"]) == ({}, 0)
    assert [other.status(url, "DELETE") for url in urls] == [204, 204, 404]
    assert files.latest() == b"text"
