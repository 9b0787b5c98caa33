from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import ANY, OBJECT, TEXT, list_of, map_of, named, record, response
from copydesk.services.projects import designs

routes = Routes("", "Project")

_COMPONENT = record(
    {"name": TEXT, "html": TEXT, "directives": map_of(OBJECT)},
    dict.fromkeys(("label", "description", "iconUrl", "properties", "allowedParents", "excludeFromTextCount"), ANY),
)
_DESIGN = named(
    "ProjectDesign",
    record(
        {
            "name": TEXT,
            "version": TEXT,
            "assets": OBJECT,
            "defaultComponents": OBJECT,
            "groups": list_of(OBJECT),
            "componentProperties": map_of(OBJECT),
            "imageRatios": map_of(OBJECT),
            "metadata": list_of(OBJECT),
            "components": list_of(_COMPONENT),
        },
        dict.fromkeys(("label", "author", "description", "prefilledComponents"), ANY),
    ),
)
_A_DESIGN = {200: response("The design.", _DESIGN)}


@routes.add("GET", "/api/<apiVersion>/design", Scope.READ, responses=_A_DESIGN)
def get_design(request: Request) -> Reply:
    """Read the project's design: its components with their templates."""
    return json_reply(designs.design(request.project))


@routes.add("GET", "/api/<apiVersion>/design/<designVersion>", Scope.READ, responses=_A_DESIGN)
def get_design_version(request: Request) -> Reply:
    """Read one version of the project's design."""
    return json_reply(designs.design(request.project, version=request.params["designVersion"]))


@routes.add("GET", "/designs/<designName>/<designVersion>", Scope.READ, responses=_A_DESIGN)
def get_named_design(request: Request) -> Reply:
    """Read one of the project's designs by its name and version."""
    return json_reply(designs.design(request.project, request.params["designName"], request.params["designVersion"]))


@routes.add(
    "GET",
    "/designs/<designName>",
    Scope.READ,
    responses={200: response("Its versions, oldest first.", record({"versions": list_of(TEXT)}))},
)
def list_design_versions(request: Request) -> Reply:
    """List the versions of one of the project's designs."""
    return json_reply({"versions": designs.versions(request.project, request.params["designName"])})
