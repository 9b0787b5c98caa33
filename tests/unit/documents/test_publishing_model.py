"""Random imports, commands, schedules and waits, against a model of what the manual says."""

import copy
from contextlib import suppress

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from copydesk.domain.errors import Invalid
from copydesk.domain.instants import plus_seconds
from support.builders import command, entry, paragraph
from support.drafts import NOW, Draft
from support.publishing_model import NEVER, Article, Refused

WORDS = st.sampled_from(["first", "second", "third"])
HOURS_AHEAD = st.integers(-1, 3)
SOMETIMES = st.sampled_from([None, None, None, None, -1, 1, 2, 3])


def instant(hour):
    return None if hour in {None, NEVER} else plus_seconds(NOW, hour * 3600)


def words_of(body):
    return {"title": body.title, "text": body.content[0]["content"]["text"]}


class Publishing(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.model = Article()
        self.real = Draft.of(paragraph("first", "p"), title="first")
        self.bodies = {1: self.real.body}

    def both(self, expect, act):
        """Both refuse, and then nothing changes; or neither does."""
        model, real = None, None
        with suppress(Refused):
            changed = copy.deepcopy(self.model)
            expect(changed)
            model = changed
        with suppress(Invalid):
            real = act(instant(self.model.now))
        assert (model is None) == (real is None)
        if model:
            self.model, self.real = model, real
            self.bodies[real.document.body_version] = real.body

    def command(self, expect, operation, **fields):
        self.both(expect, lambda now: self.real.run(command(operation, **fields), now=now))

    def later(self, hours):
        return None if hours is None else self.model.now + hours

    @rule(word=WORDS, part=st.sampled_from(["title", "text"]))
    def an_editor_writes(self, word, part):
        where = {"componentId": "p", "directiveName": "text"} if part == "text" else {}
        operation = "setEditableDirective" if where else "setTitle"
        self.command(lambda model: model.editor_writes(part, word), operation, value=word, **where)

    @rule(up=st.booleans())
    def an_editor_publishes_or_unpublishes(self, up):
        self.command(Article.go_up if up else Article.editor_unpublishes, "publish" if up else "unpublish")

    @rule(hours=st.none() | HOURS_AHEAD)
    def an_editor_sets_an_embargo(self, hours):
        ends = NEVER if hours is None else self.later(hours)
        self.command(lambda model: model.embargo("editor", ends), "setEmbargo", until=instant(ends))

    @rule(hours=HOURS_AHEAD, up=st.booleans())
    def an_editor_adds_a_schedule(self, hours, up):
        hour = self.later(hours)
        if up:
            self.command(lambda model: model.schedule("editor", hour), "addPublishSchedule", date=instant(hour))
        else:
            self.command(
                lambda model: model.set("editor", "comes_down", hour), "addUnpublishSchedule", date=instant(hour)
            )

    @rule(matter=st.sampled_from(["embargo_ends", "goes_up", "comes_down"]))
    def an_editor_cancels(self, matter):
        names = {"goes_up": "cancelPublishSchedule", "comes_down": "cancelUnpublishSchedule"}
        self.command(lambda model: model.set("editor", matter, None), names.get(matter, "removeEmbargo"))

    @rule(careful=st.booleans())
    def the_source_retracts(self, careful):
        given = {"id": "a", "checksum": "gone", "flags": {"unpublish": True, "onlyOverwriteUntouched": careful}}
        self.both(lambda model: model.source_retracts(careful), lambda now: self.real.receive(given, now)[0])

    @rule(
        word=WORDS,
        with_text=st.booleans(),
        publish=st.sampled_from([True, True, False]),
        careful=st.booleans(),
        hours=st.tuples(SOMETIMES, SOMETIMES, SOMETIMES),
    )
    def the_source_sends(self, word, with_text, publish, careful, hours):
        embargo, start, end = map(self.later, hours)
        parts = {"title": word} | ({"text": word} if with_text else {})
        checksum = {"first": "1"}.get(word, word)
        given = entry(
            checksum=checksum,
            title=word,
            content=[paragraph(word, "p")] if with_text else None,
            flags={"autoPublish": publish, "onlyOverwriteUntouched": careful},
            publishControl={
                "embargo": instant(embargo) and {"until": instant(embargo)},
                "publishSchedule": instant(start) and {"date": instant(start)},
                "unpublishSchedule": instant(end) and {"date": instant(end)},
            },
        )
        control = {"publish": publish, "careful": careful, "embargo": embargo, "start": start, "end": end}
        self.both(
            lambda model: model.source_sends(checksum, parts, **control), lambda now: self.real.receive(given, now)[0]
        )

    @rule()
    def the_source_sends_its_last_entry_again(self):
        word = {"1": "first"}.get(self.model.checksum, self.model.checksum)
        self.the_source_sends(word, with_text=True, publish=True, careful=False, hours=(None, None, None))

    @rule(hours=st.integers(0, 3))
    def time_passes(self, hours):
        self.model.now += hours
        self.both(Article.fire, self.real.at)

    @invariant()
    def the_document_is_as_the_model_says(self):
        model, document = self.model, self.real.document
        public = document.publication and words_of(self.bodies[document.publication.body_version])
        assert (words_of(self.real.body), public) == (model.draft, model.public)
        assert (document.publish_at, document.unpublish_at) == (instant(model.goes_up), instant(model.comes_down))
        assert (document.embargo and [document.embargo.until]) == (
            None if model.embargo_ends is None else [instant(model.embargo_ends)]
        )
        assert document.touched == model.has_manual_changes

    @invariant()
    def nothing_under_embargo_is_public(self):
        document = self.real.document
        assert not (document.publication and document.embargo and document.embargo.holds_at(instant(self.model.now)))


TestPublishing = Publishing.TestCase
TestPublishing.settings = settings(max_examples=60, stateful_step_count=25)
