"""What every route shares: versions, tokens, bodies and error forms."""

import gzip
import io
import json
import re
from datetime import UTC, datetime

import pytest
from botocore.exceptions import ClientError

from copydesk import telemetry
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.services.projects import tokens
from copydesk.storage import table
from copydesk.storage.imports.segments import LaneBatch
from documents_api.handler import router as documents_router
from files_api.handler import router as files_router
from support.builders import command, entry
from support.in_process import Client, answer_to, gateway_event
from support.live import API

IMPORT = f"{API}/import/documents"
BODY = json.dumps({"systemName": "s", "documents": [entry(title="“Zürich”")]}, ensure_ascii=False)


def anonymous(method, url):
    return answer_to(gateway_event(method, url))


@pytest.mark.parametrize("version", ["v1", "beta", "2025-03", "2026-11"])
def test_health_needs_no_token(version):
    assert anonymous("GET", f"/api/{version}/health").json() == {"status": "ok"}


@pytest.mark.parametrize("path", ["/api/2025-01/health", "/api/2026-04/import/documents", f"{API}/%F0%9F%98%80", "/x"])
def test_an_unknown_route_or_version_is_404(path):
    assert anonymous("GET", path).json() == {"status": 404, "error": "Not Found", "error_details": {"url": path}}


@pytest.mark.parametrize("router", [documents_router, files_router])
def test_each_route_is_found_by_a_process_that_has_served_no_other(router):
    for _, route in router.index.declared():
        path = re.sub(r"<.*?>", "x", route.path.replace("<apiVersion>", "v1"))
        assert router.index.find(route.method, path)[0] is route


def test_a_wrong_method_is_405():
    answer = anonymous("PUT", f"{API}/projectConfig")
    assert (answer.status_code, answer.headers["allow"]) == (405, "GET, HEAD, POST")


def test_a_custom_domains_base_path_is_taken_off_the_route_and_put_on_links(world):
    event = gateway_event("GET", "/api/v1/health")
    event |= {"path": "/api/api/v1/health", "requestContext": {"path": "/api/api/v1/health"}}
    assert answer_to(event).status_code == 200
    assert Request(event).base_url == "https://api.example.test/api"
    assert Request(gateway_event("GET", "/rest/a%2Fb")).base_url == "https://api.example.test/live"


def test_a_token_that_is_missing_wrong_expired_or_revoked_is_401(project, world):
    expired = project.with_scopes(Scope.READ, expires_at=datetime(2020, 1, 1, tzinfo=UTC))
    revoked = tokens.issue_token(project.name, [Scope.READ])
    tokens.revoke_token(revoked.id)
    other_project = project.token.replace(project.name, world.project("other").name)
    causes = {}
    for token in ("", "é", project.token[:-64] + "0" * 64, other_project, revoked.token, expired.token):
        answer = Client(world, project.name, token).request("GET", f"{API}/projectConfig")
        assert answer.status_code == 401
        causes[token] = answer.json()["error_details"]["access_token"]
    assert causes[expired.token] == "The access token expired."
    assert project.token[-64:] not in str(world.items())


def test_each_scope_allows_its_routes_only(project):
    document = f"/documents/{project.imported(entry(publish=True))}"
    routes = {
        "publication": ("GET", f"{document}/latestPublication"),
        "draft": ("GET", f"{document}/latestDraft"),
        "commands": ("PATCH", f"{document}/commands"),
        "import": ("POST", "/import/documents"),
        "status": ("GET", "/import/documents/status"),
        "config": ("GET", "/projectConfig"),
        "publish config": ("POST", "/projectConfig"),
    }

    def allowed(scope):
        client = project.with_scopes(scope)
        return {
            name for name, (method, path) in routes.items() if client.request(method, API + path).status_code != 403
        }

    assert allowed(Scope.READ) == {"publication", "config"}
    assert allowed(Scope.DRAFTS_READ) == {"draft"}
    assert allowed(Scope.WRITE) == set(routes) - {"publish config"}
    assert allowed(Scope.CONFIG_WRITE) == {"config", "publish config"}


def test_a_token_sees_nothing_of_another_project(project, world):
    status = project.run_import([entry(publish=True)])
    document_id = status["logs"][0]["document_id"]
    other = world.project("other")
    assert other.run_import([entry()])["logs"][0]["state"] == "imported"

    assert other.status(status["id"])["state"] == "lost"
    assert other.publication(document_id) is None
    assert other.request("GET", f"{API}/documents/{document_id}/latestDraft").status_code == 404
    assert other.patch(document_id, command("unpublish")).status_code == 404


def test_bodies_as_clients_send_them_read_the_same(project, world):
    for content, headers in [
        (BODY.encode("utf-8-sig"), {}),
        (BODY.encode("utf-16"), {"Content-Type": "application/json; charset=utf-8"}),
        (BODY.encode("utf-16-le"), {"content-type": 'application/json; charset="UTF-16LE"'}),
        (BODY.encode("cp1252"), {"Content-Type": "application/json;charset=ISO-8859-1"}),
        (gzip.compress(BODY.encode()), {"Content-Encoding": "gzip"}),
        (gzip.compress(BODY.encode()), {}),
        # As API Gateway passes a gzipped body on.
        (BODY.encode(), {"Content-Encoding": "gzip"}),
    ]:
        job = project.request("POST", IMPORT, content=content, headers=headers).json()["id"]
        (record,) = world.take()
        assert LaneBatch.parse(json.loads(record["body"])).load()[0].entry["title"] == "“Zürich”", (job, headers)


def test_a_body_that_cannot_be_read_is_refused_with_its_cause(project):
    for content, headers, status, cause in [
        (b"", {}, 400, "Invalid JSON"),
        (b'{"systemName": ', {}, 400, "line 1, column 16"),
        (b"[]", {}, 400, "expected object"),
        (BODY.encode("cp1252"), {}, 400, "not valid UTF-8 at byte"),
        (b'{"documents":' + b"[" * 200_000, {}, 400, "nested more than 128"),
        (gzip.compress(BODY.encode())[:-9], {"Content-Encoding": "gzip"}, 400, "cut off"),
        (gzip.compress(b" " * 34_000_000, 1), {"Content-Encoding": "gzip"}, 413, "inflates to more than"),
        (b"{}", {"Content-Encoding": "br"}, 415, "use gzip"),
        (b"{}", {"Content-Type": "text/json; charset=base64"}, 415, "charset"),
    ]:
        answer = project.request("POST", IMPORT, content=content, headers=headers)
        assert (answer.status_code, cause in answer.text) == (status, True), answer.text


@pytest.mark.parametrize(("code", "status"), [("ThrottlingException", 503), ("AccessDeniedException", 500)])
def test_a_failed_aws_call_tells_the_client_only_whether_to_retry(project, monkeypatch, code, status):
    def fail(keys):
        raise ClientError({"Error": {"Code": code, "Message": "arn:aws:secret"}}, "BatchGetItem")

    monkeypatch.setattr(table, "get_many", fail)
    answer = project.request("GET", f"{API}/projectConfig")
    assert (answer.status_code, "retry-after" in answer.headers) == (status, status == 503)
    assert "arn:aws" not in answer.text


def test_text_is_gzipped_for_a_client_that_accepts_it(project):
    def get(path, accepted):
        return project.request("GET", API + path, headers={"Accept-Encoding": accepted})

    plain, gzipped = get("/projectConfig", "gzip;q=0"), get("/projectConfig", "br, gzip")
    assert gzip.decompress(gzipped.content) == plain.content
    assert (gzipped.headers["content-encoding"], plain.headers.get("content-encoding")) == ("gzip", None)
    assert "Accept-Encoding" in plain.headers["vary"]
    assert get("/health", "gzip").json() == {"status": "ok"}


def test_a_request_logs_one_line_without_its_secrets(project, monkeypatch):
    log = io.StringIO()
    monkeypatch.setattr(telemetry.logger.registered_handler, "stream", log)
    project.start_import([], webhook="https://example.test/hook?key=hush")

    line = json.loads(log.getvalue())
    assert (line["route"], line["status"]) == ("/api/<apiVersion>/import/documents", 200)
    assert "hush" not in log.getvalue()
    assert project.token[-64:] not in log.getvalue()
