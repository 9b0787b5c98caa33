"""A config can change under a stored document, and the document must still be read."""

import pytest

from copydesk.domain import limits
from copydesk.domain.documents.document import Body
from copydesk.domain.documents.reading import ReadOptions, Viewer
from copydesk.domain.json_values import dump_json
from copydesk.domain.projects.config.rules import DIRECTIVE_TYPES
from support.builders import component, paragraph
from support.drafts import NOW, Draft, config_with

ODD = [True, 1, "w=600", [], [1], {}, {"id": []}, [{"id": {}}]]
KEYS = "params service overrides url originalUrl href target reference references $ref mediaId crop width background"


def read(body, config, **options):
    return Viewer(1, config, NOW, ReadOptions.parse(options)).draft(Draft.of().document, body)


@pytest.mark.parametrize("kind", DIRECTIVE_TYPES)
def test_any_value_is_read_under_any_type_of_directive(kind):
    config = config_with(lambda config: config["components"].append({"name": "c", "html": f"<a doc-{kind}=d></a>"}))
    values = [*ODD, *({"url": "a", key: odd} for key in KEYS.split() for odd in ODD)]
    values += [{"params": {"p": value}} for value in values]
    content = [component("c", f"c{number}", content={"d": value}) for number, value in enumerate(values)]
    body = Body(metadata=dict(enumerate(values)), content=content)
    shown = read(body, config, fields=["content", "references", "html"])
    assert [one["content"]["d"] for one in shown["content"]] == values
    assert shown["html"].count("<a") == len(values)


def test_a_displayed_title_is_no_longer_than_a_title():
    config = config_with(lambda config: config["contentTypes"][0].update(displayTitlePattern="{{metadata.title}}" * 9))
    shown = read(Body(metadata={"title": "x" * 3_000_000}), config)
    assert shown["systemdata"]["title"] == "x" * (limits.TITLE_CHARACTERS - 1) + "…"
    assert (len(shown["metadata"]["title"]), "omitted" in shown) == (3_000_000, False)


def test_what_a_read_adds_gives_way_to_what_is_stored():
    config = config_with(lambda config: config["designSettings"].update(name="d" * 5000))
    body = Body(content=[paragraph("x" * 3000, f"p{number}") for number in range(1000)])
    shown = read(body, config, fields=["content", "html"])
    assert shown == {"content": body.content, "omitted": ["html", "identifier"]}
    assert len(dump_json(shown)) < limits.RESPONSE_BYTES


@pytest.mark.parametrize(
    ("options", "shown"),
    [({}, "ac"), ({"componentConditions": '{"brand": "b"}'}, "bc"), ({"ignoreComponentConditions": "true"}, "abc")],
)
def test_the_default_brand_applies_unless_another_is_asked_for(options, shown):
    config = config_with(lambda config: config.update(brands=[{"handle": "b"}, {"handle": "a", "isDefault": True}]))
    content = [*(paragraph("", brand, conditions={"brands": [brand]}) for brand in "ab"), paragraph("", "c")]
    assert "".join(one["id"] for one in read(Body(content=content), config, **options)["content"]) == shown
