"""The files API's error bodies: `{code, message}`, and `{errors}` for what is missing from a request."""

from http import HTTPStatus

from copydesk.domain.errors import Invalid
from copydesk.http.errors import Failure
from copydesk.http.requests import UnreadableJson
from copydesk.http.responses import Reply, json_reply
from copydesk.http.router import ErrorFormat
from copydesk.http.schemas import INTEGER, TEXT, list_of, named, record


class Violations(Invalid):
    """A request that could be read, but lacks something or holds too much."""

    def __init__(self, *messages: str, status: HTTPStatus = HTTPStatus.UNPROCESSABLE_ENTITY) -> None:
        super().__init__("; ".join(messages))
        self.messages = messages
        self.status = status


def _render(failure: Failure) -> Reply:
    error, code = failure.error, failure.status.value
    match error:
        case Violations():
            return json_reply({"errors": error.messages}, error.status)
        case UnreadableJson():
            return json_reply({"code": code, "message": "Unable to process JSON", "details": str(error)}, code)
    return json_reply({"code": code, "message": str(error)}, code)


_BODIES = [record({"code": INTEGER, "message": TEXT}, {"details": TEXT}), record({"errors": list_of(TEXT)})]
ERRORS = ErrorFormat(
    _render, named("FilesError", {"oneOf": _BODIES}), read_statuses=(409,), write_statuses=(409, 415, 422)
)
