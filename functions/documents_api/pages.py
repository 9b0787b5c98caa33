"""A list as each version of the API has it: bare, or wrapped with its cursor."""

from copydesk.domain.api_versions import ApiVersion
from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk.domain.paging import Page
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.schemas import TEXT, described, list_of, record, response


def page_reply(request: Request, page: Page) -> Reply:
    cursor = page.cursor and str(page.cursor)
    is_wrapped = ApiVersion(request.params["apiVersion"]).wraps_lists
    body = without_nulls({"results": page.results, "cursor": cursor}) if is_wrapped else page.results
    return json_reply(body, headers=without_nulls({"X-Cursor": cursor}))


def page_response(description: str, item: JsonObject, *, has_cursor: bool = True) -> JsonObject:
    results = list_of(item)
    shapes = [
        described(record({"results": results}, {"cursor": TEXT} if has_cursor else None), "From version 2026-01."),
        described(results, "Before version 2026-01."),
    ]
    headers = {"X-Cursor": "If the list goes on: the `after` of its next page."} if has_cursor else None
    return response(description, {"oneOf": shapes}, headers)
