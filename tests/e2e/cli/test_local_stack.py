"""The local stack itself, with functions that only report what they were given."""

import base64
import gzip
import json
import os
import re
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import httpx
import pytest

from copydesk_cli.errors import CliError
from copydesk_cli.local.emulator import Emulator
from copydesk_cli.local.sources import Sources
from copydesk_cli.local.stack import LocalStack
from support.waiting import wait_for

HANDLER = """
import json, os, time
from pathlib import Path

def handle(event, context):
    notes = Path({notes!r})
    for record in event.get("Records", []):
        if "dynamodb" in record:
            if (notes / f"{{__package__}}.refuses").exists():
                raise RuntimeError("not now")
            with (notes / f"{{__package__}}.stream").open("a") as file:
                file.write(record["dynamodb"]["Keys"]["pk"]["S"] + " {version}\\n")
    query = event.get("queryStringParameters") or {{}}
    if "crash" in query:
        raise RuntimeError("on purpose")
    if "meet" in query:
        (notes / f"{{os.getpid()}}.here").touch()
        while len(list(notes.glob("*.here"))) < int(query["meet"]):
            time.sleep(0.01)
    if "size" in query:
        return {{"statusCode": 200, "body": "x" * int(query["size"])}}
    if event.get("httpMethod") == "PUT":
        return {{"statusCode": 200, "body": event["body"], "isBase64Encoded": event["isBase64Encoded"]}}
    return {{"statusCode": 200, "body": json.dumps(event), "multiValueHeaders": {{"Link": ["<a>", "<b>"]}}}}
"""
MIB = 1024 * 1024


class Echo:
    def __init__(self, folder):
        self.notes = folder
        self.sources = replace(Sources.installed(), functions=folder / "functions")
        self.stack = LocalStack(folder / "data", sources=self.sources)

    def start(self, version):
        self.version = version
        for name in re.findall(r"Handler: (\w+)", self.sources.template.read_text()):
            package = self.sources.functions / name
            package.mkdir(parents=True, exist_ok=True)
            (package / "__init__.py").touch()
            (package / "handler.py").write_text(HANDLER.format(notes=str(self.notes), version=version))
        self.stack.start()
        self.http = httpx.Client(base_url=self.stack.url, trust_env=False, verify=False, timeout=60)

    def stop(self):
        self.http.close()
        self.stack.stop()

    def write(self, key):
        self.stack.client("dynamodb").put_item(TableName=self.stack.table, Item={"pk": {"S": key}, "sk": {"S": "head"}})

    def kill(self):
        os.killpg(self.stack.emulator.pid, signal.SIGKILL)
        with pytest.raises(CliError, match="ended by signal 9"):
            self.stop()

    def add_stream_consumer(self, name):
        functions = self.stack.client("lambda")
        (function,) = (one for one in functions.list_functions()["Functions"] if one["Handler"].startswith(f"{name}."))
        stream = self.stack.client("dynamodb").describe_table(TableName=self.stack.table)["Table"]["LatestStreamArn"]
        functions.create_event_source_mapping(
            FunctionName=function["FunctionName"], EventSourceArn=stream, StartingPosition="LATEST"
        )
        self.stack.emulator.save()

    def streamed(self, function):
        file = self.notes / f"{function}.stream"
        return file.read_text().splitlines() if file.exists() else []


@pytest.fixture(scope="module")
def echo(tmp_path_factory):
    running = Echo(tmp_path_factory.mktemp("echo"))
    running.start("old")
    yield running
    running.stop()


@pytest.mark.parametrize("segment", ["10.1000%2F182", "100%25", "%252F", "a+b", "a%23b%3Fc", "a%20b", "%F0%9F%93%B0"])
def test_a_path_arrives_still_encoded(echo, segment):
    assert echo.http.get(f"/rest/{segment}/x").json()["path"] == f"/rest/{segment}/x"


def test_a_method_with_no_route_is_405_as_the_template_says(echo):
    assert echo.http.request("TRACE", "/api/v1/health").status_code == 405


def test_repeated_parameters_and_link_headers_are_kept(echo):
    response = echo.http.get("/api/x?type=a&type=b%26c&reverse")

    assert response.json()["multiValueQueryStringParameters"] == {"type": ["a", "b&c"], "reverse": [""]}
    assert response.json()["queryStringParameters"] == {"type": "b&c", "reverse": ""}
    assert response.headers.get_list("Link") == ["<a>", "<b>"]


@pytest.mark.parametrize("chunked", [False, True])
def test_a_binary_body_with_no_type_passes_both_ways(echo, chunked):
    body = bytes(range(256)) * 1000

    assert echo.http.put("/rest/x", content=iter([body[:7], body[7:]]) if chunked else body).content == body


def test_a_gzipped_body_is_left_for_the_function(echo):
    body = gzip.compress(b"{}")

    event = echo.http.post("/api/x", content=body, headers={"Content-Encoding": "gzip"}).json()

    assert base64.b64decode(event["body"]) == body
    assert event["headers"]["content-encoding"] == "gzip"


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(("size", "status"), [(4.49, 200), (4.5, 413), (20, 413)])
def test_a_request_is_held_to_lambdas_limit(echo, size, status, chunked):
    body = bytes(int(size * MIB))

    response = echo.http.post("/api/x?size=1", content=iter([body]) if chunked else body)

    assert response.status_code == status
    assert status == 200 or "4.4 MiB" in response.json()["error_details"]["message"]


@pytest.mark.parametrize(("size", "status"), [(6 * MIB - 100, 200), (6 * MIB, 502)])
def test_a_response_is_held_to_lambdas_limit(echo, size, status):
    assert echo.http.get(f"/api/x?size={size}").status_code == status


def test_a_crash_is_a_502_and_its_traceback_goes_to_the_log_alone(echo):
    response = echo.http.get("/api/x?crash")

    assert (response.status_code, response.json()["error"]) == (502, "Bad Gateway")
    assert "on purpose" not in response.text
    assert "RuntimeError: on purpose" in echo.stack.folder.log_file.read_text()


def test_sixteen_requests_run_at_once(echo):
    with ThreadPoolExecutor(20) as pool:
        statuses = list(pool.map(lambda _: echo.http.get("/api/x?meet=16").status_code, range(20)))

    assert statuses == [200] * 20


@pytest.mark.parametrize("end", ["stop", "kill"])
@pytest.mark.slow
def test_a_restart_runs_new_code_and_each_consumer_of_the_stream_goes_on_where_it_stopped(echo, end):
    if not echo.streamed("scheduler"):
        echo.add_stream_consumer("scheduler")
    before = echo.version
    echo.write(f"{end}-delivered")
    wait_for(lambda: all(f"{end}-delivered {before}" in echo.streamed(name) for name in ("notifier", "scheduler")))
    (echo.notes / "notifier.refuses").touch()
    echo.write(f"{end}-waiting")
    wait_for(lambda: "not now" in echo.stack.folder.log_file.read_text())
    wait_for(lambda: f"{end}-waiting {before}" in echo.streamed("scheduler"))
    getattr(echo, end)()
    (echo.notes / "notifier.refuses").unlink()

    echo.start(end)
    echo.write(f"{end}-later")

    wait_for(lambda: all(f"{end}-later {end}" in echo.streamed(name) for name in ("notifier", "scheduler")))
    seen = [line for line in echo.streamed("notifier") if line.startswith(end)]
    assert seen == [f"{end}-delivered {before}", f"{end}-waiting {end}", f"{end}-later {end}"]
    assert f"{end}-delivered {end}" not in echo.streamed("scheduler")


def test_damaged_state_is_named_and_left_alone(tmp_path):
    damaged = json.dumps({"format": 1})[:-3]
    (tmp_path / "state.json").write_text(damaged)

    with pytest.raises(CliError, match=r"state\.json is damaged"):
        Emulator(tmp_path).start()

    assert (tmp_path / "state.json").read_text() == damaged


def test_a_data_folder_keeps_what_else_is_in_it(tmp_path):
    (tmp_path / "tmp").mkdir()
    (tmp_path / "tmp/mine").write_text("mine")

    with Emulator(tmp_path):
        pass

    assert (tmp_path / "tmp/mine").read_text() == "mine"
    assert not (tmp_path / ".gitignore").exists()
