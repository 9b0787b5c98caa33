"""The template, deployed to an emulator and served at a plain URL."""

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Self

import httpx

from copydesk.storage.backups import restores
from copydesk_cli import admin, output
from copydesk_cli.local import aws, ports
from copydesk_cli.local.deployment import Deployment, function_variables
from copydesk_cli.local.emulator import Emulator
from copydesk_cli.local.folder import DataFolder, write_private
from copydesk_cli.local.sources import Sources

DEFAULT_PROJECT = "default"
# No more than four lanes run at a time here, so further ones would only cost messages.
LOCAL_PARAMETERS = {"AllowLoopbackWebhooks": "true", "ImportLanes": "4"}


class LocalStack:
    """Use it as a context manager, or call `start` and `stop`.

    Without `data` it works in a temporary folder and saves nothing. Port 0 is any free port. `parameters` are the
    template's, and `sources` replaces the template or the code.
    """

    def __init__(
        self,
        data: Path | None = None,
        *,
        port: int = 0,
        aws_port: int = 0,
        parameters: Mapping[str, str] | None = None,
        sources: Sources | None = None,
    ) -> None:
        self._data = data
        self._port = port
        self._aws_port = aws_port
        self._parameters = LOCAL_PARAMETERS | dict(parameters or {})
        self._sources = sources or Sources.installed()
        self._held = ExitStack()
        self.url: str
        self.token: str
        self.outputs: dict[str, str]
        self.emulator: Emulator

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def aws_endpoint(self) -> str:
        return self.emulator.endpoint

    @property
    def folder(self) -> DataFolder:
        return self.emulator.folder

    @property
    def table(self) -> str:
        return self.outputs["TableName"]

    @property
    def store_bucket(self) -> str:
        return self.outputs["StoreBucketName"]

    @property
    def drop_bucket(self) -> str:
        return self.outputs["DropBucketName"]

    @property
    def connection(self) -> dict[str, str]:
        return {
            "url": self.url,
            "token": self.token,
            "project": DEFAULT_PROJECT,
            "awsEndpoint": self.aws_endpoint,
            "region": aws.REGION,
            "dropBucket": self.drop_bucket,
            "table": self.table,
            "storeBucket": self.store_bucket,
        }

    def start(self) -> Self:
        with ExitStack() as held:
            with ports.listen(self._port) as front:
                self.url = ports.url_of(front)
                self.emulator = Emulator(self._data, port=self._aws_port, front=front)
                self.emulator.launch()
                held.callback(self.emulator.stop)
            self._remove_connection_files()
            held.callback(self._remove_connection_files)
            deployment = Deployment(self._sources)
            self.emulator.wait_until_ready()
            addresses = {"PublicUrl": self.url, "AwsEndpoint": self.aws_endpoint}
            self.outputs = deployment.apply(self.emulator, addresses | self._parameters)
            self.token = self._default_token(deployment.stage)
            self.emulator.save()
            write_private(self.folder.sam_env_file, json.dumps(function_variables(self.emulator), indent=2))
            # The front holds requests back until it is opened, so whoever gets an answer finds the file too.
            write_private(self.folder.connection_file, json.dumps(self.connection, indent=2))
            self.emulator.open(self.outputs["ApiId"], deployment.stage)
            self._held = held.pop_all()
        return self

    def stop(self) -> None:
        self._held.close()

    def client(self, service: str) -> Any:
        """A boto3 client with every right."""
        return self.emulator.client(service)

    @contextmanager
    def storage(self) -> Iterator[None]:
        """Points the layer's services, in this process, at this stack's table and bucket."""
        with admin.local_storage(self.aws_endpoint, self.table, self.store_bucket):
            yield

    def create_project(self, name: str) -> str:
        """Returns its token, which has every scope."""
        with self.storage():
            return admin.create_project(name)

    def _default_token(self, stage: str) -> str:
        """The last run's token while it works, since users paste it into scripts."""
        file = self.folder.token_file
        token = file.read_text(encoding="utf-8").strip() if file.exists() else ""
        # On a first run too: it starts the function, which spares the user's first request the wait.
        address = f"{self.aws_endpoint}/_aws/execute-api/{self.outputs['ApiId']}/{stage}/api/v1/projectConfig"
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        answer = httpx.get(address, headers=headers, trust_env=False, verify=False, timeout=60)
        if not token or answer.status_code in (401, 403):
            with self.storage():
                # The stack has to start all the same, or the restore could never be finished.
                if restores.is_unfinished(DEFAULT_PROJECT):
                    output.warn(
                        f'Warning: Project "{DEFAULT_PROJECT}" is only partly restored, so its tokens don\'t work. '
                        "Run the restore again to finish it"
                    )
                    return token
                token = admin.ensure_project(DEFAULT_PROJECT)
            write_private(file, token)
        return token

    def _remove_connection_files(self) -> None:
        self.folder.connection_file.unlink(missing_ok=True)
        self.folder.sam_env_file.unlink(missing_ok=True)
