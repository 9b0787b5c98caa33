"""A project's sitemaps."""

from itertools import islice

from copydesk.domain.documents.routing import sitemaps
from copydesk.domain.documents.routing.sitemaps import EntriesQuery, IndexQuery
from copydesk.services.projects.projects import Project
from copydesk.storage.documents import sitemap_months
from copydesk.storage.notifications.events.searching import EventLog


def index(project: Project, query: IndexQuery) -> str:
    return sitemaps.index_xml(sitemap_months.read(project.name, _content_types(project, query)), query)


def entries(project: Project, query: EntriesQuery) -> str:
    """A page that the index doesn't name is empty."""
    name, number = query.date
    month = sitemap_months.read(project.name, _content_types(project, query), name).get(name)
    ids = next(islice(sitemaps.pages(month, query), number - 1, None), []) if month else []
    return sitemaps.entries_xml(sitemap_months.public_addresses(project.name, ids, name), query)


def _content_types(project: Project, query: IndexQuery) -> list[str]:
    # Documents keep their paths when the config drops their type. The event log has met all types.
    known = {*project.config.content_types, *(content_type for content_type, _ in EventLog(project.name).types)}
    return sorted(known.intersection(query.content_types or known))
