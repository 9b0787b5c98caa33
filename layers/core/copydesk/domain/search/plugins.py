"""Which parts of a metadata property are indexed, by its `li-…` type."""

from copydesk.domain.search.keys import ValueType

_KEYWORD, _NUMBER, _DATE = ValueType.KEYWORD, ValueType.NUMBER, ValueType.DATE


def _each(plugins: str, paths: dict[str, ValueType]) -> dict[str, dict[str, ValueType]]:
    return {f"li-{plugin}": paths for plugin in plugins.split()}


# The type of the value at each path below the property. The empty path is the property itself.
PATHS = {
    **_each("text enum color string-list external-id user-needs manual-document-status", {"": _KEYWORD}),
    **_each("system-text system-enum", {"": _KEYWORD}),
    **_each("integer numeric-list system-integer", {"": _NUMBER}),
    **_each("boolean system-boolean", {"": ValueType.BOOLEAN}),
    **_each("date datetime publish-date system-date system-datetime", {"": _DATE}),
    **_each("document-reference video-reference", {"reference.id": _KEYWORD}),
    **_each("document-references", {"references.id": _KEYWORD}),
    **_each("category unique-id", {"id": _KEYWORD}),
    **_each("language", {"locale": _KEYWORD, "groupId": _KEYWORD}),
    **_each("task-v2", {"state": _KEYWORD}),
    **_each("team", {"activeUsers.id": _NUMBER}),
    **_each("buy-in", {"workflow.status": _KEYWORD, "workflow.expiryDate": _DATE}),
    **_each("image", {"mediaId": _KEYWORD}),
    **_each(
        "routing bundled-documents issue-management ticker-host-reference metadata-translations distribution-planning "
        "retresco imatrics-nlp-tags desknet-global desknet-integration kordiam-global kordiam-integration",
        {"": ValueType.LEAVES},
    ),
}
# Their words are found by `search` too.
WITH_WORDS = frozenset({"li-text", "li-system-text", "li-string-list"})
