"""`copydesk import SOURCE` against the handlers."""

import json
import threading
from dataclasses import replace

import httpx
import pytest

from copydesk import settings
from copydesk_cli.api import Api
from copydesk_cli.errors import CliError
from copydesk_cli.sources.importing import import_path
from copydesk_cli.sources.options import choices
from support.builders import command, entry, paragraph
from support.media import Host, picture
from support.sources import EXAMPLES, export, outline, post, write

LATER = {"status": "future", "post_date_gmt": "2999-01-01 00:00:00"}


@pytest.fixture
def run(project):
    one_at_a_time = threading.Lock()

    def answer(request):
        with one_at_a_time:
            given = project.request(request.method, request.url.raw_path.decode(), content=request.content)
            project.world.drain("media_queue")
            project.world.drain()
        return httpx.Response(given.status_code, content=given.content)

    api = Api("http://127.0.0.1", project.token)
    api.http = httpx.Client(base_url=api.url, transport=httpx.MockTransport(answer))

    def run_import(path, dry_run=False, **options):
        report = import_path(api, path, choices(**options), system="old", dry_run=dry_run, failures_path=None)
        return report | {"counts": {state: count for state, count in report["overview"]["details"].items() if count}}

    return run_import


def ids(project):
    return {one["externalId"]: one["documentId"] for one in project.read("/documents")["results"]}


def test_a_site_arrives_with_its_images_and_links_and_is_then_skipped(run, project):
    site = EXAMPLES / "wordpress"
    report = run(site / "export.xml", media=site / "uploads")
    assert (report["counts"], report["images"]) == ({"imported": 1, "published": 3}, 2)
    assert (report["entryWarnings"], report["missingTargets"]) == ([], [])
    known = ids(project)
    _, _, image, linking, gallery = project.publication(known["11"])["content"]
    assert f'data-li-document-ref="{known["12"]}"' in linking["content"]["text"]
    assert image["content"]["image"]["alt"] == "A red ferry"
    assert image["content"]["image"]["mediaId"] == gallery["containers"]["images"][0]["content"]["image"]["mediaId"]
    assert project.publication(known["13"]) is None
    assert run(site / "export.xml", media=site / "uploads")["counts"] == {"skipped": 4}


def test_images_are_fetched_only_when_asked_and_one_that_is_gone_keeps_its_address(run, project, tmp_path):
    settings.use(replace(project.world.settings, allow_loopback_webhooks=True))
    with Host({"/a.jpg": picture()}) as host:
        source = write(
            tmp_path, {"a.xml": export(post(1, f'<img src="{host.url}/a.jpg"><img src="{host.url}/b.jpg">'))}
        )
        run(source)
        assert host.asked == []
        report = run(source, fetch_media=True)
    _, fetched, gone = (one["content"].get("image") for one in project.draft(ids(project)["1"])["content"])
    assert (fetched["width"], gone["url"]) == (300, f"{host.url}/b.jpg")
    assert [kind.partition(":")[0] for kind in report["leftOut"]] == ["images that could not be stored"]


def test_what_the_source_takes_back_is_taken_down(run, project, tmp_path):
    first = export(post(1), post(2), post(3, **LATER), post(4, status="draft"))
    run(write(tmp_path, {"a.xml": first}))
    known = ids(project)
    project.edit(known["4"], command("publish"))
    second = export(
        post(1, status="private"), post(2, status="trash"), post(3, status="draft"), post(4, status="draft")
    )
    assert run(write(tmp_path, {"a.xml": second}))["retracted"] == ["1", "2", "3"]
    assert [name for name in known if project.publication(known[name])] == ["4"]
    assert "publishSchedule" not in project.draft(known["3"])["systemdata"].get("publishControl", {})
    assert run(tmp_path / "a.xml")["counts"] == {"skipped": 3}


def test_targets_that_never_came_are_named(run, project, tmp_path):
    project.run_import([entry("earlier")], "old")
    links = [paragraph(f'<a data-li-document-external-ref="{name}">x</a>') for name in ("earlier", "b", "bad", "never")]
    entries = [entry("a", content=links), entry("b"), entry("bad", contentType="none")]
    assert run(write(tmp_path, {"a.json": json.dumps(entries)}))["missingTargets"] == ["bad", "never"]


def test_a_failure_names_its_row_whoever_finds_it(run, tmp_path):
    report = run(write(tmp_path, {"a.csv": "id,title,priority\n1,A,high\n2,B,1\n3,C,77\n"}))
    assert [(one["place"], one["id"]) for one in report["failures"]] == [("row 2", "1"), ("row 4", "3")]


def test_a_config_that_lacks_something_is_refused_whole_or_extended(run, project, tmp_path):
    def shrink(config):
        config["components"] = [one for one in config["components"] if one["name"] not in {"divider", "code"}]

    project.configure(shrink)
    sheet = write(tmp_path, {"a.csv": "id,title,body,Desk\n1,A,<hr><pre><code>x</code></pre>,Local\n"})
    for options in ({}, {"extend_config": True, "dry_run": True}):
        with pytest.raises(CliError, match='metadata "desk" in "article", component "code", component "divider"'):
            run(sheet, columns=["desk=Desk"], **options)
    assert ids(project) == {}
    assert run(sheet, columns=["desk=Desk"], extend_config=True)["counts"] == {"imported": 1}
    assert project.draft(ids(project)["1"])["metadata"]["desk"] == "Local"


def test_a_mapping_names_the_projects_own_parts(run, project):
    run(EXAMPLES / "articles.csv", mapping=EXAMPLES / "mapping.toml", extend_config=True)
    draft = project.draft(ids(project)["102"])
    assert (draft["systemdata"]["contentType"], draft["metadata"]["topics"]) == ("story", ["shipping"])
    assert outline(draft["content"]) == "p(Keep the <em>red</em> ones to port.)"
    assert list(draft["content"][0]["content"]) == ["body"]
    report = run(EXAMPLES / "blog", mapping=EXAMPLES / "mapping.toml", extend_config=True)
    assert any('"story" has no routing' in warning for warning in report["warnings"])


@pytest.mark.parametrize(
    ("content", "cause"), [(export(post(1), post(2))[:-60], "cut off"), (json.dumps(entry()), "leave out the options")]
)
def test_nothing_is_sent_of_what_is_refused(run, project, tmp_path, content, cause):
    with pytest.raises(CliError, match=f"{cause}.*Nothing was imported"):
        run(write(tmp_path, {"a": content}), publish=True)
    assert ids(project) == {}
