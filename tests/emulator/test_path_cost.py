"""What paths and sitemaps add to the write units of an import."""

from benchmarks.articles import article
from support.metering import Meter

DATES = {"firstPublicationDate": "1962-02-05", "lastPublicationDate": "1999-01-01"}


def write_units(trial, **fields):
    trial.settle()
    meter = trial.on_call = Meter()
    title = "Городской совет снова открывает набережную после долгого ремонта, который длился семь лет"
    address = "https://www.example.org/news/1962/02/05/the-council-reopens-the-quay-after-seven-years"
    entries = [article(0) | {"id": address, "title": title, "publishControl": DATES} | fields]
    trial.ask(
        lambda: trial.project.request(
            "POST", "/api/v1/import/documents", json={"systemName": "a", "documents": entries}
        )
    )
    trial.settle()
    trial.on_call = None
    assert trial.project.publication(1)
    return meter.used["write units"]


def test_only_former_paths_cost_write_units(new_trial):
    unrouted = new_trial()
    unrouted.project.configure(lambda config: config["contentTypes"][0].pop("routing"))
    without_routing = write_units(unrouted)
    assert write_units(new_trial()) == without_routing
    assert write_units(new_trial(), formerPaths=["/?p=1", "/old"]) == without_routing + 2 * 2
