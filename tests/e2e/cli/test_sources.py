"""`copydesk import SOURCE` and `copydesk convert`, as a user runs them."""

import json

from support.sources import EXAMPLES


def test_what_convert_writes_is_what_import_sends(cli, project):
    imported = cli("import", EXAMPLES / "articles.csv", "--system", "old", "--publish", project=project)
    assert imported.stdout.startswith("Left out:\n  cells of unused columns: 2 (Desk)\n2 entries: 2 published.\n")
    converted = cli("convert", EXAMPLES / "articles.csv", "out.jsonl", "--publish", "--json")
    assert json.loads(converted.stdout)["leftOut"] == {"cells of unused columns: Desk": 2}
    assert cli("import", "out.jsonl", "--system", "old", project=project).stdout.startswith("2 entries: 2 skipped.")
