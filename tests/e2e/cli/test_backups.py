"""The commands around a backup. What it holds is tested in tests/emulator/backups."""

import json
import stat

import pytest

from copydesk.storage import transactions
from copydesk.storage.backups import restores
from copydesk.storage.projects import project_items
from copydesk_cli.local.stack import LocalStack


def test_a_backup_gets_its_name_only_when_it_is_whole_and_is_refused_where_its_project_is(
    cli, stack, project, tmp_path
):
    data, file = f"--data={stack.folder.path}", tmp_path / "out.tar.gz"
    made = cli("backup", file.name, "--project", project.name, data, "--json")
    whole = file.read_bytes()
    assert json.loads(made.stdout)["bytes"] == len(whole)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    failed = cli("backup", file.name, "--project", "missing", data)
    assert (failed.returncode, file.read_bytes(), list(tmp_path.iterdir())) == (1, whole, [file])

    refused = cli("restore", file.name, data)
    assert refused.returncode == 1
    assert f'"{project.name}" already exists' in refused.stderr
    assert project.name in [one["project"] for one in json.loads(cli("project", "list", data, "--json").stdout)]


def test_check_fails_until_the_problem_is_repaired(cli, stack, project):
    check = ["check", "--project", project.name, f"--data={stack.folder.path}"]
    lost = {"pk": f"{project.name}#external#lost", "sk": "identity", "kind": "identity", "owners": '{"wire":7}'}
    stack.client("dynamodb").put_item(TableName=stack.table, Item={name: {"S": text} for name, text in lost.items()})

    found = cli(*check)

    assert (found.returncode, "document 7, which does not exist" in found.stdout) == (1, True)
    assert [cli(*check, "--repair").returncode, cli(*check).returncode] == [0, 0]


@pytest.mark.slow
def test_a_local_stack_starts_while_its_default_project_is_partly_restored(tmp_path, capsys):
    with LocalStack(tmp_path) as first, first.storage():
        transactions.commit(restores.begin("default", "interrupted", in_place_of=project_items.get("default")))

    with LocalStack(tmp_path) as second:
        assert second.token == first.token
    assert "Run the restore again" in capsys.readouterr().err
