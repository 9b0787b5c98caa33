import pytest

from copydesk.domain.projects.config.secrets import without_secrets
from support.builders import starter_config


@pytest.mark.parametrize("name", ["secret", "clientSecret", "apiKey", "x-api-key", "API_KEY", "tokens", "dbPassword"])
def test_a_key_named_like_a_secret_is_left_out(name):
    assert without_secrets({"wire": [{name: "hush", "region": "eu"}]}) == {"wire": [{"region": "eu"}]}


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ({"url": "https://user:hush@a.test/feed?page=2"}, {"url": "https://a.test/feed?page=2"}),
        ({"url": "https://a.test/feed?page=2&access_token=hush"}, {"url": "https://a.test/feed"}),
        ({"url": "https://a.test/feed?key=hush"}, {"url": "https://a.test/feed"}),
        ({"webhookUrl": "https://a.test/T1/hush"}, {"webhookUrl": "https://a.test"}),
        ({"webhooks": [{"url": "https://a.test:8443?t=hush"}]}, {"webhooks": [{"url": "https://a.test:8443"}]}),
        ({"name": "Authorization", "value": "hush"}, {"name": "Authorization"}),
    ],
)
def test_a_secret_in_an_address_or_a_header_is_left_out(given, shown):
    assert without_secrets(given) == shown


def test_what_only_sounds_secret_stays():
    config = starter_config() | {
        "secretary": "A",
        "passwordProtected": True,
        "header": {"name": "Accept", "value": "*"},
    }
    assert without_secrets(config) == config
