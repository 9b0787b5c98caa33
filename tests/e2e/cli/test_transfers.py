"""Drops, and `copydesk import`, `upload` and `export`, on the local stack."""

import gzip
import json
import random
from pathlib import Path

from copydesk.domain.files.limits import DIRECT_BYTES
from support.builders import command, entry, paragraph, starter_config
from support.drops import json_lines
from support.live import API
from support.waiting import wait_for

EXAMPLE = Path(__file__).parents[3] / "examples" / "archive.jsonl"


def report_of(finished, status=0):
    assert finished.returncode == status, finished.stderr
    return json.loads(finished.stdout)


def counts(report):
    return {state: count for state, count in report["overview"]["details"].items() if count}


def entries_in(path):
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def test_each_write_to_a_key_gets_its_result(stack, project):
    s3 = stack.client("s3")

    def drop(path, data, earlier=None):
        def new_result():
            try:
                stored = s3.get_object(Bucket=stack.drop_bucket, Key=f"results/{project.name}/{path}.json")
            except s3.exceptions.NoSuchKey:
                return None
            return result if (result := json.load(stored["Body"])) != earlier else None

        s3.put_object(Bucket=stack.drop_bucket, Key=f"incoming/{project.name}/{path}", Body=data)
        return wait_for(new_result)

    path, data = "documents/old cms/été 1+1%20.JSONL.GZ", gzip.compress(json_lines([entry("é", publish=True)]))
    first = drop(path, data)
    assert (first["state"], counts(first)) == ("success", {"published": 1})
    assert project.finished_job(first["id"])["logs"][0]["system_name"] == "old cms"
    assert counts(drop(path, data, earlier=first)) == {"skipped": 1}
    assert drop("files/text/10.1000/182.txt", b"text")["newVersion"]
    assert project.http.get("/task/find/10.1000%2F182/file/contents?type=text").content == b"text"
    assert "copydesk convert" in drop("documents/cms/a.csv", b"a,b")["reason"]


def test_the_migration_guide_from_dry_run_to_mended_failures(cli, project, tmp_path):
    dry = cli("import", EXAMPLE, "--system", "archive", "--dry-run", project=project)
    assert dry.returncode == 1
    assert "5 entries: 1 imported, 2 published, 2 failed." in dry.stdout
    assert ["1", "3", "1999/weather", "Invalid"] in [line.split()[:4] for line in dry.stdout.splitlines()]

    real = cli("import", EXAMPLE, "--system", "archive", "--failures", "failed.jsonl", "--json", project=project)
    assert counts(report_of(real, status=1)) == {"imported": 1, "published": 2, "failed": 2}
    failed = tmp_path / "failed.jsonl"
    assert [one["importFailure"]["line"] for one in entries_in(failed)] == [3, 4]

    failed.write_text(failed.read_text().replace('"high"', "2").replace('"articel"', '"article"'))
    mended = report_of(cli("import", failed, "--system", "archive", "--json", project=project))
    assert (counts(mended), mended["entryWarnings"]) == ({"published": 2}, [])


def test_an_export_brings_back_what_was_public_and_no_more(cli, new_project, tmp_path):
    source, target = new_project(), new_project()
    dates = {
        "firstPublicationDate": "1999-03-18T00:00:00.000Z",
        "significantPublicationDate": "1999-03-19T00:00:00.000Z",
        "lastPublicationDate": "1999-03-20T00:00:00.000Z",
        "visiblePublicationDateOverride": "1999-03-21T00:00:00.000Z",
    }
    hidden = paragraph("Later", "p", conditions={"dateTime": {"gte": "2999-01-01T00:00:00.000Z"}})
    translations = [{"locale": "de", "metadata": {"description": "Später"}}]
    whole = entry("a", publish=True, content=[hidden], translations=translations, publishControl=dates)
    originals = [whole, entry("b", publish=True), entry("c"), entry("d", publish=True)]
    _, edited, embargoed, retracted = (log["document_id"] for log in source.run_import(originals)["logs"])
    source.run_import([entry("elsewhere")], system="other")
    for document_id, change in [
        (edited, command("setTitle", value="Secret")),
        (embargoed, command("setEmbargo", reason="Not yet")),
        (retracted, command("unpublish")),
    ]:
        assert source.http.patch(f"{API}/documents/{document_id}/commands", json={"commands": [change]}).is_success

    report = report_of(cli("export", "first.jsonl", "--system", "test", "--json", project=source))
    assert (report["documents"], report["entries"], report["withEmbargoOrSchedule"]) == (4, 5, ["c"])
    first = entries_in(tmp_path / "first.jsonl")
    assert first[0] == whole | {"metadata": {}}
    # The edited draft must not pass for the one that was imported.
    assert first[2]["checksum"] not in {"1", first[1]["checksum"]}

    report_of(cli("import", "first.jsonl", "--system", "test", "--json", project=target))
    public = target.http.get(f"{API}/documents/latestPublications").json()["results"]
    assert {one["systemdata"]["externalId"]: one["systemdata"]["title"] for one in public} == dict.fromkeys(
        "ab", "A title"
    )
    report_of(cli("export", "second.jsonl", "--system", "test", "--json", project=target))
    assert (first[-1]["flags"], report["changedSinceImport"]) == ({"unpublish": True}, ["b", "c", "d"])
    assert entries_in(tmp_path / "second.jsonl") == first

    assert cli("export", "first.jsonl", "--system", "mistyped", project=source).returncode == 1
    assert entries_in(tmp_path / "first.jsonl") == first


def test_an_export_has_stored_titles_and_cleared_defaults(cli, new_project, tmp_path):
    source, target = new_project(), new_project()
    config = starter_config()
    config["contentTypes"][0] |= {"defaultMetadata": {"priority": 1}, "displayTitlePattern": "{{metadata.description}}"}
    for project in (source, target):
        assert project.http.post(f"{API}/projectConfig", json={"channelConfig": config}).json()["ok"]
    (log,) = source.run_import([entry(metadata={"description": "Shown"})])["logs"]
    clear = command("setMetadataProperty", propertyName="priority", value=None)
    for commands in ([clear, command("publish")], [command("setTitle", value="Later")]):
        assert source.http.patch(
            f"{API}/documents/{log['document_id']}/commands", json={"commands": commands}
        ).is_success

    report_of(cli("export", "out.jsonl", "--system", "test", "--json", project=source))
    report_of(cli("import", "out.jsonl", "--system", "test", "--json", project=target))
    assert [one["title"] for one in entries_in(tmp_path / "out.jsonl")] == ["A title", "Later"]
    (public,) = target.http.get(f"{API}/documents/latestPublications").json()["results"]
    assert public["metadata"] == {"description": "Shown", "routing": public["metadata"]["routing"]}


def test_an_upload_can_name_the_system_of_a_shared_id(cli, project, tmp_path):
    for system in ("one", "two"):
        project.run_import([entry("a")], system=system)
    (tmp_path / "a.txt").write_text("text")
    assert cli("upload", "a.txt", "--type", "text", project=project).returncode == 1
    report_of(cli("upload", "a.txt", "--type", "text", "--system", "two", "--json", project=project))
    assert project.http.get("/task/find/a/file/contents?type=text&systemName=two").text == "text"


def test_a_folder_uploaded_twice_makes_its_versions_once(cli, project, tmp_path):
    files = {"a.txt": b"", "1999/é #1?%41+.txt": b"text", "large.bin": random.Random(1).randbytes(DIRECT_BYTES + 1)}
    for name, content in (files | {".DS_Store": b"", "large.txt": b"same id"}).items():
        (tmp_path / "scans" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "scans" / name).write_bytes(content)
    for state in ("created", "unchanged"):
        report = report_of(cli("upload", "scans", "--type", "text", "--json", project=project), status=1)
        assert (counts(report), report["leftOut"]) == ({state: 3, "failed": 1}, [".DS_Store"])
    assert report["failures"][0]["file"] == "large.txt"
    stored = project.http.get("/rest/documents").json()["items"]
    assert {document["externalId"] for document in stored} == {"a", "1999/é #1?%41+", "large"}
    download = project.http.get("/task/find/large/file/contents?type=text", follow_redirects=True)
    assert download.content == files["large.bin"]


def test_an_export_warns_of_references_and_of_properties_that_left_the_config(cli, project):
    related = {"$ref": "documents", "references": [{"id": "1"}]}
    translations = [{"locale": "fr", "metadata": {"description": "Texte"}}]
    project.run_import([entry("a", metadata={"related": related}), entry("b", translations=translations)])
    config = starter_config()
    config["contentTypes"][0]["metadata"].pop(1)
    assert project.http.post(f"{API}/projectConfig", json={"channelConfig": config}).json()["ok"]

    finished = cli("export", "out.jsonl", "--system", "test", "--json", project=project)
    report = report_of(finished)
    assert (report["withReferences"], report["withUnknownProperties"]) == (["a"], {"description": ["b"]})
    assert "--keep-ids" in finished.stderr
    assert '"description" is not in the config' in finished.stderr


def test_another_code_page_is_refused_until_it_is_named(cli, project, tmp_path):
    title = "渡轮今天恢复正常运行"
    (tmp_path / "in.json").write_text(json.dumps(entry(title=title), ensure_ascii=False), encoding="gbk")
    refused = cli("import", "in.json", "--system", "s", project=project)
    assert (refused.returncode, "--encoding gb" in refused.stderr) == (1, True)
    report_of(cli("import", "in.json", "--system", "s", "--encoding", "gbk", "--json", project=project))
    assert [one["title"] for one in project.http.get(f"{API}/documents").json()["results"]] == [title]
