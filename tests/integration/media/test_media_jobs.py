import json

from copydesk.services.media import lanes
from copydesk.storage import aws
from support.in_process import invoke
from support.live import API
from support.media import PAGE, VIDEO, picture, pixel_bomb, visit
from support.stream import Stream


def states(status, kind="images"):
    return [log["state"] for log in status[kind]]


def test_images_are_fetched_once_and_the_job_is_announced(library, host, world):
    metadata = {"title": "Ferry", "caption": None, "createdAt": "2020-01-01"}
    item = host.item("urn:1", (200, {"Content-Type": "text/plain"}, picture()), fileName="The ferry", metadata=metadata)
    job_id = library.start([item, item], webhook="https://client.test/hook", context={"run": 1})
    assert library.status(job_id).items() >= {"finished": False, "state": "started"}.items()
    assert world.take("import_queue") == []
    turns = world.take("media_queue")
    world.deliver(turns, "media_worker")

    status = library.status(job_id)
    first, second = status["images"]
    assert (status["state"], states(status), first["image"]) == ("success", ["success", "skipped"], second["image"])
    assert (first["systemName"], first["externalId"], first["image"]["width"]) == ("test", "urn:1", 300)
    assert first["warnings"] == ['metadata.createdAt: Not a property of the media type "image", and left out']
    entry = library.entry(first["image"]["mediaId"])
    assert (entry["metadata"], entry["asset"]["filename"]) == ({"title": "Ferry"}, "The ferry")
    assert visit(first["image"]["url"]).content == picture()

    Stream(world).notify()
    (delivery,) = world.take("webhook_queue")
    overview = {"total": 2, "details": {"success": 1, "skipped": 1, "failed": 0}}
    told = {
        "source": "livingdocs-image-import",
        "id": job_id,
        "state": "success",
        "overview": overview,
        "context": {"run": 1},
    }
    assert json.loads(json.loads(delivery["body"])["body"]).items() >= told.items()

    before = world.items()
    world.deliver(turns, "media_worker")
    assert world.items() == before
    assert library.run([item])["images"] == [second]
    assert host.asked == ["/urn:1"]


def test_a_faulty_item_fails_alone_and_leaves_nothing(library, host, world):
    faults = [
        ({"id": "dead", "url": f"{host.url}/dead"}, "answered 404"),
        (host.item("page.jpg", (200, {"Content-Type": "image/jpeg"}, PAGE)), "it is an HTML page"),
        (host.item("cut", picture()[:-300]), "cut off"),
        (host.item("bomb", pixel_bomb()), "too many pixels"),
        (host.item("typed", picture(), mediaType="video"), 'mediaType: Media type "video" is for videos'),
        (host.item("titled", picture(), metadata={"title": 1}), "metadata.title: Invalid type"),
        ({"id": "inline", "url": "data:image/png;base64,AA=="}, "url: Must be an http or https address"),
        ({"id": "\ud83d", "url": host.url}, "surrogate"),
        ({"id": "x" * 3000, "url": host.url}, "id: Longer than"),
        (None, "item: Invalid type"),
    ]
    status = library.run([*(item for item, _ in faults), host.item("good", picture("PNG"))])
    assert (status["state"], states(status)) == ("success", ["failed"] * len(faults) + ["success"])
    for (_, cause), log in zip(faults, status["images"], strict=False):
        assert cause in log["reason"]
    assert states(library.status(status["id"], query="&state=success")) == ["success"]
    kinds = [item["kind"]["S"] for item in world.items().values()]
    assert sorted(kind for kind in kinds if kind.startswith("media")) == [
        "media-asset",
        "media-entry",
        "media-identity",
    ]
    assert aws.s3().list_objects_v2(Bucket=world.settings.bucket, Prefix="media/")["KeyCount"] == 1


def test_videos_files_and_empty_lists(library, host, project):
    (video,) = library.run([host.item("clip", VIDEO)], "videos")["videos"]
    assert (video["video"]["mimeType"], visit(video["video"]["originalUrl"]).content) == ("video/mp4", VIDEO)
    status = library.run([host.item("figures.csv", b"a,b"), host.item("clip", b"a,b")], "files")
    assert states(status, "files") == ["success", "failed"]
    assert library.entry(status["files"][0]["mediaId"])["asset"]["mimeType"] == "text/csv"
    assert library.status(status["id"])["state"] == project.status(status["id"])["state"] == "lost"
    assert library.status(library.start([])).items() >= {"state": "success", "images": []}.items()
    refused = project.request("POST", f"{API}/import/images", json={"systemName": "a", "images": [], "dryRun": True})
    assert refused.status_code == 400


def test_a_long_job_takes_turns_and_outlives_a_lost_message(library, host, world, time, monkeypatch):
    monkeypatch.setattr(lanes, "TURN_SECONDS", 0)
    job_id = library.start([host.item(str(n), picture()) for n in range(6)])
    world.deliver(world.take("media_queue"), "media_worker")
    assert library.status(job_id)["overview"]["details"]["success"] == 4
    assert world.take("media_queue")

    time.advance(61)
    invoke("scheduler", {"tick": True})
    world.drain("timer_queue")
    world.drain("media_queue")
    assert (states(library.status(job_id)), len(host.asked)) == (["success"] * 6, 6)


def test_a_dead_letter_ends_the_job(library, host, world):
    job_id = library.start([host.item("a", picture())])
    turns = world.take("media_queue")
    world.deliver(turns, "import_failures")
    world.deliver(turns, "media_worker")
    assert (library.status(job_id)["state"], host.asked) == ("failed", [])
