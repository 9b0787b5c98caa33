"""The documents API's error body: `{status, error, error_details}`."""

from copydesk.domain import errors
from copydesk.domain.json_values import JsonObject
from copydesk.http.errors import Failure, UnknownRoute
from copydesk.http.responses import Reply, json_reply
from copydesk.http.router import ErrorFormat
from copydesk.http.schemas import INTEGER, OBJECT, TEXT, named, record


def _render(failure: Failure) -> Reply:
    body = {"status": failure.status.value, "error": failure.status.phrase, "error_details": _details(failure.error)}
    return json_reply(body, failure.status)


def _details(error: errors.CopydeskError) -> JsonObject:
    match error:
        case errors.Malformed():
            return error.causes
        case errors.Withheld():
            return {"name": "Forbidden", "message": str(error)}
        case errors.Unauthorized() | errors.Forbidden():
            return {"access_token": str(error)}
        case UnknownRoute():
            return {"url": error.path}
        case errors.NotFound():
            return {"name": "NotFound", "message": str(error)}
        case errors.Conflict():
            return {"name": "Conflict", "message": str(error), **error.details}
    return {"message": str(error), **error.details}


ERRORS = ErrorFormat(
    _render,
    named("Error", record({"status": INTEGER, "error": TEXT, "error_details": OBJECT})),
    write_statuses=(409, 415),
)
