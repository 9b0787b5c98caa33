"""Documents in memory, for tests of the pure rules."""

from dataclasses import dataclass, replace

from copydesk.domain.documents.commands.request import CommandRequest
from copydesk.domain.documents.document import Actor, Body, Document
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import fire_schedule
from copydesk.domain.imports.applying import apply_entry, reason_to_skip
from copydesk.domain.imports.entries import parse_entry
from copydesk.domain.imports.outcomes import Outcome, State
from copydesk.domain.projects.config.rules import Config
from support.builders import entry, starter_config

NOW = "2030-01-01T12:00:00.000Z"
EDITOR = Actor("token", "daily.editor")
IMPORT = Actor("import", "job")
STARTER = Config(starter_config())


def config_with(change):
    source = starter_config()
    change(source)
    return Config(source)


@dataclass(frozen=True)
class Draft:
    document: Document
    body: Body
    config: Config

    @classmethod
    def of(cls, *content, config=STARTER, **fields):
        """As an import would leave it, with the id 123."""
        return cls.absent(config).receive(entry(content=list(content), **fields))[0]

    @classmethod
    def absent(cls, config=STARTER):
        return cls(Document("daily", 123, "uuid", "a", NOW, NOW, IMPORT), Body(), config)

    def receive(self, given, now=NOW):
        """The draft after an import entry, and the entry's outcome."""
        parsed = parse_entry(given)
        if reason := reason_to_skip(parsed, self.document, now):
            return self, Outcome(State.SKIPPED, reason=reason)
        outcome = apply_entry(parsed, self.edit(now), "test", IMPORT)
        return self.after(outcome.change), outcome

    def at(self, now):
        """The draft once every schedule up to then has fired."""
        change = fire_schedule(self.edit(now))
        return self.after(change).at(now) if change else self

    def edit(self, now=NOW, **options):
        return Edit.begin(self.document, self.body, self.config, now, **options)

    def after(self, change):
        return replace(self, document=change.document, body=change.body or self.body) if change else self

    def run(self, *commands, now=NOW, **options):
        request = CommandRequest.parse({"commands": list(commands), **options})
        request.check_expectations(self.document)
        return self.after(request.run(self.edit(now, keep_date=request.preserve_updated_at), EDITOR))
