from copydesk.domain.imports.outcomes import IMPORT_STATES, State
from copydesk.http.schemas import BOOLEAN, ID, INTEGER, TEXT, TIME, list_of, named, one_of, record
from copydesk.storage.imports.jobs import FAILED, STARTED, SUCCESS

IMPORT_OVERVIEW = named(
    "ImportOverview", record({"total": INTEGER, "details": record(dict.fromkeys(IMPORT_STATES, INTEGER))})
)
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
            "reason": TEXT,
            "warnings": list_of(TEXT),
            "overview": IMPORT_OVERVIEW,
            "logs": list_of(IMPORT_LOG),
            "cursor": TEXT,
        },
    ),
)
