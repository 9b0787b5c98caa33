import pytest

from copydesk.domain.content.metadata import check_value
from copydesk.domain.errors import Invalid
from copydesk.domain.projects.config.schema import MetadataField
from support.drafts import STARTER, Draft, config_with

ITEMS = {"dataProvider": {"items": [{"label": "A", "value": "a"}, {"label": "One", "value": 1}]}}


def check(kind, value, options):
    return check_value(MetadataField.parse({"handle": "x", "type": kind, "config": options}), value, STARTER)


@pytest.mark.parametrize(
    ("kind", "options", "good", "bad", "cause"),
    [
        ("li-text", {}, "<b>x", 1, "expected string"),
        ("li-text", {"minLength": 2}, "😀😀", "😀", "Too short: 1 characters"),
        ("li-text", {"maxLength": 2}, "ab", "abc", "Too long"),
        ("li-integer", {}, 0, True, "expected integer"),
        ("li-integer", {}, 3.0, 3.5, "expected integer"),
        ("li-integer", {"minValue": 0}, 0, -1, "-1 is below minValue 0"),
        ("li-integer", {"maxValue": 9}, 9, 10**400, "above maxValue 9"),
        ("li-boolean", {}, False, 0, "expected boolean"),
        ("li-enum", ITEMS, "a", "b", '"b" is not one of'),
        ("li-enum", ITEMS, 1, True, "true is not one of"),
        ("li-date", {}, "2020-04-03", "03/04/2020", "ambiguous"),
        ("li-datetime", {}, "2020-04-03T00:00:00.000Z", "soon", "not an ISO 8601 date"),
        ("li-publish-date", {}, "2020-04-03T00:00:00.000Z", 5, "as a string"),
        ("li-string-list", {}, ["a"], "a", "expected array"),
        ("li-string-list", ITEMS, ["a"], ["a", "b"], '1: "b" is not one of'),
        ("li-numeric-list", {}, [1, 2.5], ["1"], "0: Invalid type: expected number"),
        ("li-color", {}, "#1fc47a", "#1fc47a; x", "not a color"),
        ("li-language", {}, {"locale": "de", "label": "German"}, {"locale": "it"}, "not one of the project's"),
        ("li-image", {}, {"url": "https://x.test/a.png", "width": 1}, {"url": "javascript:x()"}, "url: A javascript"),
        (
            "li-document-reference",
            {},
            {"$ref": "document", "reference": {"id": "3"}},
            {"reference": {}},
            "reference.id",
        ),
        ("li-document-references", {}, {"$ref": "documents", "references": [{"id": "3"}]}, [], "expected object"),
    ],
)
def test_each_type_takes_its_values_and_names_what_is_wrong(kind, options, good, bad, cause):
    assert check(kind, good, options) == good
    with pytest.raises(Invalid, match=cause):
        check(kind, bad, options)


def test_any_other_type_takes_any_json():
    assert check("li-task-v2", [{"a": None}], {"maxLength": 0}) == [{"a": None}]


def test_times_are_stored_as_they_go_out():
    assert check("li-datetime", "2020-04-03 02:00+02:00", {}) == "2020-04-03T00:00:00.000Z"
    assert check("li-date", "2020-04-03T00:30+02:00", {}) == "2020-04-03"


def test_default_metadata_fills_what_a_new_document_leaves_out():
    config = config_with(lambda c: c["contentTypes"][0].update(defaultMetadata={"priority": 5, "breaking": False}))
    assert Draft.of(config=config).body.metadata == {"priority": 5, "breaking": False}
    assert Draft.of(config=config, metadata={"priority": 1, "breaking": None}).body.metadata == {"priority": 1}
