from copydesk import __version__
from copydesk.domain.files import limits
from copydesk.domain.search.file_formats import INDEXER_NAME
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import OBJECT, TEXT, list_of, record, response

routes = Routes("", "Project")

_ABOUT = record(
    {"version": record({"tag": TEXT, "commit": TEXT}), "contentDecompressionLimit": TEXT, "indexers": list_of(OBJECT)}
)


@routes.add("GET", "/", responses={200: response("The release.", _ABOUT)})
def about(_request: Request) -> Reply:
    """See which release answers, and how far a gzipped upload may inflate."""
    return json_reply(
        {
            "version": {"tag": __version__, "commit": ""},
            "contentDecompressionLimit": f"{limits.INFLATED_BYTES // 1024}kB",
            "indexers": [{"name": INDEXER_NAME}],
        }
    )
