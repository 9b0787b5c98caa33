"""Works on a stack's table directly, through the layer's own services: for what has no HTTP route."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import boto3
from botocore.exceptions import BotoCoreError, ClientError

from copydesk import settings
from copydesk.domain.errors import Conflict, CopydeskError
from copydesk.domain.projects.scopes import Scope
from copydesk.services.projects import projects, tokens
from copydesk_cli.errors import CliError
from copydesk_cli.local import aws
from copydesk_cli.local.folder import DEFAULT_FOLDER, DataFolder


def create_project(name: str, *, with_file_types: bool = True) -> str:
    """Returns its token, which has every scope."""
    projects.create_project(name, with_file_types=with_file_types)
    return tokens.issue_token(name, list(Scope)).token


def ensure_project(name: str) -> str:
    """A new token with every scope, for a project that may exist already."""
    with suppress(Conflict):
        projects.create_project(name)
    return tokens.issue_token(name, list(Scope)).token


@contextmanager
def storage(data: Path | None, stack: str | None, region: str | None) -> Iterator[None]:
    """The table that a command's options name. What goes wrong in it ends the command with one line."""
    if data and stack:
        raise CliError("Give --data for the local stack or --stack for a deployed one, not both")
    try:
        with _deployed_storage(stack, region) if stack else _running_storage(DataFolder(data or DEFAULT_FOLDER)):
            yield
    except CopydeskError as error:
        raise CliError(str(error)) from error
    except (BotoCoreError, ClientError) as error:
        raise CliError(f"AWS: {error}") from error


@contextmanager
def local_storage(endpoint: str, table: str, bucket: str) -> Iterator[None]:
    local = settings.Settings(
        table=table, bucket=bucket, aws_endpoint=endpoint, region=aws.REGION, credentials=aws.CREDENTIALS
    )
    with aws.isolated():
        settings.use(local)
        yield


@contextmanager
def _running_storage(folder: DataFolder) -> Iterator[None]:
    connection = folder.read_connection()
    if connection is None:
        raise CliError(
            f"No local stack is running on {folder.path}: start `copydesk serve`, or name a deployed one with --stack"
        )
    with local_storage(connection["awsEndpoint"], connection["table"], connection["storeBucket"]):
        yield


@contextmanager
def _deployed_storage(name: str, region: str | None) -> Iterator[None]:
    # botocore reads AWS_DEFAULT_REGION alone, while the AWS and SAM command lines read AWS_REGION first.
    cloudformation = boto3.Session(region_name=region or os.environ.get("AWS_REGION")).client("cloudformation")
    (stack,) = cloudformation.describe_stacks(StackName=name)["Stacks"]
    outputs = aws.outputs_of(stack)
    if not {"TableName", "StoreBucketName"} <= outputs.keys():
        raise CliError(f"{name} is not a deployed Copydesk stack: it has no TableName and StoreBucketName outputs")
    settings.use(
        settings.Settings(
            table=outputs["TableName"], bucket=outputs["StoreBucketName"], region=cloudformation.meta.region_name
        )
    )
    yield
