"""When an index is built anew, and what searches get meanwhile."""

import threading

import pytest

from copydesk.domain.documents import oversized
from copydesk.domain.search import entries
from copydesk.services.search import indexing as indexer
from copydesk.services.search import opening
from copydesk.storage import aws
from copydesk.storage.search import manifests, mirror, parts
from support.builders import entry, paragraph
from support.in_process import invoke
from support.live import API
from support.media import Library, picture
from support.search import found, search
from support.stream import record


@pytest.fixture
def article(project):
    return project.imported(entry(publish=True, metadata={"priority": 3}, content=[paragraph("fog")]))


def stored_parts(world):
    listing = aws.s3().list_objects_v2(Bucket=world.settings.index_bucket, Prefix="parts/")
    return [one["Key"] for one in listing.get("Contents", [])]


def test_the_first_search_after_an_upgrade_has_the_index_built(project, article, indexing, monkeypatch):
    monkeypatch.setattr(indexer, "BUILD_STEP", 1)
    project.imported(entry("b", publish=True, content=[paragraph("fog")]))
    answer = search(project)
    assert (answer.status_code, answer.headers["retry-after"]) == (503, "2")
    while indexing.step():
        pass
    assert sorted(found(project, search="fog")) == ["a", "b"]


def test_a_newly_indexed_property_is_found_while_the_old_index_serves(project, article, indexing, world, monkeypatch):
    def index_priority(config):
        (field,) = (one for one in config["contentTypes"][0]["metadata"] if one["handle"] == "priority")
        field["config"] = {"index": True}

    by_priority = {"key": "metadata.priority", "range": {"gt": 2}}
    indexing.catch_up()
    refusal = search(project, filters=[by_priority]).json()["error_details"]
    assert list(refusal) == ["filters.0.key"]
    monkeypatch.setattr(indexer, "BUILD_STEP", 1)
    project.configure(index_priority)
    indexing.feed()
    indexing.step()
    assert project.read("/searchIndex").keys() == {"serving", "building"}
    assert (found(project, search="fog"), search(project, filters=by_priority).status_code) == (["a"], 503)
    indexing.catch_up()
    assert found(project, filters=by_priority) == ["a"]
    assert len(stored_parts(world)) == len(manifests.read(project.name).parts)


def test_a_restored_project_is_indexed_though_its_name_had_an_index(project, indexing, world, monkeypatch):
    monkeypatch.setattr(indexer, "BUILD_STEP", 1)
    indexing.catch_up()
    project.imported(entry(publish=True))
    (item,) = (item for (_, sk), item in world.items().items() if sk == "project")
    invoke("index_feed", {"Records": [record(item | {"kind": {"S": "restore"}}, item)]})
    indexing.step()
    assert search(project).status_code == 503
    while indexing.step():
        pass
    assert found(project) == ["a"]


def test_an_index_that_lost_an_object_is_built_again(project, article, indexing, world):
    indexing.catch_up()
    aws.s3().delete_object(Bucket=world.settings.index_bucket, Key=stored_parts(world)[0])
    mirror.forget_all()
    assert search(project).status_code == 503
    indexing.step()
    assert found(project) == ["a"]


def test_a_download_that_outlasts_a_request_goes_on(project, article, indexing, monkeypatch):
    indexing.catch_up()
    mirror.forget_all()
    download, started, released = parts.download, [], threading.Event()
    monkeypatch.setattr(parts, "download", lambda *given: (started.append(given), released.wait(20), download(*given)))
    monkeypatch.setattr(opening, "FETCH_SECONDS", 0)
    assert search(project).status_code == 503
    released.set()
    monkeypatch.setattr(opening, "FETCH_SECONDS", 20)
    assert (found(project), len(started)) == (["a"], 1)


def test_a_document_too_large_for_a_response_is_indexed(project, article, indexing, monkeypatch):
    monkeypatch.setattr(oversized, "PAGE_BYTES", 10)
    indexing.catch_up()
    assert found(project, search="fog") == ["a"]


def test_a_document_that_cannot_be_indexed_holds_up_no_other(project, article, indexing, monkeypatch, caplog):
    project.imported(entry("b", publish=True))
    usual = entries.document_entry
    monkeypatch.setattr(entries, "document_entry", lambda *given: usual(*given) if given[1].id != article else 1 / 0)
    indexing.catch_up()
    assert found(project) == ["b"]
    assert "document not indexed" in caplog.text


def test_media_that_refers_to_something_is_listed_after_a_new_build_too(project, article, indexing):
    fields = [{"handle": "story", "type": "li-document-reference"}, {"handle": "original", "type": "li-image"}]
    project.configure(
        lambda config: config.update(mediaTypes=[{"handle": "image", "type": "mediaImage", "metadata": fields}])
    )
    library = Library(project)
    original, crop = (library.upload(picture(size=(side, side)))["id"] for side in (20, 30))
    values = {"story": {"$ref": "document", "reference": {"id": str(article)}}, "original": {"mediaId": original}}
    library.edit(
        crop, *({"operation": "setMetadataProperty", "propertyName": n, "value": v} for n, v in values.items())
    )

    def referrers():
        pages = (
            project.read(f"/{path}/incomingMediaReferences")
            for path in (f"documents/{article}", f"mediaLibrary/{original}")
        )
        return [
            (one["id"], to["propertyName"]) for page in pages for one in page["results"] for to in one["references"]
        ]

    assert project.request("POST", f"{API}/searchIndex").status_code == 202
    indexing.step()
    assert referrers() == [(crop, "story"), (crop, "original")]
    indexing.catch_up()
    library.edit(crop, {"operation": "setMetadataProperty", "propertyName": "story", "value": None})
    assert referrers() == [(crop, "original")]
    library.edit(crop, {"operation": "setMetadataProperty", "propertyName": "story", "value": values["story"]})
    indexing.catch_up()
    assert len(referrers()) == 2
