from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import one_of, record, response
from copydesk.services.projects import configs
from documents_api.schemas.projects import CONFIG_RESULT, PROJECT_CONFIG

routes = Routes("/api/<apiVersion>", "Project")


@routes.add("GET", "/health", responses={200: response("It answers.", record({"status": one_of(["ok"])}))})
def health(_request: Request) -> Reply:
    """See that the API answers."""
    return json_reply({"status": "ok"})


@routes.add(
    "GET", "/projectConfig", Scope.READ, Scope.CONFIG_WRITE, responses={200: response("The config.", PROJECT_CONFIG)}
)
def get_project_config(request: Request) -> Reply:
    """Read the project's config. Its secrets are shown only to a token that may publish it."""
    return json_reply(configs.read(request.project, with_secrets=Scope.CONFIG_WRITE in request.caller.scopes))


@routes.add(
    "POST",
    "/projectConfig",
    Scope.CONFIG_WRITE,
    responses={200: response("What changed or, with `ok: false`, why nothing did.", CONFIG_RESULT)},
)
def publish_project_config(request: Request, body: configs.ConfigRequest) -> Reply:
    """Publish a config or, with `plan`, see what it would change."""
    return json_reply(configs.publish(request.project, body))
