"""A small store with an item of every kind, and with work left half done."""

import random

from copydesk.storage import transactions
from copydesk.storage.backups import restores
from copydesk.storage.notifications import unresponsive_receivers
from support.builders import command, entry, paragraph, retraction
from support.drops import Bucket, json_lines
from support.files import UNKNOWN, Files
from support.live import API
from support.media import Library, picture
from support.references import referring
from support.undoing import undo

WEBHOOK = "https://receiver.test/hook"
# Too large for an item, even compressed.
LONG_TEXT = random.Random(1).randbytes(36_000).hex()


def fill(project, time):
    """Returns the addresses at which all that is finished can be read."""
    bucket, files = Bucket(project.world), Files(project)
    hooks = {"configurations": [{"handle": "site", "url": WEBHOOK, "events": ["document.unpublish"]}]}
    project.configure(lambda config: config["settings"].update(webhooks=hooks))
    addresses = [f"{API}/projectConfig", *_documents(project, bucket, time), *_files(files, bucket), *_media(project)]
    _leave_unfinished(project, files)
    return addresses


def _documents(project, bucket, time):
    dates = {"firstPublicationDate": "1790-01-08", "visiblePublicationDateOverride": "1791-01-01"}
    translations = [{"locale": "de", "metadata": {"title": "Größe"}}]
    entries = [
        entry("long", publish=True, content=[paragraph(LONG_TEXT)], publishControl=dates, translations=translations),
        entry("edited", publish=True, content=[paragraph("AT&T <b>é</b> 🗞")], metadata={"priority": 1}),
        *(entry(name) for name in ("embargoed", "scheduled")),
        entry("retracted", publish=True, formerPaths=["/?p=7"]),
        referring("referring", "still to come"),
        entry("faulty", contentType="recipe"),
    ]
    job = project.run_import(entries)
    ids = {log["external_id"]: log["document_id"] for log in job["logs"] if "document_id" in log}
    # More events than a page holds.
    dropped = bucket.drop("daily/documents/wire/day.jsonl", json_lines(entry(n, publish=True) for n in range(50)))
    project.edit(ids["edited"], command("setTitle", value="Not public yet"))
    project.edit(ids["embargoed"], command("setEmbargo", reason="Legal"))
    project.edit(ids["scheduled"], command("addPublishSchedule", date=time.after(3600)))
    jobs = job, dropped, project.run_import([retraction("retracted")]), project.run_import([entry("dry")], dryRun=True)
    mistake = project.run_import([entry("long", checksum="2"), entry("mistake", publish=True)], run="a mistake")
    jobs += mistake, undo(project, mistake["id"])
    bucket.settle()
    return [
        f"{API}/import/jobs?run=a%20mistake",
        *(f"{API}/import/documents/status?id={one['id']}" for one in jobs),
        *(f"{API}/documents/{one}/{part}" for one in ids.values() for part in ("latestDraft", "revisions")),
        f"{API}/documents/{ids['edited']}/revisions/{ids['edited']}000001",
        f"{API}/documents/latestPublications",
        f"{API}/documents/latestPublications?contentTypes=article&publishedAt.gt=1800-01-01&fields=systemdata",
        f"{API}/documents?systemName=wire",
        f"{API}/routing/resolve?path=/1790/01/a-title--{ids['long']}",
        f"{API}/sitemaps/entries?baseUrl=https://site.test&date=1790-01",
        f"{API}/publicationEvents",
        f"{API}/publicationEvents?contentTypes=article&createdAt.gte={time.now}",
    ]


def _files(files, bucket):
    files.call("POST", "/rest/types", 201, json={"name": "scan", "mimetype": "image/png"})
    files.call("PUT", f"/rest/documents/{UNKNOWN}", json={"externalId": "a/letter"})
    added = [files.add(data, "a/letter", "scan", filename="letter.png") for data in (b"first", b"\xffsecond")]
    assert bucket.drop("daily/files/text/edited.txt", b"dropped")["state"] == "success"
    owners = [f"/rest/{level}s/{added[0][f'{level}Id']}" for level in ("document", "file", "version")]
    for owner in owners:
        files.call("PUT", f"{owner}/metadata/source", content=b"Box 4", headers={"Content-Type": "text/plain"})
    return [
        *owners,
        *(f"{owner}/metadata" for owner in owners),
        *(f"/rest/versions/{one['versionId']}/contents" for one in added),
        f"{owners[0]}/files",
        f"{owners[1]}/versions",
        f"/rest/contents/{added[0]['contentsSha']}",
        "/rest/types",
        "/rest/documents?externalId=a%25",
        "/rest/metadata/source/documents",
        "/task/find/edited/file/contents?type=text",
    ]


def _media(project):
    library = Library(project)
    first, second = (library.upload(picture(kind), "photo") for kind in ("JPEG", "PNG"))
    other = library.upload(picture("GIF"))
    caption = command("setMetadataProperty", propertyName="caption", value="Größe")
    library.edit(other["id"], command("replaceAsset", value=second["asset"]), caption, command("archive"))
    job = library.run([{"id": "photo", "url": "https://photos.test/skipped.jpg"}, {"id": "faulty"}])
    return [
        *(f"{API}/mediaLibrary/{one['id']}{part}" for one in (first, other) for part in ("", "/keys")),
        *(f"{API}/mediaLibrary/serve-image/{one['asset']['key']}" for one in (first, second)),
        f"{API}/mediaLibrary?systemName=test&externalId=photo",
        f"{API}/import/images/status?id={job['id']}",
    ]


def _leave_unfinished(project, files):
    files.call("DELETE", f"/rest/versions/{files.add(b'removed', 'deleted')['versionId']}", 204)
    project.world.drain("timer_queue")
    files.add(b"not removed yet", "deleted")
    files.call("DELETE", "/task/delete/documents/deleted")
    project.run_import([entry("once public", publish=True)])
    project.run_import([retraction("once public")])
    files.call("DELETE", "/task/delete/documents/once%20public")
    unresponsive_receivers.add(f"{project.name}#receiver#0123")
    transactions.commit(restores.begin("half-restored", "0123", in_place_of=None))
    project.start_import([entry("waiting", publish=True)])
