from copydesk.domain.errors import Malformed
from copydesk.domain.imports.undoing import UndoRequest
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import RawBody, Routes
from copydesk.http.schemas import BOOLEAN, TEXT, described, list_of, record, response
from copydesk.services.imports import ending, listing
from copydesk.services.imports.undo import starting
from documents_api.schemas.imports import JOB

routes = Routes("/api/<apiVersion>/import/jobs", "Importing")

_WHOLE_RUN = described(BOOLEAN, "Also undo the earlier jobs of this job's run that have its system name.")


@routes.add(
    "GET",
    "",
    Scope.WRITE,
    responses={200: response("A page of jobs.", record({"results": list_of(JOB)}, {"cursor": TEXT}))},
)
def list_jobs(request: Request, query: listing.JobsQuery) -> Reply:
    """List the project's jobs, newest first: imports, drops, media imports and undos."""
    return json_reply(listing.list_jobs(request.project.name, query))


@routes.add("GET", "/<jobId>", Scope.WRITE, responses={200: response("The job.", JOB)})
def get_job(request: Request) -> Reply:
    """Read one job of any kind, as the list shows it."""
    return json_reply(listing.summaries([listing.find(request.project.name, request.params["jobId"])])[0])


@routes.add(
    "POST",
    "/<jobId>/cancel",
    Scope.WRITE,
    responses={200: response("The job, which has ended.", JOB)},
)
def cancel_job(request: Request) -> Reply:
    """Stop a job. What it has done stays, and nothing more is applied. 409 if it has ended."""
    job = ending.cancel(listing.find(request.project.name, request.params["jobId"]))
    return json_reply(listing.summaries([job])[0])


@routes.add(
    "POST",
    "/<jobId>/undo",
    Scope.WRITE,
    responses={
        200: response("The undo's own job, which has a status and logs as an import does.", record({"id": TEXT})),
    },
    raw_body=RawBody({"application/json": record({}, {"dryRun": BOOLEAN, "wholeRun": _WHOLE_RUN})}, is_required=False),
    example={"dryRun": True},
)
def undo_job(request: Request) -> Reply:
    """Take back what an import did, except to documents that were changed since. 409 if it is still running."""
    # Unknown parameters are ignored elsewhere. Here that would turn a dry run into a real one.
    if misplaced := [name for name in ("dryRun", "wholeRun") if name in request.query]:
        raise Malformed(dict.fromkeys(misplaced, "Send this in the JSON body, not in the address"))
    body = UndoRequest.parse(request.json() if request.body else {})
    return json_reply({"id": starting.start(request.project.name, request.params["jobId"], body)})
