import pytest

from copydesk.domain.projects.scopes import Scope
from support.builders import entry, starter_config
from support.live import API

RECIPE = {"handle": "recipe", "documentType": "data-record"}


def publish(project, config, **options):
    answer = project.request("POST", f"{API}/projectConfig", json={"channelConfig": config, **options})
    assert answer.status_code == 200, answer.text
    return answer.json()


def test_a_plan_shows_the_patches_and_a_publish_applies_them_at_once(project):
    config = project.read("/projectConfig")
    assert config == starter_config() | {"$baseRevision": 1}
    config["contentTypes"].append(RECIPE)
    config["settings"]["handle"] = "daily"
    del config["designSettings"]["version"]
    patches = [
        {"action": "update", "pointer": "/settings/handle", "value": "daily", "valueBefore": "default"},
        {"action": "remove", "pointer": "/designSettings/version", "valueBefore": "1.0.1"},
        {"action": "add", "pointer": "/contentTypes/2", "value": RECIPE},
    ]

    assert publish(project, config, plan=True) == {"ok": True, "plan": True, "revisionNumber": 1, "patches": patches}
    assert project.run_import([entry(contentType="recipe")])["logs"][0]["state"] == "failed"

    assert publish(project, config) == {"ok": True, "plan": False, "revisionNumber": 2, "patches": patches}
    document_id = project.imported(entry(contentType="recipe"))
    assert project.draft(document_id)["systemdata"]["documentType"] == "data-record"


def test_a_config_from_elsewhere_loads_as_it_is_but_only_over_the_starter(project):
    foreign = {
        "v": 2,
        "$baseRevision": 28,
        "editorSettings": {"dashboards": [{"notes": str(number**40)} for number in range(2000)]},
        "designSettings": {"assets": {"css": []}, "componentProperties": {"depth": {"type": "option", "value": "d"}}},
        "components": [{"name": "p", "html": "<p doc-editable=text>", "directives": None}],
        "contentTypes": [{"handle": "regular", "components": [{"name": "p"}, {"name": "not-in-the-design"}]}],
    }
    assert publish(project, foreign)["revisionNumber"] == 2
    assert project.read("/projectConfig") == foreign | {"$baseRevision": 2}

    stale = publish(project, foreign | {"v": 3})
    assert (stale["ok"], stale["violations"][0]["pointer"]) == (False, "/$baseRevision")


@pytest.mark.parametrize(
    ("change", "kind", "pointer"),
    [
        (lambda config: config.pop("contentTypes"), "schemaErrors", "/contentTypes"),
        (lambda config: config["components"][1].pop("name"), "schemaErrors", "/components/1/name"),
        (lambda config: config["contentTypes"].append({"handle": "page"}), "violations", "/contentTypes/2/handle"),
        (
            lambda config: config["contentTypes"][0].update(defaultMetadata={"priority": 0}),
            "violations",
            "/contentTypes/0/defaultMetadata/priority",
        ),
    ],
)
def test_a_faulty_config_is_refused_by_pointer(project, change, kind, pointer):
    config = project.read("/projectConfig")
    change(config)
    result = publish(project, config)
    assert (result["ok"], [problem["pointer"] for problem in result[kind]]) == (False, [pointer])
    assert project.read("/projectConfig")["$baseRevision"] == 1


def test_only_a_token_that_may_publish_the_config_sees_its_secrets(project):
    webhook = {"handle": "site", "url": "https://user:hush@example.test/hook", "secret": "hush", "events": []}
    secrets = {"webhooks": {"configurations": [webhook]}, "integrations": {"wire": {"apiKey": "hush", "region": "eu"}}}
    project.configure(lambda config: config["settings"].update(secrets))

    assert project.read("/projectConfig")["settings"]["webhooks"]["configurations"] == [webhook]
    settings = project.with_scopes(Scope.WRITE).read("/projectConfig")["settings"]
    assert "hush" not in str(settings)
    assert settings["integrations"] == {"wire": {"region": "eu"}}


def test_the_older_address_and_the_scope_for_reading_work(project):
    reader = project.with_scopes(Scope.CONFIG_READ)
    config = reader.request("GET", "/api/v1/channelConfig").json()
    assert config == reader.read("/projectConfig") == project.read("/projectConfig")
    assert reader.request("GET", f"{API}/publicationEvents").status_code == 403

    config["contentTypes"][0]["metadata"][0]["type"] = "li-txet"
    assert reader.request("POST", "/api/v1/channelConfig", json={"channelConfig": config}).status_code == 403
    result = project.request("POST", "/api/v1/channelConfig", json={"channelConfig": config}).json()
    assert (result["revisionNumber"], result["warnings"][0]["pointer"]) == (2, "/contentTypes/0/metadata/0/type")
