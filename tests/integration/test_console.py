"""How the console is served, and the routes made for it. tests/browser drives the console itself."""

import base64
import gzip
import posixpath
import re
import subprocess
import sys

import pytest

from console.handler import STATIC
from copydesk.domain.projects.scopes import Scope
from support.builders import entry
from support.in_process import ROOT, answer_to, gateway_event, invoke
from support.live import API
from support.media import Library, picture
from support.search import Indexing

BROWSER = {"Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"}


def get(path, headers=None, method="GET"):
    name = path.removeprefix("/console").removeprefix("/")
    event = gateway_event(method, path, headers=headers) | {"pathParameters": {"proxy": name} if name else None}
    response = invoke("console", event)
    headers = {name: value for name, (value,) in response["multiValueHeaders"].items()}
    return response["statusCode"], headers, base64.b64decode(response["body"])


def test_every_file_that_the_page_leads_to_is_served_for_good():
    _, headers, page = get("/console/")
    assert headers["Cache-Control"] == "no-cache"
    waiting, seen = re.findall(r'="\./([^"]+)"', page.decode()), set()
    while waiting:
        name = waiting.pop()
        status, headers, body = get(f"/console/{name}")
        assert (status, headers.get("Cache-Control")) == (200, "public, max-age=31536000, immutable"), name
        seen.add(name)
        linked = re.findall(r'"(\.\.?/[\w/.-]+\.(?:js|css))"', body.decode())
        waiting += {posixpath.normpath(f"{name}/../{link}") for link in linked} - seen
    assert len(seen) == sum(path.is_file() for path in STATIC.rglob("[!.]*")) - 1


def test_the_policy_allows_no_inline_code_and_no_other_host():
    policy = get("/console/")[1]["Content-Security-Policy"]
    rules = dict(rule.split(" ", 1) for rule in policy.split("; "))
    assert rules["default-src"] == rules["frame-ancestors"] == "'none'"
    sources = {source for name, given in rules.items() if name.endswith("-src") for source in given.split()}
    assert sources == {"'none'", "'self'", "data:"}


@pytest.mark.parametrize("name", ["main.js", "000000000000/main.js", "../handler.py", "%2e%2e/handler.py"])
def test_nothing_else_is_served(name):
    assert get(f"/console/{name}")[0] == 404


def test_gzip_is_sent_only_on_request_and_head_has_no_body():
    page = get("/console/", {"Accept-Encoding": "gzip;q=0"})[2]
    assert gzip.decompress(get("/console/", {"accept-encoding": "br, gzip"})[2]) == page
    assert get("/console/", method="HEAD")[::2] == (200, b"")


def test_the_page_gets_its_final_slash():
    status, headers, _ = get("/console")
    assert (status, headers["Location"]) == (302, "./console/")


def test_the_function_loads_without_the_core():
    script = "import sys, console.handler; sys.exit('copydesk' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT / "functions", check=False).returncode == 0


@pytest.mark.parametrize(
    ("asked", "location"), [("/live/", "./console/"), ("/live", "https://api.example.test/live/console/")]
)
def test_a_browser_is_sent_from_the_root_to_the_console(world, asked, location):
    event = gateway_event("GET", "/", headers=BROWSER)
    event["requestContext"]["path"] = asked
    answer = answer_to(event)
    assert (answer.status_code, answer.headers["location"], answer.headers["vary"]) == (302, location, "Accept")


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"Accept": "*/*"},
        {"Accept": "application/json, text/html"},
        {"Accept": "text/html;q=0, */*"},
        {"Accept": "text/html, image/gif, image/jpeg, */*; q=0.2", "User-Agent": "Java/17.0.15"},
    ],
)
def test_other_clients_get_json_from_the_root(world, headers):
    assert "version" in answer_to(gateway_event("GET", "/", headers=headers)).json()


def test_a_token_learns_its_project_and_all_that_it_grants(project):
    writer = project.with_scopes(Scope.WRITE)
    assert writer.read("/token") == {
        "id": ".".join(writer.token.split(".")[1:3]),
        "project": project.name,
        "scopes": ["public-api:drafts:read", "public-api:read", "public-api:write"],
    }
    assert project.with_scopes(Scope.CONFIG_READ).read("/token")["scopes"] == ["public-api:config:read"]
    assert answer_to(gateway_event("GET", f"{API}/token")).status_code == 401


def test_the_drafts_that_use_a_picture_are_listed_only_to_who_may_see_drafts(project):
    media_id = Library(project).upload(picture())["id"]
    draft = project.imported(entry(content=[{"component": "image", "content": {"image": {"mediaId": media_id}}}]))
    Indexing(project.world).catch_up()
    path = f"/mediaLibrary/{media_id}/incomingDraftReferences"
    assert [one["id"] for one in project.read(path)["results"]] == [draft]
    assert project.with_scopes(Scope.READ).request("GET", API + path).status_code == 403
