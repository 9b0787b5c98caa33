"""Small pictures, a host on 127.0.0.1 that serves files, and a project's view of its media library."""

import io
import struct
import threading
import zlib
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlencode

from PIL import Image

from support.in_process import answer_to, gateway_event
from support.live import API

BASE = "https://api.example.test/live"
RED, BLUE = (255, 0, 0), (0, 0, 255)
PAGE = b"<!DOCTYPE html><html><body>Not found</body></html>"
SVG = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 30"><script>alert(1)</script></svg>'
VIDEO = b"\0\0\0\x18ftypmp42" + bytes(100)


def upright(size=(300, 200)):
    """Blue, with its top left quarter red."""
    image = Image.new("RGB", size, BLUE)
    image.paste(RED, (0, 0, size[0] // 2, size[1] // 2))
    return image


def saved(image, kind="JPEG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def picture(kind="JPEG", size=(300, 200)):
    return saved(upright(size), kind)


def opened(data):
    return Image.open(io.BytesIO(data))


def pixel_bomb(side=20_000):
    """A small PNG whose header claims a square of this side."""
    png = picture("PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


def with_iptc(jpeg, fields):
    """`fields` are pairs of a dataset's number and its bytes."""
    records = b"".join(struct.pack(">BBBH", 0x1C, 2, number, len(value)) + value for number, value in fields)
    block = b"Photoshop 3.0\x008BIM\x04\x04\0\0" + struct.pack(">I", len(records)) + records + bytes(len(records) % 2)
    return jpeg[:2] + b"\xff\xed" + struct.pack(">H", len(block) + 2) + block + jpeg[2:]


class Host:
    """A path's answer is bytes, `(status, headers, bytes)`, a function of the handler, or a list to use in turn."""

    def __init__(self, answers=None):
        self.answers = dict(answers or {})
        self.asked = []
        self.closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.host = self
        self.port = self._server.server_port
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()

    def item(self, name, answer, **fields):
        """An item of a job, whose address gives this answer."""
        self.answers[f"/{name}"] = answer
        return {"id": name, "url": f"{self.url}/{name}", **fields}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        host = self.server.host
        host.asked.append(self.path)
        answer = host.answers.get(self.path, (404, {}, PAGE))
        answer = answer.pop(0) if isinstance(answer, list) else answer
        with suppress(OSError):
            if callable(answer):
                return answer(self)
            status, headers, body = answer if isinstance(answer, tuple) else (200, {}, answer)
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


class Library:
    def __init__(self, project):
        self.project = project

    def send(self, data, external_id=None, headers=None, **query):
        query |= {"systemName": "test", "externalId": external_id} if external_id else {}
        return self.project.request(
            "POST", f"{API}/mediaLibrary/upload?{urlencode(query)}", content=data, headers=headers
        )

    def upload(self, data, external_id=None, **query):
        answer = self.send(data, external_id, **query)
        assert answer.status_code == 201, answer.text
        return answer.json()

    def entry(self, media_id):
        return self.project.read(f"/mediaLibrary/{media_id}")

    def patch(self, media_id, *patches, **options):
        return self.project.request("PATCH", f"{API}/mediaLibrary/{media_id}", json={"patches": patches, **options})

    def edit(self, media_id, *patches, **options):
        answer = self.patch(media_id, *patches, **options)
        assert (answer.status_code, answer.json()) == (200, {"status": 200}), answer.text
        return self.entry(media_id)

    def start(self, items, kind="images", **envelope):
        answer = self.project.request(
            "POST", f"{API}/import/{kind}", json={"systemName": "test", kind: items, **envelope}
        )
        assert answer.status_code == 200, answer.text
        return answer.json()["id"]

    def status(self, job_id, kind="images", query=""):
        return self.project.read(f"/import/{kind}/status?id={job_id}{query}")

    def run(self, items, kind="images", **envelope):
        job_id = self.start(items, kind, **envelope)
        self.project.world.drain("media_queue")
        return self.status(job_id, kind)


def visit(url, query="", headers=None):
    """As a browser does, with no token."""
    assert url.startswith(f"{BASE}/media/")
    return answer_to(gateway_event("GET", url.removeprefix(BASE) + query, headers=headers))
