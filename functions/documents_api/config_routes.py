from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import one_of, record, response
from copydesk.services.projects import configs
from documents_api.schemas.projects import CONFIG_RESULT, PROJECT_CONFIG

routes = Routes("/api/<apiVersion>", "Project")

_READERS = (Scope.READ, Scope.CONFIG_READ, Scope.CONFIG_WRITE)
_CONFIG = {200: response("The config.", PROJECT_CONFIG)}
_RESULT = {200: response("What changed or, with `ok: false`, why nothing did.", CONFIG_RESULT)}


@routes.add("GET", "/health", responses={200: response("It answers.", record({"status": one_of(["ok"])}))})
def health(_request: Request) -> Reply:
    """See that the API answers."""
    return json_reply({"status": "ok"})


@routes.add("GET", "/projectConfig", *_READERS, responses=_CONFIG)
def get_project_config(request: Request) -> Reply:
    """Read the project's config. Its secrets are shown only to a token that may publish it."""
    return json_reply(configs.read(request.project, with_secrets=Scope.CONFIG_WRITE in request.caller.scopes))


@routes.add("POST", "/projectConfig", Scope.CONFIG_WRITE, responses=_RESULT)
def publish_project_config(request: Request, body: configs.ConfigRequest) -> Reply:
    """Publish a config or, with `plan`, see what it would change."""
    return json_reply(configs.publish(request.project, body))


@routes.add("GET", "/channelConfig", *_READERS, responses=_CONFIG)
def get_channel_config(request: Request) -> Reply:
    """Read the project's config, at its older address."""
    return get_project_config(request)


@routes.add("POST", "/channelConfig", Scope.CONFIG_WRITE, responses=_RESULT)
def publish_channel_config(request: Request, body: configs.ConfigRequest) -> Reply:
    """Publish a config, at its older address."""
    return publish_project_config(request, body)
