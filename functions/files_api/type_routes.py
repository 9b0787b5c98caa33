from http import HTTPStatus

from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import list_of, response
from copydesk.services.files import types
from copydesk.storage.files import types as stored_types
from files_api.links import location
from files_api.schemas import (
    FILE_TYPE,
    GONE,
    LOCATION,
    PATH_PARAMETERS,
)
from files_api.shapes import TypeBody, type_id_in_url

routes = Routes("/rest/types", "File types", PATH_PARAMETERS)


@routes.add("GET", "", Scope.DRAFTS_READ, responses={200: response("The types.", list_of(FILE_TYPE))})
def list_types(request: Request) -> Reply:
    """List the project's file types."""
    return json_reply([one.as_json() for one in stored_types.get(request.project.name).types])


@routes.add("POST", "", Scope.WRITE, responses={201: response("The new type.", FILE_TYPE, LOCATION)})
def create_type(request: Request, body: TypeBody) -> Reply:
    """Add a file type."""
    file_type = types.put(request.project.name, None, body.name, body.mimetype)
    return json_reply(file_type.as_json(), HTTPStatus.CREATED, location(request, f"types/{file_type.id}"))


@routes.add("GET", "/<typeId>", Scope.DRAFTS_READ, responses={200: response("The type.", FILE_TYPE)})
def get_type(request: Request) -> Reply:
    """Read a file type."""
    return json_reply(stored_types.get(request.project.name).with_id(_type_id(request)).as_json())


@routes.add("PUT", "/<typeId>", Scope.WRITE, responses={200: response("The type.", FILE_TYPE)})
def put_type(request: Request, body: TypeBody) -> Reply:
    """Change a file type, or add one with this id."""
    return json_reply(types.put(request.project.name, _type_id(request), body.name, body.mimetype).as_json())


@routes.add("DELETE", "/<typeId>", Scope.WRITE, responses={200: GONE})
def delete_type(request: Request) -> Reply:
    """Delete a file type that no file has."""
    types.delete(request.project.name, _type_id(request))
    return empty_reply(HTTPStatus.OK)


def _type_id(request: Request) -> int:
    return type_id_in_url(request.params["typeId"])
