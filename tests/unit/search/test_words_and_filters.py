"""What a search's text finds, and how a faulty filter is refused."""

import json
from dataclasses import replace

import pytest

from copydesk.domain.errors import Invalid
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.search import keys
from copydesk.domain.search.entries import Entry, Role
from copydesk.domain.search.filters import parse_filters
from copydesk.domain.search.plain_text import passages_in_file, without_markup
from copydesk.domain.search.plans import plan_for
from copydesk.domain.search.queries import SearchQuery
from copydesk.domain.search.sorting import Place
from copydesk.domain.search.subjects import Kind, Subject
from copydesk.domain.search.words import Words
from copydesk.services.search.highlights import highlight
from copydesk.storage.search.engine.fields import fields_of
from copydesk.storage.search.engine.reading import Reader
from support.builders import starter_config

PLAN = plan_for(Config(starter_config()))
PASSAGES = [
    "The <b>ferr</b>ies of Zürich were out of, the say",
    "東京都に住む",
    "Så før Straße: l’été 3.5",
    '<a href="/hidden">State</a> of the Union',
]
ENTRY = Entry(
    Subject(Kind.DOCUMENT, "1"),
    "state",
    {keys.ROLE: [Role.PUBLICATION], keys.DOCUMENT_ID: [1.0]},
    "In a harbour",
    [without_markup(passage) for passage in PASSAGES],
    "english",
)


@pytest.fixture(scope="module")
def finds():
    reader = Reader.in_memory(fields_of(PLAN.layout), [ENTRY])

    def finds(text):
        search = SearchQuery.parse({"search": text}).as_search(Role.PUBLICATION, PLAN.publication_keys)
        return bool(reader.find(search, Place(), 1)[1])

    return finds


@pytest.mark.parametrize(
    "text",
    [
        *("FERRY zurich", "harbours ferries", "東京", "住む", "strasse", "ete", "3.5", "zu\u0308rich", " "),
        *('"of the"', '"in a"', '"sa for"', '"state of the union"', "“out of the”", '"ferries" harbour'),
        *('"union', "state:union", "(state) [union", "union*", "-union", "state \\ union"),
    ],
)
def test_what_finds_the_entry(finds, text):
    assert finds(text)


@pytest.mark.parametrize(
    "text",
    ["ferry tram", '"ferry"', '"the of"', '"say 東"', '"harbour the"', "京東", "hidden", "href", "?!", "state OR tram"],
)
def test_what_does_not(finds, text):
    assert not finds(text)


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("ferry zurich", "The <mark>ferries</mark> of <mark>Zürich</mark> were out of, the say"),
        ("東京", "<mark>東京</mark>都に住む"),
        ('"the union"', "State of <mark>the Union</mark>"),
    ],
)
def test_highlights(text, marked):
    assert highlight(ENTRY, Words.parse(text)) == marked


@pytest.mark.parametrize("charset", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_in_any_usual_charset(charset):
    page = "<p>Café &amp; <i>t</i>ea</p><script>no()</script><!-- no --><p>Two</p>"
    assert [one.strip() for one in passages_in_file(page.encode(charset), is_markup=True)] == ["Café & tea", "Two"]


def nested(depth):
    return {"not": nested(depth - 1)} if depth else {"key": "documentId", "term": 1}


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        (
            [{"or": [nested(0), {"key": "colour", "term": 1}]}],
            r'or.{1,3}1.{1,3}key.*"colour" is not a key.*metadata\.tags',
        ),
        ({"key": "metadata.priority", "term": 1}, "is not indexed"),
        ({"key": "publishControl.embargo", "exists": True}, "is an object"),
        ({"key": "publishControl.embargo.enforced", "range": {"gt": True}}, "is a boolean"),
        ({"key": "documentId", "term": "seven"}, "is not a number"),
        ({"key": "documentId", "term": 1, "exists": True}, "This one has: key, term, exists"),
        ({"key": "documentId", "range": {}}, "needs at least one"),
        (nested(16), "16 levels"),
        ([nested(0)] * 201, "200 nodes"),
        ({"key": "documentId", "term": [1] * 1001}, "1000 terms"),
    ],
)
def test_a_faulty_filter_is_named(filters, message):
    with pytest.raises(Invalid, match=message):
        parse_filters(json.dumps(filters), PLAN.publication_keys)


def test_filters_in_brackets_mean_the_same_as_json():
    given = {
        "filters[0][or][0][key]": "documentId",
        "filters[0][or][0][term][0]": "1",
        "filters[0][or][0][term][1]": "2",
    }
    given |= {"filters[1][key]": "sortDate", "filters[1][exists]": "false"}
    meant = [{"or": [{"key": "documentId", "term": ["1", "2"]}]}, {"key": "sortDate", "exists": False}]
    assert json.loads(SearchQuery.parse(given).filters) == meant
    assert json.loads(SearchQuery.parse({"filters.key": "a", "filters.term": "b"}).filters) == {"key": "a", "term": "b"}
    for other in ("filters", "filters[1][key][0]", "filters[1]", "filters" + "[not]" * 2000):
        with pytest.raises(Invalid, match="at odds with"):
            SearchQuery.parse(given | {other: "[]"})


@pytest.mark.parametrize(
    ("language", "forms"),
    [
        ("french", "fermées fermé fermee fermer fermèrent"),
        ("french", "ouvrières ouvrier ouvriere"),
        ("portuguese", "eleições eleição eleicao"),
        ("portuguese", "informações informação informar"),
        ("hungarian", "házból ház házak háztól"),
        ("turkish", "gözler göz gözden gozler"),
        ("turkish", "günler gün gunler"),
    ],
)
def test_a_word_finds_its_forms_whose_endings_have_accents(language, forms):
    entries = [replace(ENTRY, passages=[form], language=language) for form in forms.split()]
    reader = Reader.in_memory(fields_of(PLAN.layout._replace(languages=(language,))), entries)
    for form in forms.split():
        search = SearchQuery.parse({"search": form}).as_search(Role.PUBLICATION, PLAN.publication_keys)
        assert reader.find(search, Place(), 1)[1] == len(entries), form
