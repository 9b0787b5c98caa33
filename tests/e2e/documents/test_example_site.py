"""examples/site, run as its guide says, on a token that can only read."""

import os
import re
import subprocess
import sys

import httpx
import pytest

from support.builders import command, component, entry, paragraph
from support.in_process import ROOT
from support.live import API
from support.media import picture
from support.waiting import wait_for


@pytest.fixture
def browser(stack, project, cli):
    issued = cli(
        "token", "create", "--project", project.name, "--scope", "public-api:read", "--data", stack.folder.path
    )
    assert issued.returncode == 0, issued.stderr
    variables = os.environ | {"COPYDESK_URL": project.url, "COPYDESK_TOKEN": re.search(r"cd\.\S+", issued.stdout)[0]}
    arguments = [sys.executable, ROOT / "examples/site/app.py", "--port", "0"]
    with subprocess.Popen(arguments, env=variables, stdout=subprocess.PIPE, text=True) as site:
        try:
            with httpx.Client(base_url=site.stdout.readline().split()[-1], trust_env=False, verify=False) as client:
                yield client
        finally:
            site.terminate()


def test_a_visit(project, browser):
    media = project.http.post(f"{API}/mediaLibrary/upload", content=picture()).json()
    content = [paragraph("Boats <em>again</em>"), component("image", content={"image": {"mediaId": media["id"]}})]
    fields = {"publish": True, "publishControl": {"firstPublicationDate": "1962-02-05"}}
    entries = [
        entry(
            "quay",
            title="Café <opens>",
            content=content,
            formerPaths=["/?p=123"],
            metadata={"categories": ["Sea, <air>"]},
            **fields,
        ),
        entry("gone", title="Withdrawn", **fields),
        entry("draft", title="Secret"),
    ]
    quay, gone, _ = (log["document_id"] for log in project.run_import(entries)["logs"])
    project.http.patch(f"{API}/documents/{gone}/commands", json={"commands": [command("unpublish")]})
    path = f"/1962/02/caf%C3%A9-opens--{quay}"

    front = browser.get("/").text
    assert re.findall('class="teaser" href="(.*?)"', front) == [path]
    assert "Café &lt;opens&gt;" in front
    article = browser.get(path).text
    assert "<p>Boats <em>again</em></p>" in article
    image = browser.get(re.search('<img[^>]* src="(.*?)"', article)[1])
    assert (image.status_code, image.content) == (200, picture())

    found = wait_for(lambda: re.search("<mark>.*</mark>", browser.get("/search?q=boat").text))
    assert found[0] == "<mark>Boats</mark>"
    assert "<script>" not in browser.get("/search", params={"q": '"><script>'}).text
    category = browser.get(re.search('href="(/category/.*?)"', article)[1]).text
    assert (re.findall('class="teaser" href="(.*?)"', category), "Sea, &lt;air&gt;" in category) == ([path], True)
    assert browser.get("/category/none").status_code == 404

    moved = browser.get("/?p=123")
    assert (moved.status_code, moved.headers["location"]) == (301, path)
    others = f"/1962/02/withdrawn--{gone}", "/nowhere", "/?p=9", "/?utm_source=mail"
    assert [browser.get(one).status_code for one in others] == [410, 404, 404, 200]

    (sitemap,) = re.findall("<loc>(.*?)</loc>", browser.get("/sitemap.xml").text)
    assert re.findall("<loc>(.*?)</loc>", browser.get(sitemap).text) == [str(browser.base_url.join(path))]


def test_head_and_preflights_pass_the_gateway(project):
    url = f"{API}/projectConfig"
    head = project.http.head(url, headers={"Accept-Encoding": "identity"})
    assert (head.status_code, int(head.headers["content-length"])) == (200, len(project.http.get(url).content))
    asking = {"Origin": "https://www.example.org", "Access-Control-Request-Method": "GET"}
    assert project.http.options(url, headers=asking).headers["access-control-allow-origin"] == asking["Origin"]
