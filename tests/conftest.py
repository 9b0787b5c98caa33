"""No test may find real AWS credentials, and property tests are seeded."""

import gc
import os

import pytest
from hypothesis import settings

from copydesk import clock

for name in [name for name in os.environ if name.startswith(("AWS_", "COPYDESK_"))]:
    del os.environ[name]
os.environ |= {
    "AWS_ACCESS_KEY_ID": "test",
    "AWS_SECRET_ACCESS_KEY": "test",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
}

pytest.register_assert_rewrite("support")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


@pytest.fixture
def time(monkeypatch):
    # Here, as `support` must be registered for rewriting before it is imported.
    from support.clocks import StoppedClock

    stopped = StoppedClock("2030-01-01T12:00:00.000Z")
    monkeypatch.setattr(clock, "now", lambda: stopped.now)
    return stopped


def pytest_sessionstart():
    # moto makes millions of short-lived objects, and each full collection walks all the imported libraries too.
    gc.set_threshold(50_000, 20, 100)


def pytest_terminal_summary(terminalreporter):
    passed = terminalreporter.stats.get("passed", [])
    if points := [count for report in passed for name, count in report.user_properties if name == "fault points"]:
        terminalreporter.write_line(f"The invariants held at {sum(points)} fault points in {len(points)} scenarios")
