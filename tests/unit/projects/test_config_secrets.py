import json
import re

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


@pytest.mark.parametrize(
    "given",
    [
        "mongodb+srv://u:hush@h/db",
        "git+https://u:hush@h",
        "jdbc:postgresql://h/db?password=hush",
        "jdbc:sqlserver://h:1433;user=u;password=hush;encrypt=true",
        "jdbc:oracle:thin:u/hush@h:1521/db",
        "u:hush@tcp(h:3306)/db",
        "Server=h;User Id=u;Pwd=hush",
        "host=h password=hush",
        *(f"https://u:{password}@h/" for password in ("hu#sh", "hu/sh", "hu?sh", "hu@x#sh", "12#hush", "12/hush")),
        "redis://:hu sh@h:6379",
        "//u:hush@h/x",
        " amqps://u:hush@a.test:1,b.test:2/ ",
        "Fetched from ftp://u:hush@h/in every hour",
        "https://a.test/?next=https%3A%2F%2Fu%3Ahush%40h",
        "https://a.test/?X-Amz-Signature=hush",
        {"https://u:hush@h": 1},
        {"key": "Authorization", "value": "Bearer hush"},
        {"Name": "X-Api-Key", "Values": ["hush"]},
        {"headers": [{"header": "Cookie", "value": "id=hush"}]},
        {"headers": {"X-Auth": "hush"}},
        {"header": [{"key": "Cookie", "value": "id=hush"}, {"key": "X-Wire-Auth", "value": "hush"}]},
        {"headers": [["Authorization", "hush"], ["Accept", "*"]]},
        {"extra": ["Authorization: Basic hush", "X-Auth-Token: hush", "Bearer hush"]},
        {"integrations": {"wire": {"login": "hush", "key": "hush", "codes": ["hush"], "deep": [{"x": "hush"}]}}},
        {"integrations": {"chat": {"url": "https://a.test/services/T1/hush", "feed": "https://a.test/?t=hush"}}},
    ],
    ids=str,
)
def test_no_part_of_a_credential_is_shown(given):
    shown = json.dumps(without_secrets({"settings": {"x": given}}))
    assert not re.search("hu|sh", shown), shown


@pytest.mark.parametrize(
    "given",
    [
        "https://a.test/@ada/feed?page=2",
        "https://a.test:8443/pkg@1.0/x.css",
        "https://a.test/css?family=Inter:wght@400",
        "mailto:ada@a.test",
        "Basic information",
        "Password: at least 8 letters",
        '<a href="https://a.test/" data-token="x">Write to ada@a.test</a>',
        {"key": "section", "value": "Sport"},
        {"name": "signature-line", "value": "is-signed"},
        {"headers": [{"key": "Accept", "value": "*"}, {"key": "author", "value": "Author"}]},
        {"integrations": {"wire": {"enabled": True, "region": "eu", "url": "https://a.test/api/v2", "timeout": 5}}},
        {"integrations": {"wire": {"contentTypes": ["article"], "headers": [{"name": "Accept", "value": "*"}]}}},
    ],
    ids=str,
)
def test_what_is_harmless_stays(given):
    assert without_secrets({"settings": {"x": given}}) == {"settings": {"x": given}}
