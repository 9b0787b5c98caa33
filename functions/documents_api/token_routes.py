from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import TEXT, list_of, one_of, record, response

routes = Routes("/api/<apiVersion>", "Project")

_TOKEN = record({"id": TEXT, "project": TEXT, "scopes": list_of(one_of(Scope))})


@routes.add("GET", "/token", *Scope, responses={200: response("The token, without its secret.", _TOKEN)})
def get_token(request: Request) -> Reply:
    """See which project the request's token belongs to, and all the scopes that it grants."""
    caller = request.caller
    return json_reply({"id": caller.token_id, "project": caller.project.name, "scopes": sorted(caller.scopes)})
