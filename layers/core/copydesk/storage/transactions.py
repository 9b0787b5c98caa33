"""Writing to the table. Storage modules make the writes, and a service commits those that belong together."""

import uuid
from functools import partial
from typing import Any, TypeAlias

from botocore.exceptions import ClientError

from copydesk import clock
from copydesk.storage import aws

# One action of a transaction. Only storage modules make one or look inside it.
Write: TypeAlias = dict[str, Any]

# How many writes one transaction can hold.
MOST_WRITES = 100
_WORTH_RETRYING = {"TransactionConflict", "ThrottlingError", "ProvisionedThroughputExceeded"}


class ConditionFailed(Exception):
    """A transaction wrote nothing, as the writes at `positions` found the table changed."""

    def __init__(self, positions: list[int]) -> None:
        super().__init__(f"The conditions of writes {positions} failed")
        self.positions = positions


def commit(*writes: Write) -> None:
    """Applies all the writes or none, or raises `ConditionFailed`.

    Even one conditional write goes this way. A transaction has a token, so a retry after a lost answer succeeds
    again; a plain write would fail its own condition.
    """
    token = str(uuid.uuid4())
    actions: Any = list(writes)
    send = partial(aws.dynamodb().transact_write_items, TransactItems=actions, ClientRequestToken=token)
    tries = clock.Tries("write to the table", patience=8)
    while tries.another():
        try:
            aws.despite_throttling(send)
        except ClientError as error:
            codes = [reason.get("Code") for reason in error.response.get("CancellationReasons", [])]
            if failed := [position for position, code in enumerate(codes) if code == "ConditionalCheckFailed"]:
                raise ConditionFailed(failed) from None
            if _WORTH_RETRYING.isdisjoint(codes) and aws.error_code(error) != "TransactionInProgressException":
                raise
        else:
            return


def try_commit(*writes: Write) -> bool:
    """Like `commit`, for a caller that only needs to know whether it lost a race."""
    try:
        commit(*writes)
    except ConditionFailed:
        return False
    return True


def commit_in_parts(writes: list[Write]) -> None:
    """For any number of writes that need not succeed together. They are applied in order."""
    for start in range(0, len(writes), MOST_WRITES):
        commit(*writes[start : start + MOST_WRITES])
