"""Holds the documented cost table to the calls that are really made. With -s it prints the table afresh."""

from collections import Counter
from dataclasses import replace
from statistics import fmean

import pytest

from benchmarks.articles import article, articles
from copydesk import settings
from copydesk.storage.documents import revisions
from support.builders import command
from support.in_process import ROOT, template
from support.live import API
from support.media import Host, Library, picture, visit
from support.metering import Meter, indexed_size, stored_size, write_units

BATCH = 500
IMAGES = 20
# Dollars for a million.
PRICES = {
    "write units": 0.625,
    "read units": 0.125,
    "S3 puts": 5,
    "S3 gets": 0.4,
    "SQS requests": 0.5,
    "invocations": 0.2,
    "KB sent": 0.09,
}
GATEWAY_PRICE = 3.5
GB_SECOND_PRICE = 16.6667
TABLE_GB_MONTH, BACKUP_GB_MONTH = 0.25, 0.20
# The emulator can't tell how long Lambda takes. These are assumed, on the slow side, at 1 GB.
SECONDS_A_CALL, SECONDS_AN_ENTRY = 0.04, 0.003
COLUMNS = ("calls", *PRICES)


def operations(project):
    """Each one's name, how many things it stands for, and its request."""

    def request(method, path, **arguments):
        return lambda: project.request(method, path, headers={"Accept-Encoding": "gzip"}, **arguments)

    def importing(entries):
        return request("POST", f"{API}/import/documents", json={"systemName": "archive", "documents": entries})

    batch = list(articles(BATCH))
    document = f"{API}/documents/1"
    edit = command("setMetadataProperty", propertyName="priority", value=1)
    upload = "/task/import/documents/scan/text?allowNewDocument=true"
    return [
        (f"New published article, {BATCH} a request", BATCH, importing(batch)),
        (f"Unchanged article, {BATCH} a request", BATCH, importing(batch)),
        ("New published article, alone in its request", 1, importing([article(BATCH)])),
        ("Command that edits", 1, request("PATCH", f"{document}/commands", json={"commands": [edit]})),
        (
            "Command that publishes",
            1,
            request("PATCH", f"{document}/commands", json={"commands": [command("publish")]}),
        ),
        ("Reading a publication", 1, request("GET", f"{document}/latestPublication")),
        ("Listing 100 publications", 1, request("GET", f"{API}/documents/latestPublications")),
        ("Reading 100 events", 1, request("GET", f"{API}/publicationEvents")),
        ("File in a new document", 1, request("POST", upload, content=b"first")),
        ("New version of a file", 1, request("POST", upload, content=b"second")),
        ("Downloading a file", 1, request("GET", "/task/find/scan/file/contents?type=text")),
    ]


def media_operations(project, host):
    """Each is made only after the one before it has run."""
    library = Library(project)
    images = [host.item(str(number), picture(size=(30 + number, 20))) for number in range(IMAGES)]

    def importing():
        return project.request("POST", f"{API}/import/images", json={"systemName": "archive", "images": images})

    yield f"New image by address, {IMAGES} a request", IMAGES, importing
    yield f"Known image by address, {IMAGES} a request", IMAGES, importing
    yield "Uploading an image", 1, lambda: library.send(picture(), "ferry")
    (entry,) = project.read("/mediaLibrary?systemName=test&externalId=ferry")["results"]
    yield "Reading a media entry", 1, lambda: project.request("GET", f"{API}/mediaLibrary/{entry['id']}")
    yield "Patching a media entry", 1, lambda: library.patch(entry["id"], {"operation": "archive"})
    for name in ("Scaling an image to a new width", "Serving an image, as stored or scaled before"):
        yield name, 1, lambda: visit(entry["asset"]["url"], "?w=100")


def measure(trial, act, count=1, gigabytes=1):
    meter = trial.on_call = Meter()
    trial.invocations = Counter()
    # As in a process that has not seen the document before.
    revisions._recent.clear()
    answer = act()
    trial.settle()
    used = meter.used + Counter(invocations=trial.invocations.total())
    used["KB sent"] = len(answer.content) / 1000 if answer else 0
    seconds = used["calls"] * SECONDS_A_CALL + count * SECONDS_AN_ENTRY
    dollars = sum(used[name] * price for name, price in PRICES.items())
    dollars += trial.invocations["gateway"] * GATEWAY_PRICE + seconds * gigabytes * GB_SECOND_PRICE
    return [figure / count for figure in (*(used[name] for name in COLUMNS), dollars)]


def documented():
    lines = (ROOT / "docs/internals/performance.md").read_text().splitlines()
    rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines if line.startswith("| "))
    return {name: cells for name, *cells in rows}


def assert_documented(costs):
    for name, figures in costs.items():
        print(f"| {name} | {' | '.join(f'{round(figure, 3):.3g}' for figure in figures)} |")  # noqa: T201
    rows = documented()
    for name, figures in costs.items():
        assert figures == pytest.approx([float(cell) for cell in rows[name]], rel=0.03, abs=0.002), name


def test_each_operation_costs_what_the_docs_say(new_trial):
    trial = new_trial(lanes=template()["Parameters"]["ImportLanes"]["Default"])
    trial.settle()

    def succeeding(request):
        return lambda: answer if (answer := trial.ask(request)).status_code < 300 else pytest.fail("It was refused")

    costs = {name: measure(trial, succeeding(request), count) for name, count, request in operations(trial.project)}
    costs["The scheduler's tick, with nothing due"] = measure(trial, lambda: trial.wait(60))
    settings.use(replace(trial.world.settings, allow_loopback_webhooks=True))
    with Host() as host:
        for name, count, request in media_operations(trial.project, host):
            costs[name] = measure(trial, succeeding(request), count)

    assert_documented(costs)
    # The next test holds this row to its calls.
    indexing = float(documented()["Indexing a new article, 100 a commit"][-1])
    assert costs[f"New published article, {BATCH} a request"][-1] + indexing <= 12


def test_search_costs_what_the_docs_say(new_trial):
    trial, count = new_trial(), 100
    project, resources = trial.project, template()["Resources"]
    indexer, searcher = (resources[name]["Properties"]["MemorySize"] / 1024 for name in ("Indexer", "SearchApi"))
    trial.index()
    project.run_import(list(articles(count)))
    trial.settle()
    costs = {f"Indexing a new article, {count} a commit": measure(trial, trial.index, count, indexer)}

    def one_change(number):
        project.edit(document_id, command("setTitle", value=f"Title {number}"), command("publish"))
        trial.settle()
        return measure(trial, trial.index, gigabytes=indexer)

    def search():
        # The API that hands the request on, and waits for it with its 1 GB.
        trial.invocations["documents_api"] += 1
        url, gzip = f"{API}/publications/search?search=the", {"Accept-Encoding": "gzip"}
        return trial.ask(lambda: project.request("GET", url, headers=gzip))

    document_id = project.read("/documents?limit=1")["results"][0]["documentId"]
    # So many changes have one merge and one clearing of old parts among them.
    costs["Indexing a change on its own"] = list(map(fmean, zip(*map(one_change, range(8)), strict=True)))
    costs["Searching for 10 publications, of 100 matches"] = measure(trial, search, gigabytes=searcher + 1)
    project.run_import([article(count)])
    trial.settle()
    trial.index()
    costs["Searching for 10 publications, of more"] = measure(trial, search, gigabytes=searcher + 1)
    assert_documented(costs)


def test_keeping_articles_costs_what_the_docs_say(new_trial):
    trial, count = new_trial(), 100
    before = trial.world.items()
    trial.project.run_import(list(articles(count)))
    trial.settle()
    kept = [item for key, item in trial.world.items().items() if key not in before and "expires" not in item]
    in_table, in_indexes = (sum(map(size, kept)) / count / 1000 for size in (stored_size, indexed_size))
    figures = [in_table, in_indexes, (in_table + in_indexes) * TABLE_GB_MONTH + in_table * BACKUP_GB_MONTH]

    print(figures)  # noqa: T201
    assert figures == pytest.approx([float(cell) for cell in documented()["A published article"]], rel=0.03)


def test_the_meter_follows_dynamodbs_rules():
    small = {"pk": {"S": "a"}, "sk": {"S": "b"}}
    due = small | {"due_shard": {"S": "0"}, "due_at": {"S": "1"}}
    assert write_units({}, small, in_transaction=False) == 1
    assert write_units(small | {"data": {"B": bytes(1024)}}, small, in_transaction=True) == 4
    assert write_units(small, due, in_transaction=True) == 3
    assert write_units(due, due | {"due_at": {"S": "2"}}, in_transaction=True) == 4
    assert write_units(due, due | {"other": {"S": "x"}}, in_transaction=True) == 2
