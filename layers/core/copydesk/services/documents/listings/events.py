"""Publication events, by id."""

from copydesk.domain.documents.queries import EventsQuery
from copydesk.domain.paging import Page
from copydesk.services.projects.projects import Project
from copydesk.storage.notifications.events.searching import EventLog


def publication_events(project: Project, query: EventsQuery) -> Page:
    """A page is short only when no more events match, so it needs no cursor: a client goes on from its last id."""
    log = EventLog(project.name)
    starts, stops = [query.id_range.start, query.after + 1], [query.id_range.stop]
    for bounds, moment, inclusive in (
        (starts, query.created_gte, True),
        (starts, query.created_gt, False),
        (stops, query.created_lt, True),
        (stops, query.created_lte, False),
    ):
        if moment:
            bounds.append(log.first_id_from(moment, inclusive=inclusive))
    events = log.find(range(max(starts), min(stops)), query.wants_types, reverse=query.reverse, limit=query.limit)
    return Page([event.as_json(project.id) for event in events])
