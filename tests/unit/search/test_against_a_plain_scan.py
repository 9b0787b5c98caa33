"""The engine finds the same documents, in the same order, as a scan of dictionaries that shares no code with it."""

import json
import operator
import random
from datetime import UTC, datetime
from functools import cmp_to_key

import pytest

from copydesk.domain.documents.document import Actor, Body, Document, Publication, PublicationDates
from copydesk.domain.documents.reading import ReadOptions, Viewer
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.search.entries import Role, document_entry
from copydesk.domain.search.plans import plan_for
from copydesk.domain.search.queries import SearchQuery
from copydesk.storage.search.engine.segments import SegmentFolder
from support.builders import paragraph, starter_config

DATES = ["1901-03-04T05:06:07.008Z", "1969-12-31T23:59:59.999Z", "2020-02-02T00:00:00.000Z", "2500-01-01T00:00:00.000Z"]
TEXTS = ["", "7", "Port", "port", "port authority", 'a"b:[*] TO', "zürich", "東京", "😀"]
NUMBERS = [-3, 0, 1, 2.5, 7, 10, 2**40]
WORDS = ["fog", "tide", "gull", "kelp"]
# Each key's values, and whether a document has a list of them.
METADATA = {
    "metadata.desk": ("li-text", TEXTS, False),
    "metadata.tags": ("li-string-list", TEXTS, True),
    "metadata.rank": ("li-integer", NUMBERS, False),
    "metadata.depths": ("li-numeric-list", NUMBERS, True),
    "metadata.urgent": ("li-boolean", [True, False], False),
    "metadata.seen": ("li-datetime", DATES, False),
    "metadata.rare": ("li-text", TEXTS, False),
}
VALUES = {key: values for key, (_, values, _) in METADATA.items()} | {
    "documentId": list(range(0, 130, 7)),
    "contentType": ["article", "page", "other"],
    "firstPublicationDate": DATES,
    "lastPublicationDate": DATES,
    "statistics.componentCount.paragraph": [1, 2, 3],
}
SORTABLE = [*(key for key in VALUES if key != "metadata.urgent"), "sortDate"]
COMPARE = {"gt": operator.gt, "gte": operator.ge, "lt": operator.lt, "lte": operator.le}


def config():
    source = starter_config()
    fields = [{"handle": key[9:], "type": kind, "config": {"index": True}} for key, (kind, *_) in METADATA.items()]
    source["contentTypes"] = [
        {"handle": "article", "metadata": fields},
        {"handle": "page", "metadata": fields, "publicationIndex": {"sortDate": {"fieldName": "seen"}}},
    ]
    return Config(source)


def random_row(chance, document_id):
    row = {key: [chance.choice(VALUES[key])] for key in ("firstPublicationDate", "lastPublicationDate")}
    row |= {"documentId": [document_id], "contentType": [chance.choice(["article", "page"])]}
    for key, (_, values, is_list) in METADATA.items():
        is_set = chance.random() < (0.03 if key == "metadata.rare" else 0.7)
        row[key] = chance.sample(values, chance.randint(0, 3) if is_list else 1) if is_set else []
    row["paragraphs"] = [" ".join(chance.choices(WORDS, k=2)) for _ in range(chance.randint(0, 3))]
    row["statistics.componentCount.paragraph"] = [len(row["paragraphs"])] if row["paragraphs"] else []
    row["sortDate"] = (row["contentType"] == ["page"] and row["metadata.seen"]) or row["firstPublicationDate"]
    return row


def entry_of(row, viewer):
    (first,), (last,), (document_id,) = row["firstPublicationDate"], row["lastPublicationDate"], row["documentId"]
    document = Document(
        *("daily", document_id, "uuid", "id", first, last, Actor("token", "")),
        content_type=row["contentType"][0],
        version=1,
        body_version=1,
        publication=Publication(1, 1, last),
        dates=PublicationDates(first, last, first),
    )
    metadata = {key[9:]: row[key] if many else row[key][0] for key, (*_, many) in METADATA.items() if many or row[key]}
    content = [paragraph(text, f"p{number}") for number, text in enumerate(row["paragraphs"])]
    return document_entry(viewer, document, Body("Title", metadata, content), [Role.PUBLICATION])


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """An index that has been through additions, changes, deletions and merges, and the rows that it should hold."""
    chance, rows, segments = random.Random(1), {}, ()
    viewer = Viewer(1, config(), DATES[2], ReadOptions())
    folder = SegmentFolder(tmp_path_factory.mktemp("index"), plan_for(viewer.config).layout)
    for size in [60, *[3] * 10, 40, 1, 20]:
        changed = [random_row(chance, document_id) for document_id in chance.sample(range(1, 130), size)]
        entries = [entry_of(row, viewer) for row in changed]
        rows |= {row["documentId"][0]: row for row in changed}
        subjects = [entry.subject for entry in entries]
        if size > 1:
            del rows[int(entries.pop().subject.id)]
        segments = folder.merge(folder.replace(segments, subjects, entries, ""), "")
    assert 2 < len(segments) < 14
    assert any(segment.deletions for segment in segments)
    return folder.reader(segments), plan_for(viewer.config), list(rows.values())


def random_filter(chance, depth=0):
    if depth < 3 and chance.random() < 0.45:
        parts = [random_filter(chance, depth + 1) for _ in range(chance.choice([0, 1, 1, 2, 2, 2, 3]))]
        return {chance.choice(["and", "or", "or", "not"]): parts[0] if len(parts) == 1 else parts}
    key = chance.choice(list(VALUES))
    values = VALUES[key]
    match chance.choice(["term", "terms", "exists", *["range"] * (key != "metadata.urgent") * 2]):
        case "term":
            return {"key": key, "term": chance.choice(values)}
        case "terms":
            return {"key": key, "term": chance.choices(values, k=chance.randint(0, 4))}
        case "exists":
            return {"key": key, "exists": chance.random() < 0.5}
    bounds = chance.sample(list(COMPARE), chance.choice([1, 1, 2, 3]))
    return {"key": key, "range": {bound: chance.choice(values) for bound in bounds}}


def comparable(value):
    return datetime.fromisoformat(value).astimezone(UTC) if value in DATES else value


def holds(node, row):
    if isinstance(node, list):
        return all(holds(part, row) for part in node)
    if "and" in node or "not" in node:
        return holds(node["and"], row) if "and" in node else not holds(node["not"], row)
    if "or" in node:
        return any(holds(part, row) for part in (node["or"] if isinstance(node["or"], list) else [node["or"]]))
    values = row[node["key"]]
    if "exists" in node:
        return bool(values) == node["exists"]
    if "term" in node:
        return any(value in (node["term"] if isinstance(node["term"], list) else [node["term"]]) for value in values)
    bounds = node["range"].items()
    return any(all(COMPARE[name](comparable(one), comparable(bound)) for name, bound in bounds) for one in values)


def has_words(text, row):
    if text.startswith('"'):
        return text.strip('"') in row["paragraphs"]
    return set(text.split()) <= set(" ".join(row["paragraphs"]).split())


def scan(rows, filters, text, sort):
    def compare(left, right):
        for field in [*(sort or ["-sortDate"]), "-documentId"]:
            key, sign = field.removeprefix("-"), -1 if field.startswith("-") else 1
            if bool(left[key]) != bool(right[key]):
                return -1 if left[key] else 1
            one, other = ((max if sign < 0 else min)(map(comparable, row[key]), default=0) for row in (left, right))
            if one != other:
                return sign if one > other else -sign
        return 0

    matching = [row for row in rows if holds(filters, row) and has_words(text, row)]
    return [row["documentId"][0] for row in sorted(matching, key=cmp_to_key(compare))]


def page(project, **parameters):
    reader, plan, _ = project
    query = SearchQuery.parse(parameters)
    search = query.as_search(Role.PUBLICATION, plan.publication_keys)
    place = query.place(search.sort)
    hits, total = reader.find(search, place, query.limit)
    cursor = hits and place.next(search.sort, len(hits), hits[-1].sort_values).cursor(search.sort)
    return [int(hit.subject.id) for hit in hits], total, cursor


def test_random_filters_and_sorts(project):
    chance, with_results = random.Random(2), 0
    for _ in range(400):
        filters = [random_filter(chance) for _ in range(chance.choice([0, 1, 1, 1, 2]))]
        sort = [chance.choice(["", "-"]) + key for key in chance.sample(SORTABLE, chance.randint(0, 3))]
        text = chance.choice(["", "", "", "fog", "tide gull", '"kelp fog"'])
        asked = {"filters": json.dumps(filters), "sort": sort, "search": text, "limit": chance.choice([1, 7, 30])}
        expected = scan(project[2], filters, text, sort)
        with_results += len(expected) > 1

        offset, limit = chance.choice([0, 0, 5, 50]), asked["limit"]
        ids, total, cursor = page(project, **asked, offset=offset)
        assert (ids, total) == (expected[offset : offset + limit], len(expected)), asked
        if cursor:
            following = page(project, **asked | {"limit": 100}, after=cursor)
            assert following[:2] == (expected[offset + limit :][:100], len(expected)), asked
    assert with_results > 200


@pytest.mark.parametrize("sort", [["relevance"], ["contentType", "relevance"], ["relevance", "metadata.desk"]])
def test_pages_by_relevance_join_up(project, sort):
    whole, total, _ = page(project, search="fog", sort=sort, limit=100)
    assert sorted(whole) == sorted(scan(project[2], [], "fog", []))
    paged, cursor = [], None
    while len(paged) < total:
        ids, _, cursor = page(project, search="fog", sort=sort, limit=3, after=cursor)
        paged += ids
    assert paged == whole
