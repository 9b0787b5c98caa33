"""Random runs over random documents, undone: every read is as it was, and what others changed stays."""

import random

import pytest

from copydesk.domain.instants import plus_seconds
from support.builders import command, entry, paragraph, retraction
from support.undoing import reads_of, undo

NAMES = "abcdef"
FAR = "2040-01-01T00:00:00Z"


def random_entry(chance):
    name, text = chance.choice(NAMES), f"Take {chance.randrange(4)}"
    if chance.random() < 0.2:
        return retraction(name)
    optional = {
        "content": [paragraph(text)],
        "metadata": {"slug": text, "priority": chance.randrange(1, 9)},
        "translations": [{"locale": "de", "metadata": {"description": text}}],
        "formerPaths": [f"/{name}/{text[-1]}"],
        "publishControl": chance.choice(
            [
                {"lastPublicationDate": f"199{text[-1]}-01-01"},
                {"embargo": {"reason": text}},
                {"publishSchedule": {"date": FAR}},
                {"unpublishSchedule": {"date": FAR}},
            ]
        ),
    }
    fields = {key: value for key, value in optional.items() if chance.random() < 0.5}
    return entry(name, text, title=text, publish=chance.random() < 0.6, **fields)


def random_command(chance):
    scheduling = [command(name, date=FAR) for name in ("addPublishSchedule", "addUnpublishSchedule")]
    return chance.choice([*scheduling, *map(command, ("publish", "unpublish", "setEmbargo"))])


@pytest.mark.parametrize("seed", range(6))
def test_an_undone_run_leaves_every_read_as_it_was(new_trial, seed):
    trial, chance = new_trial(lanes=1), random.Random(seed)
    project = trial.project

    def import_some(**envelope):
        trial.now = plus_seconds(trial.now, 1)
        return project.run_import([random_entry(chance) for _ in range(5)], **envelope)["id"]

    def some_documents():
        return chance.sample(listed := project.read("/documents")["results"], min(2, len(listed)))

    import_some()
    for document in some_documents():
        project.patch(document["documentId"], random_command(chance))
    expected = reads_of(project)

    run = [import_some(run="friday") for _ in range(3)]
    edited, other = some_documents()
    project.edit(edited["documentId"], command("setTitle", value="An editor's"))
    project.imported(entry(other["externalId"], "another job's"))
    before_undo = reads_of(project)
    expected |= {one["externalId"]: before_undo[one["externalId"]] for one in (edited, other)}
    assert before_undo != expected

    for _ in range(2):
        undos = [undo(project, run[-1], wholeRun=True)] if seed % 2 else [undo(project, job) for job in run[::-1]]
        assert reads_of(project) == expected
    assert {log["state"] for status in undos for log in status["logs"]} == {"skipped"}
