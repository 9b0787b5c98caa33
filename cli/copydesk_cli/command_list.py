"""The list of commands in `copydesk --help`, under headings."""

from typing import Any

from typer.core import TyperGroup

SECTIONS = {
    "Run Copydesk": ("demo", "serve"),
    "Import": ("import", "jobs", "undo", "convert", "media"),
    "Find and export": ("search", "export"),
    "Attached files": ("upload", "download"),
    "Set up": ("project", "token", "config"),
    "Maintain": ("backup", "restore", "check", "reindex"),
}


class CommandsBySection(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for heading, names in SECTIONS.items():
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(width), self._summary(name)) for name in names])

    def _summary(self, name: str) -> str:
        """The first line of its help, which wraps in a narrow terminal instead of being cut off."""
        return (self.commands[name].help or "").partition("\n")[0]
