from dataclasses import replace

import pytest

from copydesk import settings
from support.media import Host, Library


@pytest.fixture
def library(project):
    return Library(project)


@pytest.fixture
def host(world):
    settings.use(replace(world.settings, allow_loopback_webhooks=True))
    with Host() as running:
        yield running
