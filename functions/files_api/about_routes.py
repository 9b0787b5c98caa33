import re
from http import HTTPStatus

from copydesk import __version__
from copydesk.domain.files import limits
from copydesk.domain.search.file_formats import INDEXER_NAME
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import OBJECT, TEXT, list_of, record, response

routes = Routes("", "Project")

_ABOUT = record(
    {"version": record({"tag": TEXT, "commit": TEXT}), "contentDecompressionLimit": TEXT, "indexers": list_of(OBJECT)}
)
_TO_CONSOLE = response("A browser that asks for HTML is sent to the console.", headers={"Location": "The console."})


@routes.add("GET", "/", responses={200: response("The release.", _ABOUT), 302: _TO_CONSOLE})
def about(request: Request) -> Reply:
    """See which release answers, and how far a gzipped upload may inflate."""
    if _is_from_a_browser(request):
        # A relative address holds behind any proxy, but from `/live` it would leave the stage.
        root = "." if request.full_path.endswith("/") else request.base_url
        return empty_reply(HTTPStatus.FOUND, {"Location": f"{root}/console/", "Vary": "Accept"})
    return json_reply(
        {
            "version": {"tag": __version__, "commit": ""},
            "contentDecompressionLimit": f"{limits.INFLATED_BYTES // 1024}kB",
            "indexers": [{"name": INDEXER_NAME}],
        },
        headers={"Vary": "Accept"},
    )


def _is_from_a_browser(request: Request) -> bool:
    """Java's HTTP client asks for HTML unless it is told otherwise."""
    asks_for_html_first = re.match(r"text/html\s*(,|$)", request.header("Accept").lower()) is not None
    return asks_for_html_first and not request.header("User-Agent").startswith("Java")
