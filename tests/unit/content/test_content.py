import pytest

from copydesk.domain.documents.reading import ReadOptions, Viewer
from copydesk.domain.errors import Invalid
from support.builders import command, component, paragraph
from support.drafts import NOW, STARTER, Draft, config_with


def teaser(**content):
    return component("teaser", "t", content=content)


def nested(depth):
    return component("section", children=[nested(depth - 1)] if depth > 1 else [])


def shown(draft, **options):
    return Viewer(1, draft.config, NOW, ReadOptions.parse(options)).draft(draft.document, draft.body)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("text", "content.0: Invalid type: expected object"),
        ({}, "content.0: Missing required property: component"),
        (component("video"), 'content.0.component: Component "video" does not exist'),
        ({"identifier": "other.header"}, "of another design"),
        (component("header", identifier="paragraph"), "disagree"),
        (component("paragraph", contnet={}), "content.0.contnet: Additional properties not allowed"),
        (component("paragraph", content={"title": "x"}), 'content.0.content.title: Directive "title" does not exist'),
        (component("section", content={"children": []}), "Is a container"),
        (component("paragraph", children=[]), 'Container "children" does not exist'),
        (component("list-item"), "allowed only in: list"),
        (
            component("list", items=[paragraph("x")]),
            'content.0.containers.items.0: Component "paragraph" is not allowed',
        ),
        (component("section", "s", children=[paragraph("x", "s")]), "'s' is used more than once"),
        (paragraph("x", styles={"width": "is-wide"}), 'styles.width: Style property "width" does not exist here'),
        (component("image", styles={"width": "is-huge"}), r'Must be one of \["is-wide"\]'),
        (component("section", styles={"background": "URL (x)"}), "one CSS value"),
        (paragraph("x", conditions={"dateTime": {"gte": "2031-01-01", "lt": "2030-01-01"}}), "must be before"),
        (teaser(link=" JavaScript:x()"), "content.link.href: A javascript"),
        (teaser(link={"href": "data:text/html,x"}), "content.link.href: A javascript"),
        (teaser(**{"related-article": {"service": "other", "params": {}}}), "not this directive's service"),
        (teaser(**{"related-article": {"params": {}}}), "Include validation failed"),
        (nested(33), "nested more than 32"),
    ],
)
def test_faulty_content_is_refused_by_its_path(given, cause):
    with pytest.raises(Invalid, match=f"^Invalid content: .*{cause}"):
        Draft.of(given)


def test_content_is_stored_in_one_form_and_goes_out_with_both_names():
    draft = Draft.of(
        {"identifier": "header", "id": "h", "content": {"title": "<b>A</b>", "author": None}, "position": "fixed"},
        teaser(link="/about", appearance={"background": "#000"}),
        component("embed", "e", content={"html": "<script>x()</script>"}, data={"any": [None]}, styles={}),
        paragraph("x", "p", styles={"lead": True}, conditions={"dateTime": {"gte": "2020-01-01"}}),
    )
    assert shown(draft)["content"] == [
        {**built, "identifier": f"living-times.{built['component']}"}
        for built in (
            component("header", "h", content={"title": "A"}, position="fixed"),
            teaser(link={"href": "/about"}, appearance={"background": "#000"}),
            component("embed", "e", content={"html": "<script>x()</script>"}, data={"any": [None]}),
            paragraph(
                "x", "p", styles={"lead": "is-lead"}, conditions={"dateTime": {"gte": "2020-01-01T00:00:00.000Z"}}
            ),
        )
    ]


def test_the_deepest_content_is_taken_and_every_id_is_its_own():
    node, ids = Draft.of(nested(32)).body.content, set()
    while node:
        ids.add(node[0]["id"])
        node = node[0]["containers"]["children"]
    assert len(ids) == 32


def test_directives_are_found_in_sloppy_html():
    html = "<![if x]><DIV DOC-EDITABLE=text><img doc-image=photo/><p doc-toggle='on'><a doc-link = \"to\" </div>"
    config = config_with(lambda c: c["components"].append({"name": "x", "html": html, "directives": {"text": {}}}))
    found = {name: directive.type for name, directive in config.components["x"].directives.items()}
    assert found == {"text": "editable", "photo": "image", "on": "toggle", "to": "link"}


def test_a_content_type_holds_its_components_and_its_default_content():
    limit = {"components": ["paragraph", {"name": "image"}], "defaultContent": [{"component": "header"}]}
    config = config_with(lambda c: c["contentTypes"][0].update(limit))
    assert len(Draft.of(component("header"), paragraph("x"), component("image"), config=config).body.content) == 3
    with pytest.raises(Invalid, match='"subtitle" is not allowed in content type "article"'):
        Draft.of(component("subtitle"), config=config)


def test_a_config_with_no_design_name_takes_any():
    config = config_with(lambda c: c["designSettings"].pop("name"))
    read = shown(Draft.of({"identifier": "p:7:7.header"}, config=config, design={"name": "p:7:7", "version": "3.0.0"}))
    assert read["systemdata"]["design"] == {"name": "p:7:7", "version": "3.0.0"}
    assert read["content"][0]["identifier"] == "p:7:7.header"


def test_an_editables_length_holds_back_publishing_only():
    config = config_with(lambda c: c["components"][2].update(directives=[{"name": "text", "maxLength": 3}]))
    assert Draft.of(paragraph("<b>a&amp;b</b>"), config=config).run(command("publish")).document.publication
    with pytest.raises(Invalid, match=r"Invalid content: content\.p\.text: Too long"):
        Draft.of(paragraph("abcd", "p"), config=config).run(command("publish"))


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        ({}, ["from-now", "swiss"]),
        ({"ignoreComponentConditions": ""}, ["from-now", "until-now", "swiss"]),
        ({"componentConditions": '{"dateTime": "2029-01-01"}'}, ["until-now", "swiss"]),
        ({"componentConditions": '{"brand": "de"}'}, ["from-now"]),
    ],
)
def test_components_whose_condition_fails_are_left_out(options, ids):
    children = [
        paragraph("x", "from-now", conditions={"dateTime": {"gte": NOW}}),
        paragraph("x", "until-now", conditions={"dateTime": {"lt": NOW}}),
        paragraph("x", "swiss", conditions={"brands": ["ch"]}),
    ]
    (section,) = shown(Draft.of(component("section", children=children)), **options)["content"]
    assert [child["id"] for child in section["containers"]["children"]] == ids


def test_a_title_pattern_overrules_the_title_once_it_has_values():
    config = config_with(
        lambda c: c["contentTypes"][0].update(displayTitlePattern="{{metadata.title}} {{ metadata.priority }}")
    )
    assert shown(Draft.of(config=config, metadata={"title": "X", "priority": 2}))["systemdata"]["title"] == "X 2"
    assert shown(Draft.of(config=config))["systemdata"]["title"] == "A title"


def test_fields_picks_top_level_keys():
    assert list(shown(Draft.of(config=STARTER), fields=["metadata", "unknown"])) == ["metadata"]
