import pytest

from copydesk.domain.content import tree
from copydesk.domain.errors import Conflict, Invalid
from support.builders import command, component, paragraph
from support.drafts import NOW, Draft, config_with

SOON, LATER = "2030-02-01T00:00:00.000Z", "2030-03-01T00:00:00.000Z"
PUBLISH, UNPUBLISH = command("publish"), command("unpublish")
PARAMS = {"teaser": {"$ref": "document", "reference": {"id": "3"}}}
OVERRIDES = [{"id": "teaser-normal-3", "content": {"title": "Changed"}, "contentProperties": []}]
DRAFT = Draft.of(
    component("header", "h", position="fixed"),
    component("section", "s", children=[paragraph("One", "1"), paragraph("Two", "2"), paragraph("Three", "3")]),
    component("section", "fixed", position="fixed", children=[paragraph("Held", "held")]),
    component("teaser", "t"),
)
IN_SECTION = {"parentComponentId": "s", "parentContainerName": "children"}


def held(component_id, *keys):
    def read(draft):
        value = next(one for one in tree.walk(draft.body.content) if one["id"] == component_id)
        for key in keys:
            value = value.get(key) if value else None
        return value

    return read


def on_teaser(operation, directive, **fields):
    return command(operation, componentId="t", directiveName=directive, **fields)


def insert(name="paragraph", **position):
    return command("insertComponent", componentId="new", componentName=name, position=position)


def ids(draft):
    return [one["id"] for one in tree.walk(draft.body.content)]


SETTERS = [
    (command("setMetadataProperty", propertyName="breaking"), True, True, lambda d: d.body.metadata.get("breaking")),
    (
        command("setMetadataProperty", propertyName="eventDate"),
        "2030-02-01 01:00+01:00",
        SOON,
        lambda d: d.body.metadata.get("eventDate"),
    ),
    (
        command("setComponentCondition", componentId="1", conditionName="dateTime"),
        {"lt": "2030-03-01", "gte": "2030-02-01"},
        {"gte": SOON, "lt": LATER},
        held("1", "conditions", "dateTime"),
    ),
    (command("setComponentStyle", componentId="1", propertyName="lead"), True, "is-lead", held("1", "styles", "lead")),
    (on_teaser("setEditableDirective", "headline"), "AT&T", "AT&T", held("t", "content", "headline")),
    (on_teaser("setLinkDirective", "link"), "/about", {"href": "/about"}, held("t", "content", "link")),
    (
        on_teaser("setIncludeDirective", "related-article"),
        {"params": PARAMS, "overrides": OVERRIDES},
        {"service": "teaser", "params": PARAMS, "overrides": OVERRIDES},
        held("t", "content", "related-article"),
    ),
    (
        on_teaser("setStyleDirective", "appearance", propertyName="background"),
        "#1fc47a",
        "#1fc47a",
        held("t", "content", "appearance", "background"),
    ),
]


@pytest.mark.parametrize(("setter", "value", "stored", "read"), SETTERS)
def test_a_setter_sets_checks_old_value_and_clears(setter, value, stored, read):
    once = DRAFT.run(setter | {"value": value, "oldValue": None})
    assert (read(once), once.document.version, read(DRAFT)) == (stored, 2, None)

    assert once.run(setter | {"value": value}) == once
    assert DRAFT.run(setter | {"value": None}) == DRAFT
    for old_value in (value, stored):
        assert read(once.run(setter | {"value": None, "oldValue": old_value})) is None
    for draft, old_value in ((once, None), (once, 1), (DRAFT, value)):
        with pytest.raises(Conflict, match="Cannot update outdated value"):
            draft.run(setter | {"value": value, "oldValue": old_value})


def test_each_command_sees_those_before_it_and_the_version_rises_once():
    draft = DRAFT.run(command("setTitle", value=" B "), command("setTitle", value="C", oldValue="B"))
    assert (draft.body.title, draft.document.version, draft.document.touched) == ("C", 2, True)


def test_commands_that_undo_each_other_change_nothing():
    assert DRAFT.run(command("setTitle", value="B"), command("setTitle", value="A title")) == DRAFT


def test_params_alone_remove_the_overrides():
    setter = on_teaser("setIncludeDirective", "related-article")
    draft = DRAFT.run(
        setter | {"value": {"params": PARAMS, "overrides": OVERRIDES}}, setter | {"value": {"params": PARAMS}}
    )
    assert held("t", "content", "related-article")(draft) == {"service": "teaser", "params": PARAMS}


@pytest.mark.parametrize(
    ("position", "before", "after"),
    [
        ({}, "t", None),
        ({"nextComponentId": "s"}, "h", "s"),
        (IN_SECTION, "3", "fixed"),
        (IN_SECTION | {"previousComponentId": "1"}, "1", "2"),
        (IN_SECTION | {"nextComponentId": "1"}, "s", "1"),
        (IN_SECTION | {"previousComponentId": "2", "nextComponentId": "3"}, "2", "3"),
    ],
)
def test_insert_component_goes_where_it_is_told(position, before, after):
    order = [*ids(DRAFT.run(insert(**position))), None]
    assert order[order.index("new") - 1 : order.index("new") + 2] == [before, "new", after]


def test_inserted_components_get_ids_of_their_own():
    anonymous = command("insertComponent", componentName="paragraph")
    assert len(set(ids(DRAFT.run(anonymous, anonymous).run(anonymous)))) == len(ids(DRAFT)) + 3


def test_remove_component_takes_the_subtree():
    assert ids(DRAFT.run(command("removeComponent", componentId="s"))) == ["h", "fixed", "held", "t"]


@pytest.mark.parametrize(
    ("commands", "cause"),
    [
        ([insert(**IN_SECTION, previousComponentId="1", nextComponentId="3")], "not adjacent"),
        ([insert(**IN_SECTION, previousComponentId="held")], "'held' is not in container 'children' of component 's'"),
        ([insert(previousComponentId="1")], "not in the document's root"),
        ([insert(previousComponentId="9")], "Component '9' does not exist in document '123'"),
        ([insert(parentComponentId="s")], "needs a parentContainerName"),
        ([insert(parentContainerName="children")], "needs a parentComponentId"),
        ([insert(parentComponentId="1", parentContainerName="text")], 'Container "text" does not exist'),
        ([insert("list-item", **IN_SECTION)], "allowed only in: list"),
        ([insert(), insert()], "'new' already exists"),
        ([command("removeComponent", componentId="h")], "its position is 'fixed'"),
        ([command("removeComponent", componentId="held")], "its parent's position is 'fixed'"),
        ([on_teaser("setEditableDirective", "link", value="x")], "Directive 'link' of type 'editable' does not exist"),
        ([on_teaser("setLinkDirective", "link", value={"href": "javascript:x()"})], "value.href: A javascript"),
        ([on_teaser("setStyleDirective", "appearance", propertyName="width", value="is-wide")], "does not exist here"),
        ([command("setComponentStyle", componentId="s", propertyName="background", value="red;x")], "one CSS value"),
        ([command("setMetadataProperty", propertyName="priority", value="1")], "priority: Invalid type"),
        ([command("setEmbargo"), PUBLISH], "under embargo"),
        (
            [command("setEmbargo", until=LATER), command("addPublishSchedule", date=SOON)],
            f"under embargo until {LATER}",
        ),
    ],
)
def test_a_command_that_cannot_be_carried_out_says_why(commands, cause):
    with pytest.raises(Invalid, match=f"^Command at index {len(commands) - 1} failed: .*{cause}") as raised:
        DRAFT.run(*commands)
    assert raised.value.details == {"commandIndex": len(commands) - 1}


def test_what_is_already_so_succeeds_and_changes_nothing():
    absent = map(command, ("removeEmbargo", "cancelPublishSchedule", "cancelUnpublishSchedule", "unpublish"))
    assert DRAFT.run(*absent) == DRAFT
    published = DRAFT.run(PUBLISH)
    assert published.run(PUBLISH, now=SOON) == published


def test_an_embargo_needs_an_unpublished_document_and_no_earlier_schedule():
    with pytest.raises(Invalid, match="published document"):
        DRAFT.run(PUBLISH).run(command("setEmbargo"))
    scheduled = DRAFT.run(command("addPublishSchedule", date=SOON))
    with pytest.raises(Invalid, match="outlast the publish schedule"):
        scheduled.run(command("setEmbargo", until=LATER))
    assert scheduled.run(command("setEmbargo", until=SOON)).document.embargo.until == SOON


def test_an_embargo_ends_at_its_date():
    assert DRAFT.run(command("setEmbargo", until=SOON)).run(PUBLISH, now=SOON).document.publication


def test_publishing_clears_its_own_schedule_and_unpublishing_both():
    scheduled = DRAFT.run(command("addUnpublishSchedule", date=LATER), command("addPublishSchedule", date=SOON))
    published = scheduled.run(PUBLISH).document
    unpublished = scheduled.run(PUBLISH).run(command("addPublishSchedule", date=SOON)).run(UNPUBLISH).document
    assert (published.publish_at, published.unpublish_at) == (None, LATER)
    assert (unpublished.publish_at, unpublished.unpublish_at) == (None, None)
    assert scheduled.run(UNPUBLISH).document == scheduled.document


@pytest.mark.parametrize(
    ("feature", "refused"),
    [
        ("embargo", command("setEmbargo")),
        ("publishSchedule", command("addPublishSchedule", date=SOON)),
        ("unpublishSchedule", command("addUnpublishSchedule", date=SOON)),
    ],
)
def test_a_content_type_can_turn_a_feature_off(feature, refused):
    config = config_with(lambda c: c["contentTypes"][0].update(publishControl={feature: False}))
    with pytest.raises(Invalid, match=f"publishControl.{feature} turned off"):
        Draft.of(config=config).run(refused)


def test_preserve_updated_at_also_dates_the_publication():
    kept = DRAFT.run(PUBLISH, now=SOON, preserveUpdatedAt=True).document
    moved = DRAFT.run(PUBLISH, now=SOON).document
    assert (kept.updated_at, kept.dates.last, moved.updated_at, moved.dates.last) == (NOW, NOW, SOON, SOON)


@pytest.mark.parametrize(
    ("precondition", "holds"),
    [
        ({"type": "isPublished"}, [False, True, True]),
        ({"type": "isPublished", "value": False}, [True, False, False]),
        ({"type": "isPublishedAndHasNoChanges"}, [False, True, False]),
    ],
)
def test_preconditions(precondition, holds):
    def passes(draft):
        try:
            return bool(draft.run(UNPUBLISH, preconditions=[precondition]))
        except Conflict:
            return False

    published = DRAFT.run(PUBLISH)
    assert [passes(one) for one in (DRAFT, published, published.run(command("setTitle", value="B")))] == holds
