"""How long it takes to refuse input that is past each limit, through the running stack."""

import gzip
import time
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks import driver, heavy_inputs
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk.domain import limits
from copydesk.domain.files import limits as file_limits
from copydesk.domain.json_values import Json, JsonObject, dump_json
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local.stack import DEFAULT_PROJECT, LocalStack

_IMPORT = f"{DOCUMENTS}/import/documents"
_UPLOAD = "/task/import/documents/scan/text?allowNewDocument=true"
_MIB = 1024 * 1024


def measure(_options: Options) -> Iterator[Figure]:
    with LocalStack() as stack, Api(stack.url, stack.token) as api:
        for name, refuse in _cases(stack, api):
            # The first run may start a function.
            refuse()
            started = time.perf_counter()
            refuse()
            yield Figure(name, (time.perf_counter() - started) * 1000, "ms", at_most=3000)
        yield from heavy_inputs.measure(stack, api)


def _cases(stack: LocalStack, api: Api) -> Iterator[tuple[str, Callable[[], None]]]:
    def request(method: str, path: str, body: bytes, status: int, cause: str) -> Callable[[], None]:
        def refuse() -> None:
            response = api.http.request(method, path, content=body, headers={"Content-Type": "application/json"})
            driver.expect((response.status_code, cause in response.text), (status, True), response.text[:300])

        return refuse

    def entry(cause: str, **fields: Json) -> Callable[[], None]:
        faulty = {"id": "a", "checksum": "1", "title": "A", "contentType": "article"} | fields
        return partial(_fail_entry, api, _envelope([faulty]), cause)

    gigabyte_of_zeros = gzip.compress(bytes(16 * _MIB)) * 64
    commands = dump_json({"commands": [{"operation": "removeEmbargo"}] * (limits.COMMANDS_PER_REQUEST + 1)})
    config = dump_json({"channelConfig": {"notes": "x" * limits.CONFIG_BYTES}})
    nested: list[JsonObject] = []
    for _ in range(limits.COMPONENT_DEPTH + 1):
        nested = [{"component": "section", "containers": {"children": nested}}]

    yield "A request of 8 MB", request("POST", _IMPORT, bytes(8_000_000), 413, "4.4 MiB")
    yield "A request that inflates to 1 GiB", request("POST", _IMPORT, gigabyte_of_zeros, 413, "inflates")
    yield "JSON nested a million deep", request("POST", _IMPORT, b"[" * 1_000_000, 400, "nested")
    yield "A million entries", request("POST", _IMPORT, _envelope([{}] * 1_000_000), 400, "at most")
    yield "1,001 commands", request("PATCH", f"{DOCUMENTS}/documents/1/commands", commands, 400, "at most")
    yield "A config of over 2 MB", request("POST", f"{DOCUMENTS}/projectConfig", config, 413, "at most")
    yield "A document of 4.2 MB, to its log", entry("too large", metadata={"description": "x" * 4_200_000})
    yield "Components nested 33 deep, to the log", entry("nested", content=nested)
    yield "A file that inflates to 1 GiB", request("POST", _UPLOAD, gigabyte_of_zeros, 413, "inflates")

    upload = api.json("POST", "/task/uploads")["uploadId"]
    too_much = bytes(file_limits.UPLOAD_BYTES + 1)
    stack.client("s3").put_object(Bucket=stack.store_bucket, Key=f"uploads/{DEFAULT_PROJECT}/{upload}", Body=too_much)
    yield "An upload of over 512 MiB, once put", request("POST", f"{_UPLOAD}&uploadId={upload}", b"", 413, "drop")
    yield (
        "A drop with an entry of 20 MB, to its result",
        partial(_fail_drop, stack, b'{"id": "%b"}\n' % (b"x" * 20_000_000)),
    )


def _envelope(entries: list[JsonObject]) -> bytes:
    return dump_json({"systemName": "limits", "documents": entries})


def _fail_entry(api: Api, body: bytes, cause: str) -> None:
    (job,) = driver.post_all(api, [body])
    driver.wait_for(api, [job])
    reason = driver.status(api, job, logs=1)["logs"][0].get("reason", "")
    driver.expect(cause in reason, True, reason)


def _fail_drop(stack: LocalStack, data: bytes) -> None:
    s3, path = stack.client("s3"), f"{DEFAULT_PROJECT}/documents/limits/{time.time_ns()}.jsonl"
    s3.put_object(Bucket=stack.drop_bucket, Key=f"incoming/{path}", Body=data)
    result = {"Bucket": stack.drop_bucket, "Key": f"results/{path}.json"}
    s3.get_waiter("object_exists").wait(**result, WaiterConfig={"Delay": 0.05, "MaxAttempts": 600})
    body = s3.get_object(**result)["Body"].read()
    driver.expect(b'"failed": 1' in body, True, body.decode())
