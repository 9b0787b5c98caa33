from collections import Counter

from copydesk_cli.api import DOCUMENTS
from copydesk_cli.demo.tour import Tour, article

TITLE = "Import JSON through the API"


def run(tour: Tour) -> None:
    entries = [
        article(
            "harbour",
            "The harbour reopens",
            "The first ferry left at dawn.",
            flags={"autoPublish": True},
            publishControl={"firstPublicationDate": "1999-03-18"},
        ),
        article("bridge", "A vote on the bridge", "The council meets on Monday."),
        article("weather", "Rain all week", "Bring a coat.", metadata={"priority": "high"}),
    ]

    tour.step("Send three articles: one to publish, one as a draft, and one with a mistake")
    logs = tour.import_documents(entries)
    for log in logs:
        tour.show(f"{log['external_id']}: {log['state']}" + (f" ({log['reason']})" if "reason" in log else ""))
    tour.expect([log["state"] for log in logs], ["published", "imported", "failed"])

    tour.step("Read the published article, which has kept its original date")
    publication = tour.api.json("GET", f"{DOCUMENTS}/documents/{logs[0]['document_id']}/latestPublication")
    title, date = publication["systemdata"]["title"], publication["systemdata"]["firstPublicationDate"]
    tour.show(f'"{title}", first published {date}')
    tour.expect((title, date), ("The harbour reopens", "1999-03-18T00:00:00.000Z"))

    tour.step("Correct the mistake and send all three again: unchanged articles are skipped")
    entries[2]["metadata"] = {"priority": 2}
    states = Counter(log["state"] for log in tour.import_documents(entries))
    tour.show(", ".join(f"{count} {state}" for state, count in states.items()))
    tour.expect(dict(states), {"skipped": 2, "imported": 1})
