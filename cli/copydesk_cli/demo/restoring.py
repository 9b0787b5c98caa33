import io

from copydesk.services.backups import backing_up, checking, restoring
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.demo.tour import Tour, article
from copydesk_cli.local.stack import LocalStack

TITLE = "Back up a project, and restore it elsewhere"

_PROJECT = "trial"


def run(tour: Tour) -> None:
    token, file = tour.stack.create_project(_PROJECT), io.BytesIO()

    tour.step("Publish an article in a project of its own, and back the project up (copydesk backup)")
    with Api(tour.stack.url, token) as api:
        entry = article("harbour", "The harbour reopens", "Ships are back.", flags={"autoPublish": True})
        (log,) = Tour(tour.stack, api, tour.say, tour.steps).import_documents([entry])
        route = f"{DOCUMENTS}/documents/{log['document_id']}/latestPublication"
        before = api.json("GET", route)
    with tour.stack.storage():
        summary = backing_up.back_up(_PROJECT, file)
    tour.expect(summary.documents, 1)
    tour.show("one file with the config, the token, the article, its history and the import's log")

    tour.step("Start a second, empty Copydesk, and restore the file there (copydesk restore, copydesk check)")
    with LocalStack() as second, second.storage(), Api(second.url, token) as api:
        restoring.restore(file)
        tour.expect(checking.check(_PROJECT), [])
        tour.expect(api.json("GET", route), before)
    tour.show(f'the same token reads the same document {log["document_id"]}: "{before["systemdata"]["title"]}"')
