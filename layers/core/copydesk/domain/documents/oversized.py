"""What is stored fits a response. What a read adds depends on the config, and may not."""

from copydesk.domain.content import tree
from copydesk.domain.json_values import JsonObject, dump_json, with_key
from copydesk.domain.limits import PAGE_BYTES


def within_a_response(shown: JsonObject) -> JsonObject:
    """Leaves out as few of the added parts as it takes, and names them in `omitted`."""
    for part in ("html", "references", "identifier"):
        if len(dump_json(shown)) <= PAGE_BYTES:
            break
        if part in shown:
            smaller = with_key(shown, part, None)
        elif part == "identifier" and "content" in shown:
            smaller = shown | {
                "content": tree.transform(shown["content"], lambda one: with_key(one, "identifier", None))
            }
        else:
            continue
        shown = smaller | {"omitted": [*shown.get("omitted", []), part]}
    return shown
