"""Uploading, reading and patching entries."""

import json

from copydesk.domain.projects.scopes import Scope
from copydesk.storage import aws
from support.builders import command
from support.live import API
from support.media import PAGE, VIDEO, Library, picture, pixel_bomb, visit, with_iptc
from support.stream import Stream

PHOTO_TYPE = {
    "handle": "photo",
    "type": "mediaImage",
    "metadata": [
        {"handle": "caption", "type": "li-text", "config": {"maxLength": 10}},
        {"handle": "credit", "type": "li-text", "config": {"required": True}},
        {"handle": "tags", "type": "li-string-list"},
    ],
    "exifExtraction": {
        "mappings": [
            {"field": "Credit Line", "metadataPropertyName": "credit"},
            {"field": "keywords", "metadataPropertyName": "tags"},
        ]
    },
}


def stored_objects(world):
    listing = aws.s3().list_object_versions(Bucket=world.settings.bucket, Prefix="media/")
    return [one["Key"] for one in listing.get("Versions", [])]


def setting(name, value=None):
    return command("setMetadataProperty", propertyName=name, value=value)


def test_an_upload_makes_an_entry_that_only_its_project_can_read(library, project, world, time):
    entry = library.upload(picture("PNG"), "2020/ferry", fileName="Ferry.jpg")
    key = entry["asset"]["key"]
    assert entry == {
        "id": entry["id"],
        "version": 1,
        "mediaType": "image",
        "state": "active",
        "metadata": {},
        "systemName": "test",
        "externalId": "2020/ferry",
        "createdAt": time.now,
        "updatedAt": time.now,
        "asset": {
            "key": key,
            "url": f"https://api.example.test/live/media/{key}",
            "filename": "Ferry.jpg",
            "mimeType": "image/png",
            "size": len(picture("PNG")),
            "width": 300,
            "height": 200,
        },
    }
    reader = project.with_scopes(Scope.READ)
    assert Library(reader).entry(entry["id"]) == entry
    assert reader.read("/mediaLibrary?systemName=test&externalId=2020/ferry") == {"results": [entry]}
    old = reader.request("GET", f"/api/v1/mediaLibrary?ids[0]=unknown&ids[1]={entry['id']}&ids[2]=a%23b")
    assert old.json() == {"mediaLibraryEntries": [entry]}
    assert reader.request("GET", f"{API}/mediaLibrary/serve-image/{key}").content == picture("PNG")
    assert Library(reader).send(picture()).status_code == 403
    assert reader.request("GET", f"{API}/mediaLibrary").status_code == 400

    other = world.project("other")
    for path in (entry["id"], f"serve-image/{key}", "a%23b"):
        assert other.request("GET", f"{API}/mediaLibrary/{path}").status_code == 404


def test_the_same_bytes_are_stored_once_and_other_bytes_replace_the_asset(library, project, world):
    first = library.upload(picture(), "a")
    again = library.send(picture(), "a")
    assert (again.status_code, again.json()) == (200, first)
    assert library.upload(picture(), "b")["asset"]["url"] != first["asset"]["url"]
    assert len(stored_objects(world)) == 1

    second = library.upload(picture("GIF"), "a")
    assert (second["id"], second["version"], second["asset"]["mimeType"]) == (first["id"], 2, "image/gif")
    assert project.read(f"/mediaLibrary/{first['id']}/keys")["results"] == [
        one["asset"]["key"] for one in (second, first)
    ]
    assert [visit(one["asset"]["url"]).content for one in (first, second)] == [picture(), picture("GIF")]


def test_a_large_file_comes_by_its_upload_id(library, project, world):
    upload_id = project.request("POST", "/task/uploads").json()["uploadId"]
    assert library.send(b"", uploadId=upload_id).status_code == 404
    aws.s3().put_object(Bucket=world.settings.bucket, Key=f"uploads/daily/{upload_id}", Body=VIDEO)
    entry = library.upload(b"", uploadId=upload_id)
    assert (entry["mediaType"], visit(entry["asset"]["url"]).content) == ("video", VIDEO)


def test_a_refused_upload_names_its_cause_and_leaves_nothing(library, world):
    before = world.items()
    for data, query, cause in [
        (PAGE, {"fileName": "a.jpg"}, "it is an HTML page"),
        (picture()[:-300], {}, "cut off"),
        (pixel_bomb(), {}, "too many pixels"),
        (b"", {}, "empty"),
        (picture(), {"mediaType": "video"}, "not a video"),
        (picture(), {"mediaType": "poster"}, "The project has: image, video, file"),
        (picture(), {"externalId": "a"}, "needs a systemName"),
    ]:
        answer = library.send(data, **query)
        assert (answer.status_code, cause in answer.text) == (400, True), answer.text
    assert library.send(picture(), headers={"Content-Type": "multipart/form-data; boundary=x"}).status_code == 415
    assert (world.items(), stored_objects(world)) == (before, [])


def test_a_media_type_checks_metadata_and_takes_it_from_iptc(library, project):
    project.configure(lambda config: config.update(mediaTypes=[PHOTO_TYPE]))
    entry = library.upload(with_iptc(picture(), [(110, b"Agency"), (25, b"sea"), (25, b"ferry")]), mediaType="photo")
    assert entry["metadata"] == {"credit": "Agency", "tags": ["sea", "ferry"]}
    for patch, path in [
        (setting("caption", "More than ten letters"), "patches.1.value"),
        (setting("title", "x"), "patches.1.propertyName"),
        (setting("credit"), "patches.1.value.credit"),
        (command("removeAsset"), "patches.1.operation"),
        (command("revokeAsset", note="x" * 201), "patches.1.note"),
    ]:
        answer = library.patch(entry["id"], setting("caption", "Short"), patch)
        assert (answer.status_code, list(answer.json()["error_details"])) == (400, [path])
    assert library.entry(entry["id"]) == entry

    config = project.read("/projectConfig") | {"mediaTypes": [PHOTO_TYPE | {"type": "mediaSound"}]}
    result = project.request("POST", f"{API}/projectConfig", json={"channelConfig": config}).json()
    assert [one["pointer"] for one in result["violations"]] == ["/mediaTypes/0/type"]


def test_patches_make_versions_and_webhooks(library, project, world, time):
    events = [f"mediaLibraryEntry.{name}" for name in ("create", "update", "archive", "revoke")]
    hooks = {"configurations": [{"handle": "site", "url": "https://site.test/hook", "secret": "s", "events": events}]}
    project.configure(lambda config: config["settings"].update(webhooks=hooks))
    stream = Stream(world)

    def announced():
        stream.notify()
        deliveries = [json.loads(record["body"]) for record in world.take("webhook_queue")]
        assert all(one["signature"].startswith("sha256=") for one in deliveries)
        bodies = [json.loads(one["body"]) for one in deliveries]
        assert all((one["mediaId"], one["actor"]["type"]) == (media_id, "api-client") for one in bodies)
        return sorted(one["event"].partition(".")[2] for one in bodies)

    created = library.upload(picture())
    media_id = created["id"]
    assert announced() == ["create"]
    time.advance(60)
    entry = library.edit(media_id, setting("title", "Ferry"), version="1", preserveUpdatedAt=True)
    assert (entry["version"], entry["metadata"], entry["updatedAt"]) == (2, {"title": "Ferry"}, created["updatedAt"])
    assert announced() == ["update"]
    assert library.edit(media_id, setting("title", "Ferry")) == entry
    assert library.patch(media_id, setting("title"), version=1).status_code == 409
    assert library.patch("unknown", setting("title")).status_code == 404

    entry = library.edit(media_id, command("archive"), command("revokeAsset", note="Rights"))
    assert (entry["state"], entry["archived"], entry["revokeNote"], entry["updatedAt"]) == (
        "revoked",
        True,
        "Rights",
        time.now,
    )
    assert announced() == ["archive", "revoke"]
    assert library.patch(media_id, command("revokeAsset")).status_code == 409
    assert library.edit(media_id, command("unrevokeAsset"), setting("title"))["metadata"] == {}
    assert announced() == ["update"]
    assert library.patch(media_id, command("unrevokeAsset")).status_code == 409


def test_revoking_any_entry_that_has_an_asset_stops_it(library):
    entry, source = library.upload(picture()), library.upload(picture("PNG"))
    assert library.patch(entry["id"], command("replaceAsset", value=library.upload(VIDEO)["asset"])).status_code == 400
    assert library.edit(entry["id"], command("replaceAsset", value=source["asset"]))["asset"] == source["asset"]
    library.edit(entry["id"], command("revokeAsset"))
    assert [visit(one["asset"]["url"]).status_code for one in (entry, source)] == [403, 403]
    assert "revoked" in library.patch(source["id"], command("replaceAsset", value=entry["asset"])).text


def test_entries_for_stored_assets_succeed_or_fail_one_by_one(library, project, world):
    asset, foreign = library.upload(picture(), "taken")["asset"], Library(world.project("other")).upload(picture())
    translations = [{"locale": "de", "metadata": {"title": "Fähre"}}]
    entries = [
        {"id": "my-1", "metadata": {"title": "Ferry"}, "translations": translations},
        {"id": "my-1"},
        {"systemName": "test", "externalId": "taken"},
        {"externalId": "alone"},
        {"id": "my-2", "metadata": {"title": 1}},
        {"asset": foreign["asset"]},
        {"id": "a#b"},
    ]
    body = {"mediaLibraryEntries": [{"mediaType": "image", "asset": asset} | one for one in entries]}
    first, *failed = project.request("POST", f"{API}/import/mediaLibrary", json=body).json()["results"]
    assert first == {"ok": True, "status": 200, "id": "my-1", "record": library.entry("my-1")}
    assert (first["record"]["asset"], first["record"]["translations"]) == (asset, translations)
    expected = [(409, "UniqueIdViolation")] * 2 + [(400, "ValidationError")] * 4
    assert [(one["status"], one["error"]) for one in failed] == expected
    assert failed[3]["correlation"] == "id: my-2"
    assert failed[3]["error_details"]["errors"] == [
        {"metadataProperty": "title", "message": "Invalid type: expected string"}
    ]
