"""What imports and commands say of a value that they change, or store although it looks wrong."""

import pytest

from copydesk.domain.documents.commands.request import CommandRequest
from copydesk.domain.errors import Invalid
from support.builders import command, component, entry, paragraph
from support.drafts import EDITOR, Draft, config_with


def warnings_of(draft, *commands):
    edit = draft.edit()
    CommandRequest.parse({"commands": list(commands)}).run(edit, EDITOR)
    return edit.warnings


def set_text(value, **fields):
    return command("setEditableDirective", componentId="p", directiveName="text", value=value, **fields)


def with_field(kind, **options):
    field = {"handle": "x", "type": kind, "config": options}
    return config_with(lambda config: config["contentTypes"][0]["metadata"].append(field))


def test_each_command_warns_under_its_index():
    warnings = warnings_of(
        Draft.of(paragraph("a", "p")),
        set_text("fine"),
        set_text("b<script>x()</script>"),
        command("insertComponent", componentName="paragraph", content={"text": "<div>c"}),
        command("setTitle", value="Nul\0"),
    )
    assert [warning.partition(":")[0] for warning in warnings] == ["commands.1", "commands.2", "commands.3"]
    assert all(map(str.__contains__, warnings, ['"<script>x()</script>"', '"<div>"', "U+0000"]))


def test_the_old_value_gives_no_warning():
    assert warnings_of(Draft.of(paragraph("a", "p")), set_text("b", oldValue="a<script>x()</script>")) == []


@pytest.mark.parametrize(
    ("fields", "where"),
    [
        ({"title": "Nul\0"}, "title"),
        ({"metadata": {"keywords": ["a\0"]}}, "metadata.keywords"),
        ({"translations": [{"locale": "fr", "metadata": {"title": "\0"}}]}, "translations.0.metadata.title"),
        ({"content": [component("image", content={"image": {"src": "x.jpg"}})]}, "content.0.content.image"),
    ],
)
def test_an_import_warns_of_what_readers_will_not_see(fields, where):
    (warning,) = Draft.absent().receive(entry(**fields))[1].warnings
    assert warning.startswith(f"{where}: ")


@pytest.mark.parametrize(
    ("config", "right", "wrong"),
    [
        (with_field("li-system-text"), "a", 1),
        (with_field("li-system-boolean"), False, "no"),
        (with_field("li-system-integer"), 2, "2"),
        (with_field("li-system-priority"), 2, "high"),
        (with_field("li-system-date"), "2020-01-31", "soon"),
        (with_field("li-system-datetime"), "2020-01-31T10:00:00+01:00", 5),
        (with_field("li-system-enum", dataProvider={"items": [{"value": 1}]}), 1, True),
        (with_field("li-system-target-length"), {"characters": 100}, 100),
        (with_field("li-category"), {"id": "a", "path": "/a"}, "a"),
        (with_field("li-reference"), {"$ref": "document", "reference": {"id": "1"}}, {"id": "1"}),
        (with_field("li-reference-list"), {"$ref": "documents", "references": [{"id": "1"}]}, ["1"]),
        (with_field("li-text", allowNewlines=False), "a b", "a\nb"),
    ],
)
def test_a_value_of_the_wrong_form_is_stored_with_a_warning(config, right, wrong):
    for value, count in ((right, 0), (wrong, 1)):
        draft, outcome = Draft.absent(config).receive(entry(metadata={"x": value}))
        assert (draft.body.metadata["x"], len(outcome.warnings)) == (value, count)
        assert len(warnings_of(draft, command("setMetadataProperty", propertyName="x", value=value))) == count


def test_an_include_may_leave_a_required_parameter_to_its_default():
    def give_default(config):
        teaser = next(one for one in config["components"] if one["name"] == "teaser")
        teaser["directives"][0]["defaultParams"] = {"teaser": {"reference": {"id": 1}}}

    teaser = component("teaser", content={"related-article": {"params": {"limit": 2}}})
    stored = Draft.of(teaser, config=config_with(give_default)).body.content[0]
    assert stored["content"]["related-article"]["params"] == {"limit": 2}
    with pytest.raises(Invalid, match="Missing required property: teaser"):
        Draft.of(teaser)


def test_a_failed_entry_names_all_its_faults():
    faulty = entry(
        contentType="page",
        publish=True,
        metadata={"nope": 1, "description": 2},
        translations=[{"locale": "xx"}],
        content=[component("unheard-of"), paragraph(3)],
    )
    with pytest.raises(Invalid) as failure:
        Draft.absent().receive(faulty)
    places = ["metadata.nope", "metadata.description", "translations.0", "content.0", "content.1", "metadata.title"]
    assert [place for place in places if place not in str(failure.value)] == []
