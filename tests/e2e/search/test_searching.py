"""Search through the deployed template: the stream, the indexer and the function that requests are handed to."""

import json

from support.builders import entry, paragraph
from support.files import Files
from support.live import API


def test_search_and_reindex(project, new_project, cli):
    project.run_import([entry(publish=True, title="Tides\x1b[2J", content=[paragraph("Boats &amp; ferries")])])
    Files(project.http).add(b"A ferry's log", "log")
    assert "The new index is in use: 2 entries" in cli("reindex", project=project).stdout

    heading, *rest = cli("search", "ferry", project=project).stdout.splitlines()
    assert (heading.startswith("Tides\\x1b[2J  (document "), rest) == (True, ["    Boats & [ferries]", "1 result."])
    assert json.loads(cli("search", "ferry", "--files", "--json", project=project).stdout)["total"] == 1
    assert new_project().http.get(f"{API}/drafts/search?search=ferry").json() == {"results": [], "total": 0}
    assert project.http.get(f"{API}/publications/search", headers={"Authorization": "Bearer x"}).status_code == 401
