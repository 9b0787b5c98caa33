"""Scaling a large photo and downloading a large video: time against plain Pillow, and each function's peak memory."""

import io
import json
import os
import random
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk import settings
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media import formats, pictures
from copydesk.domain.media.jobs import VideosByAddress
from copydesk.services.media import jobs
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local import aws
from copydesk_cli.local.stack import DEFAULT_PROJECT, LocalStack
from copydesk_cli.media.uploading import LocalFile, upload_files

PHOTO_SIZE, SCALED_SIZE = (6000, 4000), (1200, 800)
VIDEO_MEGABYTES = 200
_ROUNDS = 7
# One invocation in a process of its own, so that the high-water mark is the function's.
_FUNCTION = """
import importlib, json, re, sys
result = importlib.import_module(sys.argv[1] + ".handler").handle(json.load(sys.stdin), None)
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
print(json.dumps({"status": result.get("statusCode"), "peak": peak, "loaded_pillow": "PIL" in sys.modules}))
"""


def measure(_options: Options) -> Iterator[Figure]:
    photo = _photo()
    plain, ours = _least_cpu_seconds(
        lambda: Image.open(io.BytesIO(photo)).resize(SCALED_SIZE).save(io.BytesIO(), "JPEG"),
        lambda: pictures.scale(io.BytesIO(photo), formats.JPEG, SCALED_SIZE[0], formats.JPEG),
    )
    yield Figure(f"24 megapixels ({len(photo) / 1e6:.1f} MB) to 1,200 wide: plain Pillow", plain * 1000, "ms")
    yield Figure("The same, by Copydesk", ours * 1000, "ms")
    yield Figure("Copydesk's share of plain Pillow's time", ours / plain, "", at_most=0.5)
    with LocalStack() as stack, Api(stack.url, stack.token) as api:
        yield from _serving(stack, api, photo)
        yield from _fetching(stack, api)


def _serving(stack: LocalStack, api: Api, photo: bytes) -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        Path(folder, "photo.jpg").write_bytes(photo)
        (uploaded,) = upload_files(api, "benchmark", [LocalFile(Path(folder, "photo.jpg"), "photo")])
    path = str(uploaded.url).removeprefix(stack.url)
    event = {"httpMethod": "GET", "path": path, "queryStringParameters": {"w": str(SCALED_SIZE[0])}}
    first, repeat = (_invoke(stack, "media_server", event) for _ in range(2))
    driver.expect((first["status"], repeat["status"], first["loaded_pillow"]), (200, 200, True), "The two requests")
    yield Figure("Server's peak while it scales that photo", first["peak"], "MB", at_most=400)
    yield Figure("Scalings for a repeat, in a new process", int(repeat["loaded_pillow"]), "", at_most=0)


def _fetching(stack: LocalStack, api: Api) -> Iterator[Figure]:
    sqs = stack.client("sqs")
    queue = sqs.create_queue(QueueName="held.fifo", Attributes={"FifoQueue": "true"})["QueueUrl"]
    where = stack.table, stack.store_bucket, stack.aws_endpoint, aws.REGION
    settings.use(settings.Settings(*where, ("test", "test"), media_queue=queue))
    with _video_host() as url:
        job = jobs.start(DEFAULT_PROJECT, VideosByAddress.parse({"systemName": "benchmark", "videos": [{"url": url}]}))
        (message,) = sqs.receive_message(QueueUrl=queue)["Messages"]
        record = {"messageId": "m", "eventSourceARN": "held", "body": message["Body"]}
        worker = _invoke(stack, "media_worker", {"Records": [record]})
    (log,) = api.json("GET", f"{DOCUMENTS}/import/videos/status", params={"id": job})["videos"]
    size = api.json("GET", f"{DOCUMENTS}/mediaLibrary/{log['mediaId']}")["asset"]["size"]
    driver.expect(size, VIDEO_MEGABYTES * 1_000_000, "The video's size")
    yield Figure(f"Worker's peak while it fetches a {VIDEO_MEGABYTES} MB video", worker["peak"], "MB", at_most=256)


def _photo() -> bytes:
    """Shapes, texture and grain, so that it is as large as a camera's JPEG. The decoder's time grows with that size."""
    chance = random.Random(1)

    def noise(coarseness: int) -> Image.Image:
        width, height = PHOTO_SIZE[0] // coarseness, PHOTO_SIZE[1] // coarseness
        return Image.frombytes("RGB", (width, height), chance.randbytes(3 * width * height)).resize(PHOTO_SIZE)

    file = io.BytesIO()
    Image.blend(Image.blend(noise(200), noise(8), 0.25), noise(1), 0.08).save(file, "JPEG", quality=92)
    return file.getvalue()


def _least_cpu_seconds(*works: Callable[[], object]) -> list[float]:
    """They take turns, so that a busy moment hits them alike."""

    def timed(work: Callable[[], object]) -> float:
        started = time.process_time()
        work()
        return time.process_time() - started

    return [min(times) for times in zip(*([timed(work) for work in works] for _ in range(_ROUNDS)), strict=True)]


def _invoke(stack: LocalStack, function: str, event: JsonObject) -> JsonObject:
    environment = os.environ | aws.ISOLATED_ENVIRONMENT
    environment |= {
        "COPYDESK_TABLE": stack.table,
        "COPYDESK_BUCKET": stack.store_bucket,
        "COPYDESK_AWS_ENDPOINT": stack.aws_endpoint,
        "COPYDESK_ALLOW_LOOPBACK_WEBHOOKS": "true",
        "PYTHONPATH": str(Path(__file__).parents[1] / "functions"),
    }
    command = [sys.executable, "-c", _FUNCTION, function]
    run = subprocess.run(
        command, input=json.dumps(event), env=environment, stdout=subprocess.PIPE, text=True, check=True
    )
    return dict(json.loads(run.stdout.splitlines()[-1]))


@contextmanager
def _video_host() -> Iterator[str]:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.send_response(200)
            self.send_header("Content-Type", "video/mp4")
            self.end_headers()
            megabyte = random.Random(1).randbytes(1_000_000)
            for _ in range(VIDEO_MEGABYTES):
                self.wfile.write(megabyte)

        def log_message(self, *_: object) -> None:
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/video.mp4"
