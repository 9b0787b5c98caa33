"""These run on the bare emulator: unlike moto, it honours a transaction's token and lets only one racer win."""

import random
from uuid import UUID

import pytest

from copydesk import clock, telemetry
from copydesk.services.files import filing
from copydesk_cli.local.emulator import Emulator
from support.trials import Trial


@pytest.fixture(scope="session")
def emulator():
    with Emulator() as running:
        yield running


@pytest.fixture
def new_trial(emulator, monkeypatch):
    monkeypatch.setattr(clock, "sleep", lambda seconds: None)
    # Each fault is logged with its traceback, which is slow and would bury a real failure.
    monkeypatch.setattr(telemetry.logger, "exception", lambda *arguments, **fields: None)

    def create(**options):
        # A file's number picks its shard of the due index, and with that the order of the scheduler's calls.
        chance = random.Random(1)
        monkeypatch.setattr(filing, "uuid4", lambda: UUID(int=chance.getrandbits(128), version=4))
        trial = Trial(emulator, **options)
        monkeypatch.setattr(clock, "now", lambda: trial.now)
        trial.patch = monkeypatch.setattr
        trial.project = trial.world.project()
        return trial

    return create
