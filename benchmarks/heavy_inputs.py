"""Inputs that are small to send but could be costly to handle, each under its function's own limits."""

import base64
import gzip
import json
from collections.abc import Iterator

from benchmarks import driver
from benchmarks.alone import Alone, Run
from benchmarks.figures import Figure
from copydesk.domain import limits
from copydesk.domain.json_values import Json, JsonObject, dump_json
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local.stack import LocalStack

_COMPONENTS = 10_000


def measure(stack: LocalStack, api: Api) -> Iterator[Figure]:
    """Changes the project's config."""
    client = _Client(Alone(stack), api, stack.token)
    for cases in (_tag_soup, _commands, _json, _reads, _configs):
        for name, run, most_seconds in cases(client):
            yield Figure(name, run.cpu_seconds, "CPU s", at_most=most_seconds)
            yield Figure("  its peak memory", run.peak_megabytes, "MB", at_most=run.allowed_megabytes)


class _Client:
    def __init__(self, alone: Alone, api: Api, token: str) -> None:
        self._alone, self.api, self._token = alone, api, token

    def imported(self, name: str, **fields: Json) -> tuple[int, Run]:
        entry = {"id": name, "checksum": "1", "title": name, "contentType": "article", "flags": {"autoPublish": True}}
        job, run = self._alone.work([entry | fields])
        (log,) = driver.status(self.api, job, logs=1)["logs"]
        driver.expect(log["state"], "published", str(log)[:300])
        return log["document_id"], run

    def request(self, method: str, path: str, status: int, body: bytes = b"") -> Run:
        """The run's result is the response's JSON."""
        event = {
            "httpMethod": method,
            "path": DOCUMENTS + path,
            "headers": {"Authorization": f"Bearer {self._token}"},
            "body": base64.b64encode(body).decode(),
            "isBase64Encoded": True,
        }
        run = self._alone.invoke("documents_api", event)
        text = base64.b64decode(run.result["body"]) if run.result["isBase64Encoded"] else run.result["body"]
        driver.expect(run.result["statusCode"], status, f"{path}: {text[:300]!r}")
        return run._replace(result=json.loads(text or "null"))

    def publish(self, config: JsonObject) -> Run:
        run = self.request(
            "POST", "/projectConfig", 200, dump_json({"channelConfig": config | {"$baseRevision": None}})
        )
        driver.expect(run.result["ok"], True, str(run.result)[:300])
        return run


def _paragraph(text: str) -> JsonObject:
    return {"component": "paragraph", "content": {"text": text}}


def _tag_soup(client: _Client) -> Iterator[tuple[str, Run, float]]:
    fonts = "".join(f"<p><font id={number}>x</p>" for number in range(1000)) + "<script>x()</script>"
    yield "An entry with 1,000 open <font> and a script", client.imported("fonts", content=[_paragraph(fonts)])[1], 1
    yield "An entry with 150,000 <div>", client.imported("divs", content=[_paragraph("<div>" * 150_000)])[1], 2


def _commands(client: _Client) -> Iterator[tuple[str, Run, float]]:
    content = [
        {
            "id": f"s{number}",
            "component": "section",
            "containers": {"children": [_paragraph("x") | {"id": f"p{number}"}]},
        }
        for number in range(_COMPONENTS // 2)
    ]
    document, _ = client.imported("long", content=content)
    revision = client.api.json("GET", f"{DOCUMENTS}/documents/{document}/revisions")["results"][0]["revisionId"]
    last = range(len(content) - limits.COMMANDS_PER_REQUEST, len(content))
    edit = {"operation": "setEditableDirective", "directiveName": "text", "value": "y"}
    insert = {"operation": "insertComponent", "componentName": "paragraph"}
    restore = {"operation": "restoreRevision", "revisionId": revision}
    requests: list[tuple[str, list[JsonObject], int]] = [
        ("1,000 edits", [edit | {"componentId": f"p{number}"} for number in last], 204),
        ("1,000 insertions", [insert | {"position": {"previousComponentId": f"s{number}"}} for number in last], 204),
        ("1,000 removals", [{"operation": "removeComponent", "componentId": f"s{number}"} for number in last], 204),
        ("The most restores", [restore] * limits.RESTORES_PER_REQUEST, 204),
        ("1,000 restores, refused,", [restore] * len(last), 400),
    ]
    for name, commands, status in requests:
        run = client.request("PATCH", f"/documents/{document}/commands", status, dump_json({"commands": commands}))
        yield f"{name} on {_COMPONENTS:,} components", run, 5


def _json(client: _Client) -> Iterator[tuple[str, Run, float]]:
    def post(items: bytes, status: int) -> Run:
        return client.request("POST", "/import/documents", status, gzip.compress(b'{"documents":[%b0]}' % items, 1))

    yield "32 MiB of [[]], gzipped", post(b"[[]]," * (limits.INFLATED_REQUEST_BYTES // 5 - 10), 413), 3
    # Objects with keys of their own take the most memory. These are parsed, and then refused as too many entries.
    objects = b"".join(b'{"%x":"ab"},' % number for number in range(limits.JSON_ARRAYS_AND_OBJECTS - 10))
    yield "JSON with the most objects that are parsed", post(objects, 400), 10


def _reads(client: _Client) -> Iterator[tuple[str, Run, float]]:
    image = {"component": "image", "content": {"image": {"url": "a.jpg", "params": "w=600"}}}
    document, _ = client.imported("title", metadata={"title": "x" * 3_000_000}, content=[image])
    config = client.api.json("GET", f"{DOCUMENTS}/projectConfig")
    config["contentTypes"][0]["displayTitlePattern"] = "{{metadata.title}}"
    next(one for one in config["components"] if one["name"] == "image")["html"] = "<p doc-include=image></p><![x"
    client.publish(config)
    run = client.request("GET", "/documents/latestPublications", 200)
    driver.expect(run.result["results"][0]["systemdata"]["documentId"], document, "The first of the page")
    yield "A page with a 3 MB title and a retyped directive", run, 3


def _configs(client: _Client) -> Iterator[tuple[str, Run, float]]:
    config = client.api.json("GET", f"{DOCUMENTS}/projectConfig")
    items = [{"label": f"Place {number}", "value": f"place-{number}"} for number in range(20_000)]
    field = {"handle": "place", "type": "li-enum", "config": {"dataProvider": {"items": items}}}
    config["contentTypes"][0]["metadata"].append(field)
    client.publish(config)
    items.insert(0, {"label": "First", "value": "first"})
    run = client.publish(config)
    driver.expect(len(run.result["patches"]), 1, "Patches")
    yield "One item at the head of an enum of 20,000", run, 3
