import pytest

from copydesk.domain.content.references import references
from copydesk.domain.projects.config.rules import Config
from support.builders import component, paragraph, starter_config

CONFIG = Config(starter_config())


def test_references_in_metadata():
    metadata = {
        "teaserImage": {"mediaId": "m1", "url": "https://example.test/a.jpg"},
        "related": {"$ref": "documents", "references": [{"id": "4"}, {"id": "5"}]},
        "language": {"locale": "en", "groupId": "g1"},
    }
    assert list(references(metadata, [], CONFIG)) == [
        {"id": "m1", "type": "image", "location": "metadata", "propertyName": "teaserImage"},
        {"id": "4", "type": "document", "location": "metadata", "propertyName": "related"},
        {"id": "5", "type": "document", "location": "metadata", "propertyName": "related"},
        {"id": "g1", "type": "language-group", "location": "metadata", "propertyName": "language"},
    ]


def test_references_in_nested_content():
    teaser = {
        "link": {"href": "/a", "$ref": "document", "reference": {"id": "1"}},
        "related-article": {"service": "teaser", "params": {"teaser": {"$ref": "document", "reference": {"id": "2"}}}},
    }
    children = [
        component("teaser", "t", content=teaser),
        component("image", "i", content={"image": {"mediaId": "m1"}}),
        paragraph('<a href="/b" data-li-document-ref="3">b</a> <a data-li-document-ref="3">again</a>', "p"),
    ]

    def found(target, kind, location, *place, **more):
        where = dict(zip(("componentId", "componentName", "directiveName"), place, strict=True))
        return {"id": target, "type": kind, "location": f"{location}-directive", **where, **more}

    assert list(references({}, [component("section", "s", children=children)], CONFIG)) == [
        found("1", "document", "link", "t", "teaser", "link"),
        found(
            "2", "document", "include", "t", "teaser", "related-article", serviceName="teaser", propertyName="teaser"
        ),
        found("m1", "image", "image", "i", "image", "image"),
        found("3", "document", "editable", "p", "paragraph", "text"),
    ]


@pytest.mark.parametrize(
    "value",
    [None, "4", [], {"reference": "4"}, {"references": [None, {"id": True}]}, {"$ref": 1, "reference": {"id": 1}}],
)
def test_free_form_metadata_that_points_nowhere(value):
    assert list(references({"custom": value}, [], CONFIG)) == []


def test_a_plain_link_and_talk_of_the_attribute_are_no_references():
    content = [
        component("teaser", "t", content={"link": {"href": "https://example.test"}}),
        paragraph('Write data-li-document-ref="3" into the <b>tag</b>', "p"),
    ]
    assert list(references({}, content, CONFIG)) == []
