from copydesk.domain.documents.routing.sitemaps import EntriesQuery, IndexQuery
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import TEXT, response
from copydesk.services.documents import sitemaps

routes = Routes("/api/<apiVersion>/sitemaps", "Publications")

_XML = "application/xml"


@routes.add("GET", "/index", Scope.READ, responses={200: response("A `<sitemapindex>`.", TEXT, media_type=_XML)})
def get_sitemap_index(request: Request, query: IndexQuery) -> Reply:
    """List the sitemaps: one or more for each month in which documents were first published."""
    return reply(sitemaps.index(request.project, query).encode(), _XML)


@routes.add("GET", "/entries", Scope.READ, responses={200: response("A `<urlset>`.", TEXT, media_type=_XML)})
def get_sitemap_entries(request: Request, query: EntriesQuery) -> Reply:
    """Read one of the sitemaps."""
    return reply(sitemaps.entries(request.project, query).encode(), _XML)
