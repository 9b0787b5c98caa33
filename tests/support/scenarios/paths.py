from support.builders import command, entry
from support.live import API
from support.scenarios.stage import heads, statuses


def _resolve(trial, path):
    answer = trial.project.request("GET", f"{API}/routing/resolve?path={path}")
    return answer.status_code, answer.status_code != 404 and answer.json()[0]["resource"]["id"]


def two_pages_want_one_path(trial):
    project = trial.project
    project.configure(lambda config: config["contentTypes"][1]["routing"]["pathPatterns"].update(current="/:slug"))
    pages = [project.imported(entry(name, title="About", contentType="page", metadata={"title": "t"})) for name in "ab"]
    trial.settle()
    statuses_of = {}
    trial.rival = lambda: statuses_of.update({pages[1]: project.patch(pages[1], command("publish")).status_code})
    yield
    statuses_of[pages[0]] = trial.ask(lambda: project.patch(pages[0], command("publish"))).status_code
    yield
    (winner,) = (page for page in pages if project.publication(page))
    assert (statuses_of[winner], sorted(statuses_of.values())) == (204, [204, 400])
    assert _resolve(trial, "/about") == (200, winner)


def an_entry_changes_its_former_paths(trial):
    project = trial.project
    project.imported(entry(publish=True, formerPaths=["/kept", "/dropped"]))
    trial.settle()
    project.start_import([entry("a", "2", formerPaths=["/kept", "/added"])])
    yield
    trial.settle()
    yield
    redirect = 301, heads(trial)["a"]
    assert [_resolve(trial, path) for path in ("/kept", "/added", "/dropped")] == [redirect, redirect, (404, False)]
    assert sorted(log["state"] for job in statuses(trial) for log in job["logs"]) == ["published", "updated"]


SCENARIOS = [two_pages_want_one_path, an_entry_changes_its_former_paths]
