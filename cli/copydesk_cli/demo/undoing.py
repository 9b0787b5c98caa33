from typing import Any

from copydesk_cli.api import DOCUMENTS
from copydesk_cli.demo.tour import Tour, article
from copydesk_cli.jobs import listing, undoing

TITLE = "Undo an import"

_PUBLISH = {"autoPublish": True}


def run(tour: Tour) -> None:
    (market,) = tour.import_documents([article("market", "The market moves", "To the square.", flags=_PUBLISH)])

    def public_title() -> Any:
        path = f"{DOCUMENTS}/documents/{market['document_id']}/latestPublication"
        return tour.api.json("GET", path)["systemdata"]["title"]

    tour.step("Import the wrong file: it overwrites one article and adds another")
    wrong = [
        article(name, "Test, please ignore", "Test.", checksum="test", flags=_PUBLISH) for name in ("market", "test")
    ]
    tour.import_documents(wrong)
    tour.show(f'The article is now called "{public_title()}"')

    tour.step("Undo that import (copydesk undo)")
    job = next(listing.newest_first(tour.api, system="demo"))
    counts = undoing.undo(tour.api, job["id"], dry_run=False)["overview"]["details"]
    tour.show(f'{counts["reverted"]} reverted, {counts["removed"]} removed. It is called "{public_title()}" again')
    tour.expect((counts["reverted"], counts["removed"], public_title()), (1, 1, "The market moves"))
