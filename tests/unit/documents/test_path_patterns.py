import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from copydesk.domain.documents.routing.paths import Paths, plain_path
from copydesk.domain.documents.routing.patterns import Pattern
from copydesk.domain.documents.routing.rules import routing_of
from copydesk.domain.documents.routing.slugs import slug_as_given, slug_of_text
from copydesk.domain.projects.config.changes import violations
from support.drafts import config_with

DATE = "1962-02-05T23:59:00.000Z"
HANDLES = ["category", "desk", "sub-desk"]


def path_by(pattern, title="A title", **metadata):
    return Paths(Pattern.parse(pattern, HANDLES).fill(title, metadata, DATE)).current_for(12)


@pytest.mark.parametrize(
    ("title", "slug"),
    [
        ("Zürich's new pier!", "zürichs-new-pier"),
        ("Zu\u0308rich", "zürich"),
        ("İstanbul", "istanbul"),
        ("  Привет, мир  ", "привет-мир"),
        ("東京の天気 2030", "東京の天気-2030"),
        ("हिन्दी समाचार", "हिन्दी-समाचार"),
        ("a/b?c#d%e:id", "a-b-c-d-e-id"),
        ("❤️ 🎉", ""),
        ("word " * 100, "-".join(["word"] * 24)),
        ("語" * 100, "語" * 39),
    ],
)
def test_slugs(title, slug):
    assert slug_of_text(title) == slug


@pytest.mark.parametrize(
    ("given_slug", "slug"),
    [("My_Slug-2", "My_Slug-2"), ("/%ce%b5%cf%80/", "επ"), ("Two words", "two-words"), ("..", "")],
)
def test_a_chosen_slug_stays_if_it_can(given_slug, slug):
    assert slug_as_given(given_slug) == slug


@pytest.mark.parametrize(
    ("pattern", "metadata", "path"),
    [
        ("/:YYYY/:MM/:DD/:slug--:id", {}, "/1962/02/05/a-title--12"),
        ("/:Y-:M-:D/:MMM/:MMMM/:id.html", {}, "/62-2-5/feb/february/12.html"),
        ("/:YYYY:MM:id/", {}, "/19620212/"),
        ("/:slug-:id", {"slug": "route-66"}, "/route-66-12"),
        ("/:id-:slug", {"slug": "66-route"}, "/12-66-route"),
        ("/:category/:slug-:id", {"category": {"id": "c", "path": "/sport/ski"}}, "/sport/ski/a-title-12"),
        ("/:category/:slug-:id", {}, "/a-title-12"),
        ("/:id/:category", {}, "/12/"),
        ("/bücher/:desk/:sub-desk/:id", {"desk": ["World News", "x"], "sub-desk": 7}, "/bücher/world-news/7/12"),
    ],
)
def test_a_pattern_makes_a_path_and_finds_its_id_again(pattern, metadata, path):
    assert path_by(pattern, **metadata) == path
    assert Pattern.parse(pattern, HANDLES).id_in(plain_path(path)) == 12


@pytest.mark.parametrize(
    "path", ["/1962/02/a--", "/1962/2/a--12", "/1962/02/a/b--12", "/1962/02/a--012", "/1962/02/a--12x"]
)
def test_a_path_that_does_not_fit_has_no_id(path):
    assert Pattern.parse("/:YYYY/:MM/:slug--:id", []).id_in(path) is None


def test_no_path_makes_matching_backtrack():
    assert Pattern.parse("/" + ":desk-" * 20 + ":id", HANDLES).id_in("/" + "-" * 1000) is None


@pytest.mark.parametrize(
    ("spelling", "plain"),
    [
        ("/caf%C3%A9/", "/café"),
        ("/cafe\u0301#top", "/café"),
        ("https://old.example/a/?p=1", "/a?p=1"),
        ("http://old.example?p=1", "/?p=1"),
        ("/?utm_source=mail&p=1&fbclid=x&", "/?p=1"),
        ("/?utm_source=mail", "/"),
        ("/?q=utm_source=mail", "/?q=utm_source=mail"),
        ("about", "/about"),
        ("/a b%3F%ff", "/a%20b%3F%FF"),
        ("/100%", "/100%25"),
    ],
)
def test_plain_paths(spelling, plain):
    assert plain_path(spelling) == plain


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.text(max_size=30), st.text(max_size=10))
def test_any_title_gives_one_segment_that_needs_no_decoding(title, slug):
    path = path_by("/:slug--:id", title, slug=slug)
    assert plain_path(path) == path
    assert Pattern.parse("/:slug--:id", []).id_in(path) == 12


def with_routing(**patterns):
    return config_with(lambda source: source["contentTypes"][0]["routing"].update(pathPatterns=patterns))


@pytest.mark.parametrize(
    ("patterns", "place", "cause"),
    [
        ({}, "current", "Missing required property"),
        ({"current": "/:id", "type": "post"}, "type", "'article' or 'page'"),
        ({"current": ":id"}, "current", 'starts with "/"'),
        ({"current": "/:slug"}, "current", 'needs ":id"'),
        ({"current": "/:yyyy/:id"}, "current", '":yyyy" is neither'),
        ({"current": "/:id/:id"}, "current", "only once"),
        ({"current": "/:slug:id"}, "current", "would run into"),
        ({"current": "/a b/:id"}, "current", "can't hold ' '"),
        ({"current": "//:id"}, "current", "can't hold '//'"),
        ({"current": "/:id", "legacy": ["/:id", "/?p=:id"]}, "legacy/1", "can't hold '?'"),
    ],
)
def test_a_faulty_pattern_is_a_violation_and_still_loads(patterns, place, cause):
    config = with_routing(**patterns)
    (violation,) = violations(config)
    assert violation["pointer"] == f"/contentTypes/0/routing/pathPatterns/{place}"
    assert cause in violation["message"]
    assert list(routing_of(config).by_type) == ["page"]


def test_a_type_without_the_routing_property_has_no_paths():
    config = config_with(lambda source: source["contentTypes"][0].update(metadata=[]))
    assert (list(violations(config)), list(routing_of(config).by_type)) == ([], ["page"])
