"""The process's AWS clients: one for each service, made on first use."""

import threading
from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from botocore.config import Config
from botocore.exceptions import ClientError, ConnectionError, HTTPClientError, IncompleteReadError  # noqa: A004
from botocore.session import Session

from copydesk import __version__, clock, settings
from copydesk.domain.errors import Busy
from copydesk.storage import item_json

if TYPE_CHECKING:
    from types_boto3_dynamodb import DynamoDBClient
    from types_boto3_lambda import LambdaClient
    from types_boto3_s3 import S3Client
    from types_boto3_sqs import SQSClient

T = TypeVar("T")

_CONFIG = Config(
    connect_timeout=2,
    read_timeout=6,
    retries={"mode": "standard", "total_max_attempts": 4},
    max_pool_connections=32,
    tcp_keepalive=True,
    # The service checks them anyway, and a transaction of 100 actions is slow to walk.
    parameter_validation=False,
    # The SDK would put a long one together for each call.
    user_agent=f"copydesk/{__version__}",
)
_THROTTLING = {
    "ProvisionedThroughputExceededException",
    "RequestLimitExceeded",
    "RequestThrottled",
    "RequestTimeout",
    "SlowDown",
    "Throttling",
    "ThrottlingException",
    "TooManyRequestsException",
    "TransactionConflictException",
}
_making_client = threading.Lock()


def dynamodb() -> "DynamoDBClient":
    return cast("DynamoDBClient", _client("dynamodb"))


def lambda_() -> "LambdaClient":
    return cast("LambdaClient", _client("lambda"))


def s3() -> "S3Client":
    return cast("S3Client", _client("s3"))


def sqs() -> "SQSClient":
    return cast("SQSClient", _client("sqs"))


def error_code(error: ClientError) -> str:
    return error.response.get("Error", {}).get("Code", "")


def despite_throttling(call: Callable[[], T]) -> T:
    """The SDK's own retries end within a few seconds, and a table that is growing throttles for longer."""
    tries = clock.Tries("reach the table", patience=8)
    while tries.another():
        try:
            return call()
        except ClientError as error:
            if error_code(error) not in _THROTTLING:
                raise


def is_transient(error: BaseException) -> bool:
    """Whether an AWS call failed in a way that a later try may not."""
    if isinstance(error, ClientError):
        status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 0)
        return status >= 500 or status == 429 or error_code(error) in _THROTTLING
    return isinstance(error, ConnectionError | HTTPClientError | IncompleteReadError)


def _client(service: str) -> Any:
    current = settings.current()
    with _making_client:
        return _make_client(service, current.aws_endpoint, current.region, current.credentials)


@cache
def _session(credentials: tuple[str, str] | None) -> Any:
    # boto3 makes the same clients, and importing it would add 30 ms to every cold start.
    session = Session()
    if credentials:
        session.set_credentials(*credentials)
    return session


@cache
def _make_client(service: str, endpoint: str | None, region: str | None, credentials: tuple[str, str] | None) -> Any:
    config = _CONFIG
    if service == "s3":
        style: Any = {"addressing_style": "path" if endpoint else "virtual"}
        config = config.merge(Config(signature_version="s3v4", s3=style, read_timeout=20))
    elif service == "lambda":
        # A function may take nearly all the time that the gateway allows, which leaves none for a second try.
        config = config.merge(Config(read_timeout=27, retries={"mode": "standard", "total_max_attempts": 1}))
    client = _session(credentials).create_client(service, region_name=region, endpoint_url=endpoint, config=config)
    client.meta.events.register("request-created", partial(_keep_to_deadline, client.meta.config.read_timeout))
    if service == "dynamodb":
        item_json.use_in(client)
    return client


def _keep_to_deadline(read_timeout: float, request: Any, **_: object) -> None:
    """The SDK calls this before each attempt, its own retries included."""
    left = clock.seconds_left()
    if left <= 0:
        raise Busy("The service is slow to answer: try again shortly")
    if left < read_timeout:
        request.context["read_timeout"] = left
