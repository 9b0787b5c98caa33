"""`copydesk search` and `copydesk reindex`."""

import html
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from copydesk_cli import options, output, reports
from copydesk_cli.errors import CliError

if TYPE_CHECKING:
    from copydesk_cli.api import Api

_POLL_SECONDS = 0.5
_REPORT_SECONDS = 10


def search(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[WORDS]...", help="""Words that must all occur. '"Quoted words"' are an exact phrase."""
        ),
    ] = None,
    drafts: Annotated[bool, typer.Option("--drafts", help="Search the drafts, in place of what is published.")] = False,
    files: Annotated[bool, typer.Option("--files", help="Search the text, HTML and XML files.")] = False,
    type_name: Annotated[
        str | None, typer.Option("--type", metavar="NAME", help="Only this content type or, with --files, file type.")
    ] = None,
    filters: Annotated[
        str | None,
        typer.Option("--filters", metavar="JSON", help="""Such as '{"key": "metadata.tags", "term": "port"}'."""),
    ] = None,
    sort: Annotated[
        str | None,
        typer.Option("--sort", metavar="KEYS", help="Such as -sortDate. If left out: the best match, then the newest."),
    ] = None,
    limit: Annotated[
        int, typer.Option("--limit", metavar="N", min=1, max=10_000, help="The most results to show.")
    ] = 10,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Find documents or files by their words.

    For example: copydesk search harbour '"night ferry"'
    """
    from copydesk_cli.api import connect

    if files and (drafts or filters or sort):
        raise CliError("--files can't be combined with --drafts, --filters or --sort")
    text = " ".join(words or ())
    with connect(url, token, data) as api:
        if files:
            total, results = _files(api, limit, {"q": text, "type": type_name})
        else:
            asked = {
                "search": text,
                "contentTypes": type_name,
                "filters": filters,
                "sort": sort or "relevance,-sortDate",
            }
            total, results = _documents(api, "drafts" if drafts else "publications", limit, asked)
    if as_json:
        output.print_json({"total": total, "results": results})
        return
    for result in results:
        for line in _lines(result):
            output.say(line)
    shown = f"The first {len(results):,} of " if len(results) < total else ""
    output.say(f"{shown}{reports.counted(total, 'result', 'results')}.")


def reindex(
    wait: Annotated[bool, typer.Option("--wait/--no-wait", help="Wait until the new index is in use.")] = True,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Rebuild the project's search index.

    Searches use the old index until the new one is complete.
    """
    from copydesk_cli.api import DOCUMENTS, connect
    from copydesk_cli.transfer.retries import retrying

    with reports.stoppable("The index is still being built"), connect(url, token, data) as api:
        answer = retrying(lambda: api.json("POST", f"{DOCUMENTS}/searchIndex"))
        if wait:
            answer |= _built(api, answer["askedAt"])
    if as_json:
        output.print_json(answer)
    elif wait:
        entries = reports.counted(answer["entries"], "entry", "entries")
        output.say(f"The new index is in use: {entries}, {answer['bytes'] / 1e6:,.1f} MB.")
    else:
        output.say("The index is being built anew.")


def _documents(api: "Api", route: str, limit: int, asked: dict[str, str | None]) -> tuple[int, list[Any]]:
    from copydesk_cli.api import DOCUMENTS

    results: list[Any] = []
    cursor = None
    while True:
        paging = {"limit": limit - len(results), "after": cursor, "fields": "systemdata,metadata", "highlight": "true"}
        page = _get(api, f"{DOCUMENTS}/{route}/search", asked | paging)
        results += page["results"]
        if not (cursor := page.get("cursor")) or len(results) >= limit:
            return page["total"], results


def _files(api: "Api", limit: int, asked: dict[str, str | None]) -> tuple[int, list[Any]]:
    results: list[Any] = []
    while True:
        page = _get(api, "/task/search", asked | {"limit": limit - len(results), "offset": len(results)})
        results += page["items"]
        if not page["items"] or len(results) >= min(limit, page["total"]):
            return page["total"], results


def _built(api: "Api", asked_at: str) -> Any:
    from copydesk_cli.api import DOCUMENTS

    reported = time.monotonic()
    while True:
        status = _get(api, f"{DOCUMENTS}/searchIndex", {})
        if status.get("serving", {}).get("startedAt", "") >= asked_at:
            return status["serving"]
        if time.monotonic() - reported > _REPORT_SECONDS:
            output.warn(f"{reports.counted(status.get('building', {}).get('entries', 0), 'entry', 'entries')} so far")
            reported = time.monotonic()
        time.sleep(_POLL_SECONDS)


def _get(api: "Api", path: str, parameters: dict[str, Any]) -> Any:
    from copydesk_cli.transfer.retries import get

    return get(api, path, **{name: value for name, value in parameters.items() if value is not None})


def _lines(result: dict[str, Any]) -> Iterator[str]:
    if systemdata := result.get("systemdata"):
        date = systemdata.get("visiblePublicationDate", "")[:10] or "unpublished"
        yield f"{systemdata['title']}  (document {systemdata['documentId']}, {date})"
    else:
        yield f"{result['externalId']}  (file {result['fileId']})"
    if passage := result["highlight"]:
        yield "    " + html.unescape(passage.replace("<mark>", "[").replace("</mark>", "]"))
