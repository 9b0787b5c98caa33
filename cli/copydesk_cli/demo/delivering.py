import re

from copydesk_cli.api import DOCUMENTS
from copydesk_cli.demo.tour import Tour, article

TITLE = "Serve a website"


def run(tour: Tour) -> None:
    tour.step("Publish an article of 1962 that the old site had at /?p=123, and ask for that address")
    entry = article(
        "quay",
        "The quay reopens",
        "Boats are <em>back</em>.",
        formerPaths=["/?p=123"],
        publishControl={"firstPublicationDate": "1962-02-05"},
        flags={"autoPublish": True},
    )
    document_id = tour.import_documents([entry])[0]["document_id"]
    path = f"/1962/02/the-quay-reopens--{document_id}"
    answer = tour.api.http.get(f"{DOCUMENTS}/routing/resolve", params={"path": "/?p=123"})
    tour.expect((answer.status_code, answer.json()[0]["path"]), (301, path))
    tour.show(f"a redirect (301) to {path}")

    tour.step("Read it as HTML")
    route = f"{DOCUMENTS}/documents/{document_id}/latestPublication"
    html = tour.api.json("GET", route, params={"fields": "html"})["html"]
    tour.expect("<p>Boats are <em>back</em>.</p>" in html, expected=True)
    tour.show(html.replace("\n", ""))

    tour.step("Find it in the sitemap of February 1962")
    site = "https://www.example.org"
    sitemap = tour.api.request("GET", f"{DOCUMENTS}/sitemaps/entries", params={"baseUrl": site, "date": "1962-02"})
    tour.expect(site + path in re.findall("<loc>(.*?)</loc>", sitemap.text), expected=True)
    tour.show(site + path)
