from typing import Any

from copydesk_cli.api import DOCUMENTS
from copydesk_cli.demo.tour import Tour, article

TITLE = "Edit and publish"


def run(tour: Tour) -> None:
    tour.step("Import a draft with a typo in its title, “Libary opens late”")
    (log,) = tour.import_documents([article("library", "Libary opens late", "The doors stay open until ten.")])
    document = f"{DOCUMENTS}/documents/{log['document_id']}"
    version = tour.api.json("GET", f"{document}/latestDraft")["systemdata"]["version"]
    tour.show(f"document {log['document_id']}, version {version}")

    def send(*commands: dict[str, Any], **checks: Any) -> Any:
        return tour.api.http.patch(f"{document}/commands", json={"commands": commands, **checks})

    tour.step(f"Correct its title and headline in one request, based on version {version}")
    title = "Library opens late"
    edit = send(
        {"operation": "setTitle", "value": title},
        {"operation": "setEditableDirective", "componentId": "doc-header", "directiveName": "title", "value": title},
        version=version,
    )
    tour.expect(edit.status_code, 204)
    tour.show(f"saved as version {edit.headers['X-Document-Version']}")

    tour.step(f"A colleague, who still has version {version}, sends another title")
    conflict = send({"operation": "setTitle", "value": "Late reading"}, version=version)
    tour.expect(conflict.status_code, 409)
    tour.show(f"refused (409 {conflict.json()['error']}), so nothing was overwritten")

    tour.step("Publish it")
    tour.expect(send({"operation": "publish"}).status_code, 204)
    published = tour.api.json("GET", f"{document}/latestPublication")["systemdata"]["title"]
    tour.show(f'"{published}" is public')
    tour.expect(published, title)
