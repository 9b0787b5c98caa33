"""The rival is a reader on another machine, which searches between any two of the indexer's calls."""

from copydesk.domain.search.subjects import Kind, Subject
from copydesk.domain.search.work import Work
from copydesk.services.search import indexing
from copydesk.storage.search import manifests, mirror
from support.builders import command, entry, paragraph
from support.files import Files
from support.live import API
from support.search import found, indexed_states, on_another_machine


def article(name, text="fog"):
    return entry(name, text, publish=True, content=[paragraph(text)])


def reader_who_finds(project, *allowed):
    def read():
        with on_another_machine():
            assert sorted(found(project, search="fog")) in allowed

    return read


def assert_equal_to_a_new_index(trial):
    with on_another_machine():
        kept = indexed_states(trial.project)
    assert trial.project.request("POST", f"{API}/searchIndex").status_code == 202
    trial.index()
    assert kept == indexed_states(trial.project)


def a_commit_that_merges(trial):
    project, names = trial.project, list("abcdefg")
    logs = project.run_import([article("A", "sun"), *map(article, names)])["logs"]
    trial.index()
    # Each of these makes a segment. The next one is the eighth.
    for log in logs[2:]:
        indexing.work_on(Work(project.name, (Subject(Kind.DOCUMENT, str(log["document_id"])),)))
    project.run_import([article("A", "rain"), article("h")])
    trial.settle()
    trial.rival = reader_who_finds(project, names, [*names, "h"])
    yield
    trial.index()
    yield
    # A commit that is made again adds a segment to the merged one.
    assert len(manifests.read(project.name).serving.segments) <= 2
    assert (len(found(project, search="fog")), found(project, search="rain")) == (8, ["A"])
    assert_equal_to_a_new_index(trial)


def a_new_index_while_documents_change(trial):
    project = trial.project
    trial.patch(indexing, "BUILD_STEP", 2)
    retracted = project.imported(article("a"))
    project.imported(article("b"))
    Files(project).add(b"fog", "scan")
    trial.index()
    project.edit(retracted, command("unpublish"))
    trial.settle()
    mirror.forget_all()
    trial.rival = reader_who_finds(project, ["b"])
    yield
    assert trial.ask(lambda: project.request("POST", f"{API}/searchIndex")).status_code == 202
    trial.index()
    yield
    assert manifests.read(project.name).building is None
    assert (found(project, search="fog"), Files(project).get("/task/search?q=fog")["total"]) == (["b"], 1)
    assert_equal_to_a_new_index(trial)


SCENARIOS = [a_commit_that_merges, a_new_index_while_documents_change]
