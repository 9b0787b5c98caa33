"""The files API through any client that has `request(method, url, json=, content=, headers=)`."""

import hashlib
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, urlencode

BOUNDARY = "a-boundary-1234"
MULTIPART = {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"}
UNKNOWN = "0b7e6a52-5d0e-4f6b-9c53-1f2e3d4c5b6a"


def sha(data):
    return hashlib.sha224(data).hexdigest()


def form(filename=None, **parts):
    """A multipart body, as `request`'s arguments."""
    named = f'; filename="{filename}"' if filename else ""
    body = b"".join(
        f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="{name}"{named}\r\n\r\n'.encode() + data + b"\r\n"
        for name, data in parts.items()
    )
    return {"content": body + f"--{BOUNDARY}--\r\n".encode(), "headers": MULTIPART}


def import_url(external_id="doc", type_name="text", **query):
    return f"/task/import/documents/{quote(external_id, safe='')}/{type_name}?{urlencode(query)}"


@dataclass
class Files:
    client: Any

    def call(self, method, url, status=200, **arguments):
        answer = self.client.request(method, url, **arguments)
        assert answer.status_code == status, answer.text[:500]
        return answer

    def get(self, url):
        return self.call("GET", url).json()

    def status(self, url, method="GET", **arguments):
        return self.client.request(method, url, **arguments).status_code

    def send(self, data, external_id="doc", type_name="text", filename=None, **query):
        return self.client.request("POST", import_url(external_id, type_name, **query), **form(filename, contents=data))

    def add(self, data, external_id="doc", type_name="text", **options):
        """Imports a version that has to be new, and returns the answer's body."""
        answer = self.send(data, external_id, type_name, allowNewDocument=True, **options)
        assert answer.status_code == 201, answer.text
        return answer.json()

    def document(self, external_id):
        return self.call("POST", "/rest/documents", 201, json={"externalId": external_id}).json()

    def latest(self, external_id="doc", type_name="text"):
        return self.call("GET", f"/task/find/{quote(external_id, safe='')}/file/contents?type={type_name}").content

    def version_shas(self, file_id):
        """The versions' SHAs, oldest first."""
        page = self.get(f"/rest/files/{file_id}/versions?limit=1000")
        assert page["total"] == len(page["items"])
        return [version["contentsSha"] for version in reversed(page["items"])]
