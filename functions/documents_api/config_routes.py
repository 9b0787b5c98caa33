from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.services.projects import configs

routes = Routes("/api/<apiVersion>")


@routes.add("GET", "/health")
def health(_request: Request) -> Reply:
    """See that the API answers."""
    return json_reply({"status": "ok"})


@routes.add("GET", "/projectConfig", Scope.READ, Scope.CONFIG_WRITE)
def get_project_config(request: Request) -> Reply:
    """Read the project's config. Its secrets are shown only to a token that may publish it."""
    return json_reply(configs.read(request.project, with_secrets=Scope.CONFIG_WRITE in request.caller.scopes))


@routes.add("POST", "/projectConfig", Scope.CONFIG_WRITE)
def publish_project_config(request: Request, body: configs.ConfigRequest) -> Reply:
    """Publish a config or, with `plan`, see what it would change."""
    return json_reply(configs.publish(request.project, body))
