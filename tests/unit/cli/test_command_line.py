import subprocess
import sys
from datetime import UTC, datetime

import pytest

from copydesk_cli.commands.token import expiry


def test_help_loads_no_slow_library():
    script = "import sys, copydesk_cli.main; print(*sys.modules)"

    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())

    assert "typer" in loaded
    assert not loaded & {"botocore", "httpx", "ministack", "pydantic", "rich.console"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [("90d", "2030-04-01T00:00Z"), ("12H", "2030-01-01T12:00Z"), ("2030-06-01 12:00+02:00", "2030-06-01T10:00Z")],
)
def test_an_expiry_is_a_span_or_a_time(text, expected):
    assert expiry(text, now=datetime(2030, 1, 1, tzinfo=UTC)) == datetime.fromisoformat(expected)
