import random

import pytest

from copydesk.domain.json_values import dump_json
from copydesk.domain.limits import RESPONSE_BYTES
from copydesk.domain.projects.config.changes import violations
from copydesk.domain.projects.config.patches import patches
from copydesk.domain.projects.config.warnings import warnings
from support.builders import starter_config
from support.drafts import STARTER, config_with


def test_removing_a_property_is_one_change_that_names_it():
    after = starter_config()
    removed = after["contentTypes"][0]["metadata"].pop(1)
    expected = {"action": "remove", "pointer": "/contentTypes/0/metadata/1", "valueBefore": removed}
    assert patches(starter_config(), after) == [expected]


@pytest.mark.parametrize("item", [str, lambda number: {"label": "x", "value": number}])
def test_an_item_at_the_head_of_a_long_list_is_one_change(item):
    items = [item(number) for number in range(20_000)]
    assert patches({"a": items}, {"a": [item(-1), *items]}) == [{"action": "add", "pointer": "/a/0", "value": item(-1)}]


def test_a_lists_patches_make_the_new_list():
    chance = random.Random(1)
    items = [1, True, "a", "b", {"handle": "a"}, {"handle": "b"}, {"name": "c"}]
    for _ in range(2000):
        before, after = (chance.choices(items, k=chance.randint(0, 6)) for _ in range(2))
        found = [
            (one["action"], int(one["pointer"][2:]), one.get("value")) for one in patches({"": before}, {"": after})
        ]
        result = [one for index, one in enumerate(before) if ("remove", index, None) not in found]
        for action, index, value in found:
            if action != "remove":
                result[index : index + (action == "update")] = [value]
        assert dump_json(result) == dump_json(after)


def test_more_changes_than_a_response_holds_become_one():
    found = patches({"k" * 100_000: [0] * 100}, {"k" * 100_000: [1] * 100})
    assert [one["pointer"] for one in found] == [""]
    assert len(dump_json(found)) < RESPONSE_BYTES


def article(config):
    return config["contentTypes"][0]


def hook(event):
    hooks = {"configurations": [{"handle": "h", "url": "https://a.test", "events": [event]}]}
    return lambda config: config["settings"].update(webhooks=hooks)


@pytest.mark.parametrize(
    ("change", "pointer", "hint"),
    [
        (lambda c: article(c)["metadata"][0].update(type="li-txet"), "/contentTypes/0/metadata/0/type", '"li-text"?'),
        (
            lambda c: article(c)["metadata"][0].update(config={"requierd": True}),
            "/contentTypes/0/metadata/0/config/requierd",
            '"required"?',
        ),
        (lambda c: c["components"][1].update(html="<p doc-editible=a>"), "/components/1/html", '"doc-editable"?'),
        (lambda c: article(c).update(components=["paragrph"]), "/contentTypes/0/components/0", '"paragraph"?'),
        (lambda c: article(c).update(default_metadata={}), "/contentTypes/0/default_metadata", '"defaultMetadata"?'),
        (lambda c: c["components"][1].update(allowedParents=["lst"]), "/components/1/allowedParents/0", '"list"?'),
        (lambda c: c["components"][0]["directives"][0].update(name="titel"), "/components/0/directives", '"title"?'),
        (hook("document.published"), "/settings/webhooks/configurations/0/events/0", '"document.publish"?'),
        (
            hook({"name": "document.update", "changeFilter": ["title"]}),
            "/settings/webhooks/configurations/0/events/0/changeFilter",
            "no change matches",
        ),
    ],
)
def test_a_likely_mistake_is_a_warning_with_the_likely_word(change, pointer, hint):
    (warning,) = warnings(config_with(change))
    assert (warning["pointer"], warning["message"].endswith(hint)) == (pointer, True)


def test_a_projects_own_keys_and_types_are_no_mistake():
    def extend(config):
        article(config).update(defaultComponents={}, metadataGroups=[], info={}, editor={})
        article(config)["metadata"][0].update(type="acme-text", ui={}, config={"recommendedMaxLength": 5})
        config.update(editorSettings={})

    assert [*warnings(STARTER), *warnings(config_with(extend))] == []


@pytest.mark.parametrize(
    "junk", ["<![x", "<![ ]>", f"<a title='&#{'9' * 5000};'>", f"&#{'9' * 5000};", "<b>" * 2000], ids=len
)
def test_odd_html_leaves_a_components_directives_readable(junk):
    config = config_with(lambda config: config["components"][1].update(html=f"<p doc-editable=text></p>{junk}<br>"))
    assert list(violations(config)) == []
    assert list(config.components["subtitle"].directives) == ["text"]
