"""Whether the table and the store bucket answer."""

from collections.abc import Callable

from botocore.exceptions import BotoCoreError, ClientError

from copydesk import clock, settings
from copydesk.domain.errors import Busy
from copydesk.storage import aws, table
from copydesk.storage.items import Item, Key
from copydesk.telemetry import logger

# For each component, so that one that hangs leaves time to ask the other.
_SECONDS = 5


def check() -> dict[str, bool]:
    """By component. Each takes one small read, of nothing that belongs to a project."""
    return {
        "table": _succeeds(lambda: table.get(Key(Item, "#health", "health"))),
        "bucket": _succeeds(lambda: aws.s3().head_bucket(Bucket=settings.current().bucket)),
    }


def _succeeds(call: Callable[[], object]) -> bool:
    try:
        with clock.deadline(_SECONDS):
            call()
    except (BotoCoreError, ClientError, Busy) as error:
        logger.warning("health check failed", error=type(error).__name__)
        return False
    return True
