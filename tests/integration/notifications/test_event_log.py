import operator
import random
from dataclasses import replace

import pytest
from botocore.exceptions import ConnectionClosedError

from copydesk import clock
from copydesk.domain.documents.queries import EventsQuery
from copydesk.domain.instants import plus_seconds
from copydesk.domain.notifications.events import EventType, Occurrence
from copydesk.services.documents.listings.events import publication_events
from copydesk.services.projects.projects import get_project
from copydesk.storage import table, transactions
from copydesk.storage.notifications.events import appending, items, searching

COMPARISONS = {"gt": operator.gt, "gte": operator.ge, "lt": operator.lt, "lte": operator.le}


@pytest.fixture
def small_pages(monkeypatch):
    for module in (appending, items, searching):
        monkeypatch.setattr(module, "PAGE_EVENTS", 4)


@pytest.fixture(autouse=True)
def no_race_lost_yet(monkeypatch):
    monkeypatch.setattr(appending, "_contended", {})


def occurrence(number, content_type="article", document_type="article"):
    """Odd ones share their receipts."""
    return Occurrence(f"key-{number}", number, content_type, document_type, EventType.PUBLISH, number, number % 2 == 1)


def append(numbers):
    return appending.append("daily", map(occurrence, numbers))


def logged(project):
    return [(event["id"], event["documentId"]) for event in project.read("/publicationEvents?limit=1000")["results"]]


def test_repeated_and_overlapping_batches_store_each_event_once(project, small_pages, time):
    first = append([1, 2, 3, 3, 4, 5, 6])
    time.advance(1)
    assert append([1, 2, 3, 4, 5, 6]) == first
    assert append([5, 6, 7, 8, 9])["key-5"] == first["key-5"]
    assert logged(project) == [(number, number) for number in range(1, 10)]


@pytest.mark.parametrize("rival", [[11, 12, 13], [2, 3]])
def test_an_append_that_loses_a_race_takes_the_next_ids(project, small_pages, monkeypatch, rival):
    append([1])
    commit = transactions.commit

    def overtaken(*writes):
        monkeypatch.setattr(transactions, "commit", commit)
        append(rival)
        commit(*writes)

    monkeypatch.setattr(transactions, "commit", overtaken)
    append([2, 3, 4])
    assert logged(project) == list(enumerate(dict.fromkeys([1, *rival, 2, 3, 4]), start=1))


def test_a_document_that_takes_a_deleted_ones_id_has_its_own_event(project):
    appending.append("daily", [occurrence(1)])
    appending.append("daily", [replace(occurrence(1), key="another lifetime"), occurrence(1)])
    assert logged(project) == [(1, 1), (2, 1)]


def test_after_a_lost_race_only_claims_are_lost(project, monkeypatch):
    append([1])
    commit, sizes_lost, rivals = transactions.commit, [], [[101], [102], [103]]

    def overtaken(*writes):
        if rivals:
            with monkeypatch.context() as as_another_process:
                as_another_process.setattr(transactions, "commit", commit)
                append(rivals.pop(0))
            sizes_lost.append(len(writes))
        commit(*writes)

    monkeypatch.setattr(transactions, "commit", overtaken)
    append(range(2, 22))
    assert sizes_lost == [13, 1, 1]
    assert [document for _, document in logged(project)] == [1, 101, 102, 103, *range(2, 22)]


def test_a_claim_holds_others_back_until_it_runs_out(project, time, monkeypatch):
    append([1])
    until = plus_seconds(clock.now(), 2)
    transactions.commit(table.put(items.Tail.read("daily").item("daily", claimed_until=until)))
    monkeypatch.setattr(clock, "sleep", lambda _: time.advance(1))

    assert append([2, 3])["key-2"].created_at == until
    assert items.Tail.read("daily").claimed_until is None


def test_a_repeated_batch_leaves_no_claim_behind(project, time):
    first = append([2, 4])
    appending._note_contention("daily")

    assert append([2, 4]) == first
    assert items.Tail.read("daily").claimed_until is None


def test_a_crash_after_a_write_repeats_nothing(project, small_pages, monkeypatch):
    commit = transactions.commit

    def answer_lost(*writes):
        commit(*writes)
        raise ConnectionClosedError(endpoint_url="")

    with monkeypatch.context() as patch:
        patch.setattr(transactions, "commit", answer_lost)
        with pytest.raises(ConnectionClosedError):
            append(range(1, 7))
    append(range(1, 7))
    assert logged(project) == [(number, number) for number in range(1, 7)]


def test_a_page_of_all_different_types_fits_one_transaction(project, monkeypatch):
    sizes = []
    monkeypatch.setattr(transactions, "commit", lambda *writes: sizes.append(len(writes)))
    appending.append("daily", (occurrence(number, f"type-{number}") for number in range(items.PAGE_EVENTS)))
    assert len(sizes) == 1
    assert sizes[0] <= transactions.MOST_WRITES


def test_time_does_not_run_backwards(project, time):
    first = append([1])["key-1"]
    time.advance(-5)
    assert append([2])["key-2"].created_at == first.created_at


def test_a_reader_sees_nothing_beyond_the_tail_that_it_read(project, small_pages, time):
    append([1, 2])
    log = searching.EventLog("daily")
    time.advance(1)
    append(range(3, 10))
    assert [event.id for event in log.find(range(100), lambda *_: True, reverse=False, limit=100)] == [1, 2]
    assert log.first_id_from(time.now, inclusive=True) == 3


def test_a_rare_type_is_found_without_reading_the_pages_between(project, small_pages, monkeypatch):
    appending.append("daily", [*map(occurrence, range(1, 18)), occurrence(18, "rare"), *map(occurrence, range(19, 23))])
    read, get_many = [], table.get_many
    monkeypatch.setattr(table, "get_many", lambda keys: get_many(read.append(key) or key for key in keys))
    assert [event["id"] for event in project.read("/publicationEvents?contentTypes=rare")["results"]] == [18]
    assert [key.pk for key in read if key.model is items.PageItem] == ["daily#events#4"]


def test_filters_agree_with_a_plain_list(project, small_pages, time):
    chance, moments = random.Random(6), [time.after(-1)]
    types = [("article", "article")] * 6 + [("review", "article"), ("page", "page"), ("review", "page")]
    for start in range(1, 31, 3):
        appending.append("daily", [occurrence(start + n, *chance.choice(types)) for n in range(3)])
        moments += [time.now, time.after(0.5)]
        time.advance(chance.choice([0, 1]))
    stored, everything = get_project("daily"), project.read("/publicationEvents")["results"]
    assert len(everything) == 30

    for _ in range(120):
        query, expected = {"limit": chance.choice([1, 3, 100]), "reverse": chance.random() < 0.5}, everything
        for field, values in (("id", range(-1, 33)), ("createdAt", moments)):
            for name in chance.sample(sorted(COMPARISONS), chance.choice([0, 0, 1, 2])):
                query[f"{field}.{name}"] = bound = chance.choice(values)
                expected = [event for event in expected if COMPARISONS[name](event[field], bound)]
        for field in ("contentType", "documentType"):
            if chance.random() < 0.4:
                query[f"{field}s"] = wanted = chance.sample(["article", "review", "page", "none"], 2)
                expected = [event for event in expected if event[field] in wanted]
        expected = expected[:: -1 if query["reverse"] else 1][: query["limit"]]
        assert publication_events(stored, EventsQuery.parse(query)).results == expected, query
