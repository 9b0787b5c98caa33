from copydesk.http.schemas import ANY, BOOLEAN, INTEGER, TEXT, list_of, named, one_of, record

_PROBLEMS = list_of(record({"pointer": TEXT, "message": TEXT}))

PROJECT_CONFIG = named("ProjectConfig", record({"$baseRevision": INTEGER}) | {"additionalProperties": True})
CONFIG_RESULT = named(
    "ConfigResult",
    record(
        {"ok": BOOLEAN, "plan": BOOLEAN},
        {
            "revisionNumber": INTEGER,
            "patches": list_of(
                record(
                    {"action": one_of(("add", "update", "remove")), "pointer": TEXT}, {"value": ANY, "valueBefore": ANY}
                )
            ),
            "schemaErrors": _PROBLEMS,
            "violations": _PROBLEMS,
            "warnings": _PROBLEMS,
        },
    ),
)
