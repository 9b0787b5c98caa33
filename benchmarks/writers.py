"""Clients that write until their stack is killed, note what it acknowledged, and check that later."""

import hashlib
import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from benchmarks import driver
from copydesk.domain.json_values import JsonObject, dump_json
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local import aws

_BATCH = 100
_MOST_WAITING_JOBS = 5


class Writer:
    """A write whose answer never came is sent again after the restart, as a careful client would."""

    acknowledged = 0

    def write(self, api: Api, connection: Any) -> None:
        raise NotImplementedError

    def check(self, api: Api, stored: Counter[str]) -> None:
        """`stored` counts the documents by external id."""
        raise NotImplementedError


class Importer(Writer):
    def __init__(self, entries: Iterator[JsonObject], webhook: str) -> None:
        self.jobs: list[str] = []
        self._entries = entries
        self._webhook = webhook
        self._batch = list(islice(entries, _BATCH))
        self._ids: list[str] = []

    def write(self, api: Api, connection: Any) -> None:
        body = {"systemName": "benchmark", "webhook": self._webhook, "documents": self._batch}
        self.jobs += driver.post_all(api, [dump_json(body)])
        self._ids += [entry["id"] for entry in self._batch]
        self._batch = list(islice(self._entries, _BATCH))
        self.acknowledged += 1
        # Without a wait, the backlog could grow faster than the stack works it off.
        time.sleep(0.2)
        while (
            len(self.jobs) > _MOST_WAITING_JOBS and not driver.status(api, self.jobs[-_MOST_WAITING_JOBS])["finished"]
        ):
            time.sleep(0.2)

    def check(self, api: Api, stored: Counter[str]) -> None:
        driver.expect({stored[name] for name in self._ids}, {1}, "Copies of each imported document")


class Dropper(Writer):
    def write(self, api: Api, connection: Any) -> None:
        name = f"dropped-{self.acknowledged}"
        entry = {"id": name, "checksum": "1", "title": name, "contentType": "article", "flags": {"autoPublish": True}}
        s3 = aws.client("s3", connection["awsEndpoint"], attempts=1)
        s3.put_object(
            Bucket=connection["dropBucket"], Key=f"incoming/default/documents/drops/{name}.jsonl", Body=dump_json(entry)
        )
        self.acknowledged += 1
        time.sleep(0.3)

    def check(self, api: Api, stored: Counter[str]) -> None:
        copies = {stored[f"dropped-{number}"] for number in range(self.acknowledged)}
        driver.expect(copies, {1}, "Copies of each dropped document")


class Editor(Writer):
    def __init__(self) -> None:
        self._path = ""
        self._titles: dict[int, str] = {}

    def write(self, api: Api, connection: Any) -> None:
        if not self._path:
            entry = {"id": "edited", "checksum": "1", "title": "Edited", "contentType": "article"}
            (job,) = driver.post_all(api, driver.request_bodies([entry]))
            driver.wait_for(api, [job])
            self._path = f"{DOCUMENTS}/documents/{driver.status(api, job, logs=1)['logs'][0]['document_id']}"
        version = api.json("GET", f"{self._path}/latestDraft")["systemdata"]["version"]
        # The one edit that was under way at a kill may have been made too.
        driver.expect(version >= max(self._titles, default=1), True, "The draft has the last acknowledged edit")
        title = f"Edit {version + 1}"
        commands = [{"operation": "setTitle", "value": title}]
        api.request("PATCH", f"{self._path}/commands", json={"version": version, "commands": commands})
        self._titles[version + 1] = title
        self.acknowledged += 1

    def check(self, api: Api, stored: Counter[str]) -> None:
        draft = api.json("GET", f"{self._path}/latestDraft")["systemdata"]
        driver.expect(draft["title"], f"Edit {draft['version']}", "The title of the last version")
        driver.expect(draft["version"], max(self._titles), "The last version")


class Uploader(Writer):
    def __init__(self) -> None:
        self._versions: dict[str, str] = {}

    def write(self, api: Api, connection: Any) -> None:
        content = f"Version {self.acknowledged}\n".encode() * 1000
        path = f"/task/import/documents/file-{self.acknowledged // 5}/text?allowNewDocument=true"
        answer = api.json("POST", path, files={"contents": ("page.txt", content)})
        self._versions[answer["versionId"]] = hashlib.sha224(content).hexdigest()
        self.acknowledged += 1
        time.sleep(0.1)

    def check(self, api: Api, stored: Counter[str]) -> None:
        for version, sha in self._versions.items():
            content = api.request("GET", f"/rest/versions/{version}/contents").content
            driver.expect(hashlib.sha224(content).hexdigest(), sha, "A file's contents")
