"""Trying deliveries, so that a slow or dead receiver holds up no one else.

First tries have a queue of their own and little time. Whatever fails there, or is for a receiver that was slow just
now, goes to the retry queue, where tries are patient and further and further apart.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto

from copydesk import clock, settings, telemetry
from copydesk.domain.instants import Instant, plus_seconds
from copydesk.domain.notifications.deliveries import Delivery
from copydesk.services import outgoing
from copydesk.storage import queues
from copydesk.storage.notifications import unresponsive_receivers
from copydesk.telemetry import logger

FIRST_TRY_SECONDS = 3.0
RETRY_SECONDS = 15.0
# An answer that takes longer makes a receiver slow. One lost packet, which costs a second, doesn't.
_PROMPT_SECONDS = 2.0
_SLOW_FOR_SECONDS = 120
# How often an unresponsive receiver is tried.
_TURN_SECONDS = 30
_FIRST_PAUSE_SECONDS = 2
_LONGEST_PAUSE_SECONDS = 4 * 3600

# Until when each slow receiver gets no first tries. It is the process's own, so that prompt receivers cost no reads.
_slow: dict[str, Instant] = {}


class Outcome(Enum):
    DELIVERED = auto()
    REFUSED = auto()
    FAILED = auto()
    NOT_TRIED = auto()


@dataclass(frozen=True)
class Try:
    delivery: Delivery
    outcome: Outcome
    was_slow: bool = False

    @property
    def needs_another(self) -> bool:
        return self.outcome in {Outcome.FAILED, Outcome.NOT_TRIED}

    @property
    def timed_out(self) -> bool:
        return self.was_slow and self.outcome is Outcome.FAILED


def try_first(deliveries: Sequence[Delivery]) -> list[Delivery]:
    """Returns those that are neither dealt with nor in the retry queue."""
    for receiver in [receiver for receiver, until in _slow.items() if until <= clock.now()]:
        del _slow[receiver]
    sequences = defaultdict[tuple[str, str], list[Delivery]](list)
    for delivery in deliveries:
        sequences[delivery.receiver, delivery.subject].append(delivery)
    with ThreadPoolExecutor(max(len(sequences), 1)) as pool:
        tries = [one for tried in pool.map(_try_in_order, sequences.values()) for one in tried]
    _record_outcomes(tries)
    unsent = [one for one in tries if one.needs_another]
    with _logging_failure("queue webhooks for retry"):
        queues.send(settings.current().webhook_retry_queue, map(_retry_message, unsent))
        unsent.clear()
    return [one.delivery for one in unsent]


def try_again(deliveries: Sequence[Delivery]) -> list[Delivery]:
    """Returns those that need yet another try. Waiting for an unresponsive receiver's turn counts as a failed try."""
    turns = unresponsive_receivers.next_turns(delivery.receiver for delivery in deliveries)
    barred = {name for name, turn in turns.items() if not unresponsive_receivers.take_turn(name, turn, _TURN_SECONDS)}

    def try_patiently(delivery: Delivery) -> Try:
        return Try(delivery, Outcome.NOT_TRIED) if delivery.receiver in barred else _try(delivery, RETRY_SECONDS)

    with ThreadPoolExecutor(max(len(deliveries), 1)) as pool:
        tries = list(pool.map(try_patiently, deliveries))
    _record_outcomes([one for one in tries if one.delivery.receiver not in barred], set(turns))
    return [one.delivery for one in tries if one.needs_another]


def pause_after(retries: int) -> int:
    """Seconds until the next retry. The retry queue's redrive policy says how many there are."""
    return min(_FIRST_PAUSE_SECONDS << retries, _LONGEST_PAUSE_SECONDS)


def _retry_message(first: Try) -> queues.Message:
    return queues.Message(first.delivery.as_json(), _FIRST_PAUSE_SECONDS if first.outcome is Outcome.FAILED else 0)


def _try_in_order(deliveries: Sequence[Delivery]) -> list[Try]:
    """One receiver's news of one document, which shouldn't race each other."""
    tries = []
    began = time.monotonic()
    for delivery in deliveries:
        must_wait = delivery.receiver in _slow or time.monotonic() - began > FIRST_TRY_SECONDS
        tries.append(Try(delivery, Outcome.NOT_TRIED) if must_wait else _try(delivery, FIRST_TRY_SECONDS))
    return tries


def _try(delivery: Delivery, seconds: float) -> Try:
    began = time.monotonic()
    try:
        status = outgoing.post(delivery.url, delivery.body.encode(), delivery.headers, seconds)
        outcome, cause = Outcome.DELIVERED if 200 <= status < 300 else Outcome.FAILED, f"status {status}"
    except outgoing.NotPublic:
        outcome, cause = Outcome.REFUSED, "not a public address"
    except outgoing.Unreachable as error:
        outcome, cause = Outcome.FAILED, str(error)
    if outcome is not Outcome.DELIVERED:
        logger.warning(
            f"webhook {outcome.name.lower()}",
            project=delivery.project,
            subject=delivery.subject,
            delivery_id=delivery.id,
            cause=cause,
        )
    was_slow = time.monotonic() - began > _PROMPT_SECONDS
    if was_slow:
        _slow[delivery.receiver] = plus_seconds(clock.now(), _SLOW_FOR_SECONDS)
    return Try(delivery, outcome, was_slow)


def _record_outcomes(tries: Sequence[Try], known_unresponsive: Set[str] = frozenset()) -> None:
    outcomes = [one.outcome for one in tries]
    telemetry.count(WebhooksFailed=outcomes.count(Outcome.FAILED), WebhooksRefused=outcomes.count(Outcome.REFUSED))
    silent = {one.delivery.receiver for one in tries if one.timed_out}
    answering = {one.delivery.receiver for one in tries if not one.timed_out}
    with _logging_failure("note a receiver's state"):
        for receiver in silent - known_unresponsive:
            unresponsive_receivers.add(receiver)
        for receiver in answering & known_unresponsive:
            unresponsive_receivers.clear(receiver)


@contextmanager
def _logging_failure(what: str) -> Iterator[None]:
    """For what comes after the tries: to raise then would bring back the delivered ones too."""
    try:
        yield
    except Exception as error:  # noqa: BLE001
        logger.warning(f"failed to {what}", error=type(error).__name__)
