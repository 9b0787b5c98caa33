"""`copydesk project`, `token` and `config` against the running stack."""

import json
import sys
from dataclasses import dataclass

import pytest

from copydesk_cli.local import ports
from copydesk_cli.main import main
from support.live import API


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def copydesk(monkeypatch, capsys, tmp_path):
    """Runs the command in this process, which spares each call a second of imports."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COPYDESK_URL", raising=False)
    monkeypatch.delenv("COPYDESK_TOKEN", raising=False)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["copydesk", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Result(ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def local(stack):
    return ("--data", stack.folder.path)


@pytest.fixture
def remote(project):
    return ("--url", project.url, "--token", project.token)


def test_a_new_project_has_a_working_token_and_its_name_is_taken(copydesk, local):
    created = copydesk("project", "create", "newsroom", "--json", *local).json
    again = copydesk("project", "create", "newsroom", "--json", *local)

    assert created.keys() == {"project", "token"}
    assert "$baseRevision" in copydesk("config", "get", "--token", created["token"], *local).json
    assert again == Result(1, "", 'Error: Project "newsroom" already exists\n')


def test_a_token_has_its_scopes_until_it_is_revoked(copydesk, local, project):
    create = ("token", "create", "--project", project.name, "--scope", "public-api:read")
    issued = copydesk(*create, "--expires", "2999-01-01", "--json", *local).json
    bearer = {"Authorization": f"Bearer {issued['token']}"}
    listed = copydesk("token", "list", "--project", project.name, "--json", *local)

    assert project.http.get(f"{API}/projectConfig", headers=bearer).status_code == 200
    assert project.http.get(f"{API}/import/documents/status?id=1", headers=bearer).status_code == 403
    (row,) = [row for row in listed.json if row["id"] == issued["id"]]
    assert (row["scopes"], row["expiresAt"]) == (["public-api:read"], "2999-01-01T00:00:00.000Z")
    assert issued["token"] not in listed.out
    assert issued["id"] in copydesk("token", "list", "--project", project.name, *local).out

    assert copydesk("token", "revoke", issued["id"], *local).status == 0
    assert project.http.get(f"{API}/projectConfig", headers=bearer).status_code == 401


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_config_is_planned_and_then_published(copydesk, remote, tmp_path, encoding):
    config = copydesk("config", "get", *remote).json
    config["settings"]["handle"] = "[bold]Zürich"
    (tmp_path / "config.json").write_text(json.dumps(config, ensure_ascii=False), encoding=encoding)

    plan = copydesk("config", "plan", "config.json", *remote)
    assert "/settings/handle" in plan.out
    assert "[bold]Zürich" in plan.out
    assert ("Windows-1252" in plan.err) == (encoding == "cp1252")
    assert copydesk("config", "get", *remote).json["settings"]["handle"] != "[bold]Zürich"

    assert copydesk("config", "publish", "config.json", "--json", *remote).json["ok"] is True
    assert copydesk("config", "get", *remote).json["settings"]["handle"] == "[bold]Zürich"


def test_a_refused_config_shows_where_and_exits_1(copydesk, remote, tmp_path):
    config = copydesk("config", "get", *remote).json | {"contentTypes": "none"}
    (tmp_path / "config.json").write_text(json.dumps(config))

    result = copydesk("config", "publish", "config.json", *remote)

    assert result.status == 1
    assert "/contentTypes" in result.out


TOKEN_CREATE = ("token", "create", "--project", "default", "--scope")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("project", "create", "a b"), "can't name a project"),
        (("project", "create", "x", "--stack", "y"), "not both"),
        (("token", "list", "--project", "no\x1b[2J\nsuch"), r'Project "no\x1b[2J\nsuch" does not exist'),
        (("token", "revoke", "nothing"), "No token has"),
        ((*TOKEN_CREATE, "all"), "There is no scope all: choose from public-api:read"),
        ((*TOKEN_CREATE, "public-api:read", "--expires", "03/04/2030"), "--expires takes"),
        ((*TOKEN_CREATE, "public-api:read", "--expires", "99999999999w"), "--expires takes"),
        ((*TOKEN_CREATE, "public-api:read", "--expires", "2001-01-01"), "must be in the future"),
        (("config", "get", "--token", "wrong"), "The API answered 401: access_token"),
        (("config", "get", "--token", "“quoted”"), "has invalid characters"),
        (("config", "get", "--url", "127.0.0.1", "--token", "x"), "must start with https:// or http://"),
        (("config", "plan", "missing.json"), "Can't read missing.json: No such file"),
        (("config", "plan", "broken.json"), "at line 2, column 6"),
    ],
)
def test_a_mistake_gets_one_line(copydesk, local, tmp_path, arguments, message):
    (tmp_path / "broken.json").write_text('{\n"a": }')

    result = copydesk(*arguments, *local)

    assert (result.status, result.out) == (1, "")
    (line,) = result.err.splitlines()
    assert message in line


@pytest.mark.parametrize("command", [("config", "get"), ("project", "create", "x")])
def test_without_a_stack_a_command_says_how_to_get_one(copydesk, command):
    assert "No local stack is running on .copydesk: start `copydesk serve`" in copydesk(*command).err


def test_the_local_token_goes_to_no_other_address(copydesk, local, receiver):
    assert f"No token for {receiver.url}" in copydesk("config", "get", "--url", receiver.url, *local).err


def test_an_api_that_does_not_answer_is_named(copydesk, monkeypatch):
    with ports.listen(0) as silent:
        monkeypatch.setattr("copydesk_cli.api.TIMEOUT", 0.05)
        url = ports.url_of(silent)

        assert f"Can't reach {url}" in copydesk("config", "get", "--url", url, "--token", "x").err
