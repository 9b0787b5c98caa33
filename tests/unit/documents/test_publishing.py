"""What was taken down or held back stays so, and a publication has the dates that were meant."""

import pytest

from copydesk.domain.errors import Invalid
from copydesk.domain.instants import plus_seconds
from support.builders import command, entry, paragraph, retraction
from support.drafts import NOW, Draft, config_with

PAST, SOON, LATER, LAST = (plus_seconds(NOW, hours * 3600) for hours in (-1, 1, 2, 3))
PUBLISH, UNPUBLISH = command("publish"), command("unpublish")
CAREFULLY = {"autoPublish": True, "onlyOverwriteUntouched": True}
DRAFT = Draft.of(paragraph("One", "p"))
LIVE = DRAFT.run(PUBLISH)


def controlled(checksum="2", publish=True, **control):
    return entry(checksum=checksum, publish=publish, publishControl=control)


@pytest.mark.parametrize("moment", [SOON, LATER, LAST])
def test_no_schedule_brings_back_what_an_editor_took_down(moment):
    scheduled = LIVE.run(command("addUnpublishSchedule", date=LATER), command("addPublishSchedule", date=SOON))
    assert scheduled.run(UNPUBLISH).at(moment).document.publication is None


def test_a_time_in_public_that_is_over_does_not_begin():
    scheduled = DRAFT.run(command("addUnpublishSchedule", date=LATER), command("addPublishSchedule", date=SOON))
    document = scheduled.at(LAST).document
    assert (document.dates, document.next_schedule) == (None, None)
    assert "had already come" in document.schedule_error


def test_a_retraction_under_embargo_is_remembered_without_a_new_version():
    held, _ = DRAFT.run(command("setEmbargo", until=SOON)).receive(controlled())
    retracted, outcome = held.receive(retraction())
    assert (outcome.state, retracted.document.version) == ("skipped", held.document.version)
    assert held.receive(controlled(), LATER)[1].state == "published"
    assert retracted.receive(controlled(), LATER)[1].state == "skipped"


@pytest.mark.parametrize(
    "decision", [UNPUBLISH, command("addPublishSchedule", date=SOON), command("addUnpublishSchedule", date=SOON)]
)
def test_an_editors_retraction_or_schedule_is_a_manual_change(decision):
    decided = LIVE.run(decision)
    assert decided.receive(entry(checksum="2", flags=CAREFULLY))[1].state == "skipped"
    redrafted, _ = decided.receive(entry(checksum="2"))
    assert redrafted.receive(entry(checksum="3", flags=CAREFULLY))[1].state == "skipped"


def test_an_editors_schedule_does_not_stop_a_careful_retraction():
    careful = retraction() | {"flags": {"unpublish": True, "onlyOverwriteUntouched": True}}
    assert LIVE.run(command("addUnpublishSchedule", date=LAST)).receive(careful)[1].state == "unpublished"


def test_an_editors_schedule_holds_against_the_same_checksum():
    scheduled = DRAFT.run(command("addPublishSchedule", date=SOON))
    assert scheduled.receive(entry(publish=True))[0] == scheduled
    assert "in place of an editor's publish schedule" in scheduled.receive(controlled())[1].warnings[0]


def test_an_edit_stays_protected_until_an_import_replaces_that_part():
    edited = DRAFT.run(command("setEditableDirective", componentId="p", directiveName="text", value="Two"))
    careful = entry(checksum="3", content=[], flags=CAREFULLY)
    assert edited.receive(entry(checksum="2", metadata={}))[0].receive(careful)[1].state == "skipped"
    assert edited.receive(entry(checksum="2", content=[]))[0].receive(careful)[1].state == "published"


@pytest.mark.parametrize(
    ("control", "state", "public_at"),
    [
        ({"publishSchedule": {"date": SOON}}, "imported", [SOON, LATER]),
        ({"publishSchedule": {"date": PAST}}, "published", [NOW, SOON, LATER]),
        ({"unpublishSchedule": {"date": LATER}}, "published", [NOW, SOON]),
        ({"unpublishSchedule": {"date": PAST}}, "imported", []),
        ({"publishSchedule": {"date": SOON}, "unpublishSchedule": {"date": LATER}}, "imported", [SOON]),
        ({"embargo": {"until": SOON, "reason": "Agreed"}}, "imported", []),
        ({"embargo": {"until": PAST}}, "published", [NOW, SOON, LATER]),
        ({"embargo": {"until": SOON}, "publishSchedule": {"date": LATER}}, "imported", [LATER]),
    ],
)
def test_an_entry_brings_schedules_and_an_embargo(control, state, public_at):
    draft, outcome = Draft.absent().receive(controlled(**control))
    assert (outcome.state, bool(outcome.reason), outcome.warnings) == (state, state == "imported", [])
    assert [moment for moment in (NOW, SOON, LATER) if draft.at(moment).document.publication] == public_at
    assert draft.receive(controlled(**control))[1].state == "skipped"
    assert not draft.document.touched


@pytest.mark.parametrize(
    ("draft", "control", "cause"),
    [
        (LIVE, {"embargo": {}}, "publishControl.embargo: An embargo can't be set on a published document"),
        (DRAFT, {"embargo": {}, "publishSchedule": {"date": SOON}}, "publishSchedule: The document is under embargo"),
        (
            Draft.of(config=config_with(lambda c: c["contentTypes"][0].update(publishControl={"embargo": False}))),
            {"embargo": {}},
            "publishControl.embargo turned off",
        ),
    ],
)
def test_an_entry_is_held_to_the_commands_rules(draft, control, cause):
    with pytest.raises(Invalid, match=cause):
        draft.receive(controlled(**control))


@pytest.mark.parametrize("embargo", [{"until": PAST}, {"until": SOON}, {"enforced": False}])
def test_an_entry_cannot_shorten_an_editors_embargo(embargo):
    draft, outcome = DRAFT.run(command("setEmbargo", until=LATER)).receive(controlled(embargo=embargo))
    assert (draft.document.embargo.until, draft.document.publication) == (LATER, None)
    assert "longer embargo" in outcome.warnings[0]


@pytest.mark.parametrize(
    ("given", "state", "warning"),
    [
        (controlled(publish=False, firstPublicationDate="1999-01-01"), "updated", "dates have no effect"),
        (entry(checksum="2", publicationDate="1999-01-01"), "updated", "dates have no effect"),
        (controlled(publish=False, publishSchedule={"date": SOON}), "updated", "schedule has no effect"),
        (controlled(lastPublicationDate="2050-01-01"), "published", "use publishControl.publishSchedule"),
        (
            controlled(firstPublicationDate="2001-01-01", lastPublicationDate="2000-01-01"),
            "published",
            "after the last",
        ),
    ],
)
def test_a_date_that_may_not_do_what_was_meant_gets_a_warning(given, state, warning):
    draft, outcome = DRAFT.receive(given)
    assert (outcome.state, bool(draft.document.dates), draft.document.publish_at) == (state, state == "published", None)
    assert [warning in one for one in outcome.warnings] == [True]


def test_a_left_over_first_date_moves_back_to_the_last():
    draft, outcome = LIVE.receive(controlled(lastPublicationDate="1999-01-01"))
    assert (set(draft.document.dates[:3]), outcome.warnings) == ({"1999-01-01T00:00:00.000Z"}, [])


def test_keep_dates_publishes_a_correction_under_the_old_dates():
    keeping = command("publish", keepDates=True)
    mended = LIVE.run(command("setTitle", value="Mended"), keeping, now=SOON).document
    assert (mended.dates, mended.is_published_unchanged) == (LIVE.document.dates, True)
    assert DRAFT.run(keeping, now=SOON).document.dates.first == SOON
