import subprocess
import sys
from datetime import UTC, datetime

import pytest
import typer
from typer.testing import CliRunner

from copydesk_cli.command_list import SECTIONS
from copydesk_cli.commands.token import expiry
from copydesk_cli.main import app


def test_help_loads_no_slow_library():
    script = "import sys, copydesk_cli.main; print(*sys.modules)"

    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())

    assert "typer" in loaded
    assert not loaded & {"botocore", "httpx", "ministack", "pydantic", "rich.console"}


def test_help_lists_every_command_with_a_whole_summary():
    commands = typer.main.get_command(app).commands
    assert sorted(name for names in SECTIONS.values() for name in names) == sorted(commands)

    for path in [[], *([name] for name, command in commands.items() if hasattr(command, "commands"))]:
        result = CliRunner().invoke(app, [*path, "--help"], terminal_width=78)
        _usage, text = result.output.split("\n\n", 1)
        assert (result.exit_code, "..." in text) == (0, False), result.output


@pytest.mark.parametrize(
    "command",
    [
        "undo --yes",
        "jobs cancel",
        "undo friday --url",
        "undo friday --token",
        "restore saved.tar.gz --stack",
        "restore saved.tar.gz --region",
        "backup saved.tar.gz --project newsroom --table",
    ],
)
def test_an_unset_shell_variable_does_not_stand_for_all_runs_or_for_another_stack(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    result = CliRunner().invoke(app, [*command.split(), ""], env={"COPYDESK_URL": None})

    assert (result.exit_code, "It is empty" in result.output) == (2, True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("90d", "2030-04-01T00:00Z"), ("12H", "2030-01-01T12:00Z"), ("2030-06-01 12:00+02:00", "2030-06-01T10:00Z")],
)
def test_an_expiry_is_a_span_or_a_time(text, expected):
    assert expiry(text, now=datetime(2030, 1, 1, tzinfo=UTC)) == datetime.fromisoformat(expected)
