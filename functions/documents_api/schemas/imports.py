from copydesk.domain.imports.outcomes import State
from copydesk.http.schemas import BOOLEAN, ID, INTEGER, TEXT, TIME, list_of, map_of, named, one_of, record
from copydesk.storage.imports.jobs import FAILED, STARTED, SUCCESS

_ALWAYS_COUNTED = (State.SKIPPED, State.FAILED)
_DETAILS = record(
    dict.fromkeys(_ALWAYS_COUNTED, INTEGER), {state: INTEGER for state in State if state not in _ALWAYS_COUNTED}
)
IMPORT_OVERVIEW = named("ImportOverview", record({"total": INTEGER, "details": _DETAILS}))
IMPORT_LOG = named(
    "ImportLog",
    record(
        {"id": INTEGER, "state": one_of(State), "system_name": TEXT, "project_id": ID, "channel_id": ID},
        {
            **dict.fromkeys(("reason", "external_id", "title", "checksum"), TEXT),
            **dict.fromkeys(("document_id", "revision_id"), ID),
            **dict.fromkeys(("created_at", "updated_at"), TIME),
            "version": INTEGER,
            "created": BOOLEAN,
            "line": INTEGER,
            "warnings": list_of(TEXT),
        },
    ),
)
IMPORT_STATUS = named(
    "ImportStatus",
    record(
        {"finished": BOOLEAN, "state": one_of((STARTED, SUCCESS, FAILED, "lost")), "id": TEXT},
        {
            "startedAt": TIME,
            "finishedAt": TIME,
            "dryRun": BOOLEAN,
            "run": TEXT,
            "cancelled": BOOLEAN,
            "reason": TEXT,
            "warnings": list_of(TEXT),
            "overview": IMPORT_OVERVIEW,
            "logs": list_of(IMPORT_LOG),
            "cursor": TEXT,
        },
    ),
)
JOB = named(
    "Job",
    record(
        {
            "id": TEXT,
            "kind": one_of(("documents", "drop", "images", "videos", "files", "undo")),
            "state": one_of((STARTED, SUCCESS, FAILED)),
            "systemName": TEXT,
            "run": TEXT | {"type": ["string", "null"]},
            "startedAt": TIME,
            "finishedAt": TIME | {"type": ["string", "null"]},
            "overview": record({"total": INTEGER, "details": map_of(INTEGER)}),
        },
        {"dryRun": BOOLEAN, "cancelled": BOOLEAN, "reason": TEXT, "undoes": record({"job": TEXT}, {"run": TEXT})},
    ),
)
