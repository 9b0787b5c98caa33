"""The same requests on a small project and on a larger one."""

from collections import Counter

from support.builders import command, entry
from support.live import API
from support.scenarios.files import upload

_SIZES = (3, 24)


def assert_work_stays_the_same(new_trial):
    small, large = (_work(new_trial(), size) for size in _SIZES)
    assert small == large, "The work grew with the project"


def _work(trial, size):
    """The calls that the requests make, and the items that their queries read."""
    project = trial.project
    # A listing reads a few items from each of the index's eight shards, so each shard is filled.
    project.run_import([entry(number, publish=True) for number in range(8 * size)])
    document_id = project.imported(entry(publish=True))
    for number in range(size):
        project.edit(document_id, command("setTitle", value=f"Title {number}"))
        upload(trial, b"%d" % number)
    trial.settle()
    work = Counter()

    def count(call):
        response = call.make()
        work.update({call.operation: 1, "items": len(response.get("Items", ()))})
        return response

    trial.on_call = count
    for path in ("latestPublications?limit=1", f"{document_id}/latestDraft", f"{document_id}/revisions?limit=1"):
        assert trial.ask(lambda path=path: project.request("GET", f"{API}/documents/{path}")).status_code == 200
    assert trial.ask(lambda: project.patch(document_id, command("setTitle", value="Last"))).status_code == 204
    assert upload(trial, b"0").status_code == 200
    return work
