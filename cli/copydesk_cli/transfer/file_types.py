"""The file type that `--type` names."""

import json
import mimetypes
import shlex

from copydesk.domain.json_values import JsonObject
from copydesk_cli.errors import CliError


def named(types: list[JsonObject], name: str) -> JsonObject:
    """`types` is the answer of GET /rest/types."""
    if found := next((one for one in types if one["name"] == name), None):
        return found
    known = ", ".join(sorted(one["name"] for one in types)) or "none"
    body = json.dumps({"name": name, "mimetype": mimetypes.guess_type(f"a.{name}")[0] or "application/octet-stream"})
    raise CliError(
        f'The project has no file type "{name}". It has: {known}. To add it: '
        f'curl -H "Authorization: Bearer $COPYDESK_TOKEN" --json {shlex.quote(body)} "$COPYDESK_URL/rest/types"'
    )
