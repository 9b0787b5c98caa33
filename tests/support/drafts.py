"""Documents in memory, for tests of the pure rules."""

from dataclasses import dataclass, replace

from copydesk.domain.documents.commands.request import CommandRequest
from copydesk.domain.documents.document import Actor, Body, Document
from copydesk.domain.documents.edits import Edit
from copydesk.domain.imports.applying import apply_entry
from copydesk.domain.imports.entries import parse_entry
from copydesk.domain.projects.config.rules import Config
from support.builders import entry, starter_config

NOW = "2030-01-01T12:00:00.000Z"
EDITOR = Actor("token", "daily.editor")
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
        actor = Actor("import", "job")
        edit = Edit.begin(Document("daily", 123, "uuid", "a", NOW, NOW, actor), Body(), config, NOW)
        change = apply_entry(parse_entry(entry(content=list(content), **fields)), edit, "test", actor).change
        return cls(change.document, change.body, config)

    def edit(self, now=NOW, **options):
        return Edit.begin(self.document, self.body, self.config, now, **options)

    def after(self, change):
        return replace(self, document=change.document, body=change.body or self.body) if change else self

    def run(self, *commands, now=NOW, **options):
        request = CommandRequest.parse({"commands": list(commands), **options})
        request.check_expectations(self.document)
        return self.after(request.run(self.edit(now, keep_date=request.preserve_updated_at), EDITOR))
