"""Whether the table and the store bucket answer."""

from collections.abc import Callable

from botocore.exceptions import BotoCoreError, ClientError

from copydesk import settings
from copydesk.storage import aws, table
from copydesk.storage.items import Item, Key
from copydesk.telemetry import logger


def check() -> dict[str, bool]:
    """By component. Each takes one small read, of nothing that belongs to a project."""
    return {
        "table": _succeeds(lambda: table.get(Key(Item, "#health", "health"))),
        "bucket": _succeeds(lambda: aws.s3().head_bucket(Bucket=settings.current().bucket)),
    }


def _succeeds(call: Callable[[], object]) -> bool:
    try:
        call()
    except (BotoCoreError, ClientError) as error:
        logger.warning("health check failed", error=type(error).__name__)
        return False
    return True
