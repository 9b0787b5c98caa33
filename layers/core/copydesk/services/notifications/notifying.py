"""Telling the world what has been written. Each function may be given the same news again, and then repeats itself."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial

from copydesk import settings
from copydesk.domain.documents.document import Document
from copydesk.domain.errors import DocumentNotFound
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.events import MediaChange
from copydesk.domain.notifications import webhooks
from copydesk.domain.notifications.deliveries import Delivery, delivery_id
from copydesk.domain.notifications.transitions import Transition
from copydesk.domain.projects.config.schema import Webhook
from copydesk.services.imports.drops.results import write_job_result
from copydesk.services.projects.projects import Project, get_project
from copydesk.storage import queues
from copydesk.storage.documents import revisions
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.notifications.events import appending
from copydesk.telemetry import logger


def announce(
    changes: Iterable[Transition], finished_jobs: Sequence[JobItem], media: Sequence[MediaChange] = ()
) -> None:
    """Webhooks are queued last: a receiver finds the event that it is told of, and few failures repeat a webhook."""
    by_project = defaultdict[str, list[Transition]](list)
    for change in changes:
        by_project[change.document.project].append(change)
    deliveries = [delivery for name, of_project in by_project.items() for delivery in _record(name, of_project)]
    for project in map(get_project, dict.fromkeys(change.entry.project for change in media)):
        of_project = (change for change in media if change.entry.project == project.name)
        deliveries += webhooks.media_deliveries(_usable_webhooks(project), of_project, project.id)
    for job in finished_jobs:
        if job.result_key:
            write_job_result(job)
        if job.webhook:
            deliveries.append(_job_delivery(job))
    queues.send(settings.current().webhook_queue, (queues.Message(delivery.as_json()) for delivery in deliveries))


def _record(name: str, changes: Sequence[Transition]) -> Iterator[Delivery]:
    """Stores one project's publication events, and yields its webhooks."""
    events = appending.append(name, (change.occurrence for change in changes if change.occurrence))
    project = get_project(name)
    usable = _usable_webhooks(project)
    for change in changes:
        event = events[change.key].as_json(project.id) if change.occurrence else None
        metadata_at = cache(partial(_metadata_at, change.document))
        yield from webhooks.deliveries(usable, change, project.id, event, metadata_at)


def _metadata_at(document: Document, body_version: int) -> JsonObject | None:
    try:
        return revisions.body(document, body_version).metadata
    except DocumentNotFound:
        return None


def _usable_webhooks(project: Project) -> list[Webhook]:
    active = webhooks.active(project.config.settings.webhooks)
    usable = list(filter(webhooks.has_usable_secret, active))
    if unusable := len(active) - len(usable):
        logger.warning("webhooks not sent, as their secret is no string", project=project.name, count=unusable)
    return usable


def _job_delivery(job: JobItem) -> Delivery:
    payload = {
        "source": f"livingdocs-{(job.media_kind or 'document').removesuffix('s')}-import",
        "id": job.job_id,
        "state": job.state,
        "overview": job.overview,
        "context": job.context or {},
        "deliveryId": delivery_id(job.project, job.job_id),
    }
    return Delivery.of(payload, project=job.project, subject=job.job_id, url=job.webhook)
