"""`copydesk jobs` and `copydesk undo`, on the local stack."""

import json

from support.builders import entry
from support.drops import json_lines
from support.live import API


def test_a_run_is_listed_and_undone_only_when_that_is_confirmed(cli, project, tmp_path):
    def copydesk(*arguments):
        return cli(*arguments, project=project)

    def titles():
        listed = project.http.get(f"{API}/documents").json()["results"]
        drafts = (project.http.get(f"{API}/documents/{one['documentId']}/latestDraft").json() for one in listed)
        return [draft["systemdata"]["title"] for draft in drafts]

    project.run_import([entry("a", title="Before", publish=True)])
    (tmp_path / "day.jsonl").write_bytes(json_lines(entry(name, "2", publish=True) for name in "ab"))
    imported = copydesk("import", tmp_path / "day.jsonl", "--system", "test").stdout
    assert "1 new, 1 replaced" in imported
    run = imported.split("copydesk undo ")[1].strip()
    assert f"{run} " in (listed := copydesk("jobs").stdout.splitlines()[1])
    assert listed.rstrip().endswith("2 entries: 2 published")
    assert "has ended already" in copydesk("jobs", "cancel", run).stderr
    assert 'There is no run or job "."' in copydesk("undo", ".", "--yes").stderr

    unanswered = copydesk("undo", run)
    assert (unanswered.returncode, "1 reverted, 1 removed" in unanswered.stderr, len(titles())) == (1, True, 2)
    report = json.loads(copydesk("undo", run, "--yes", "--json").stdout)
    assert (report["overview"]["details"]["removed"], titles()) == (1, ["Before"])
