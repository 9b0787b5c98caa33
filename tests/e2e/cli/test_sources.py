"""`copydesk import SOURCE` and `copydesk convert`, as a user runs them."""

import json

from support.sources import EXAMPLES


def test_what_convert_writes_is_what_import_sends(cli, project):
    imported = cli("import", EXAMPLES / "articles.csv", "--system", "old", "--publish", project=project)
    assert imported.stdout.splitlines() == [
        "Left out:",
        "  cells of unused columns: 2 (Desk)",
        "2 entries: 2 published.",
    ]
    converted = cli("convert", EXAMPLES / "articles.csv", "out.jsonl", "--publish", "--json")
    assert json.loads(converted.stdout)["leftOut"] == {"cells of unused columns: Desk": 2}
    assert cli("import", "out.jsonl", "--system", "old", project=project).stdout == "2 entries: 2 skipped.\n"
