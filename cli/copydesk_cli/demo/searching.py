import json
from typing import Any

from copydesk_cli.api import DOCUMENTS
from copydesk_cli.demo.tour import Tour, article

TITLE = "Search"


def run(tour: Tour) -> None:
    def search(**parameters: str) -> list[Any]:
        return list(tour.api.json("GET", f"{DOCUMENTS}/publications/search", params=parameters)["results"])

    def titles(results: list[Any]) -> list[str]:
        return [result["systemdata"]["title"] for result in results]

    tour.step("Publish two articles, and search for “zurich tram”")
    texts = {
        "Night service": ("Trams in Zürich now run until three.", "transport"),
        "Lake swim": ("Four thousand swam across the lake at Zürich.", "sport"),
    }
    logs = tour.import_documents(
        [
            article(title, title, text, metadata={"title": title, "tags": [tag]}, flags={"autoPublish": True})
            for title, (text, tag) in texts.items()
        ]
    )
    found = tour.wait_for(lambda: search(search="zurich tram", highlight="true") or None)
    tour.expect(titles(found), ["Night service"])
    tour.show(found[0]["highlight"])

    tour.step("Filter by the tag “sport”")
    by_tag = json.dumps({"key": "metadata.tags", "term": "sport"})
    tour.expect(titles(tour.wait_for(lambda: search(search="zurich", filters=by_tag) or None)), ["Lake swim"])
    tour.show("Lake swim")

    tour.step("Unpublish “Night service”, and search for it at once")
    route = f"{DOCUMENTS}/documents/{logs[0]['document_id']}/commands"
    tour.api.request("PATCH", route, json={"commands": [{"operation": "unpublish"}]})
    tour.expect(search(search="zurich tram"), [])
    tour.show("no results: an unpublished article disappears from search at once")
