"""Taking down what a source had published in an earlier run, and now keeps back or has put in the trash."""

from copydesk.domain.json_values import JsonObject
from copydesk.parallel import map_in_order
from copydesk_cli.api import Api
from copydesk_cli.sources.entries import WITHHELD_MARK
from copydesk_cli.transfer.targets import find_draft


def to_retract(api: Api, system: str, withheld: list[str]) -> list[str]:
    """Not a document that came as a draft: if that is public, an editor has published it."""

    def if_retracted(external_id: str) -> str | None:
        stored = find_draft(api, system, external_id) or {}
        is_out = stored.get("publicationId") or (stored.get("publishControl") or {}).get("publishSchedule")
        return external_id if is_out and not (stored.get("checksum") or "").endswith(WITHHELD_MARK) else None

    return list(filter(None, map_in_order(if_retracted, withheld)))


def entry(external_id: str) -> JsonObject:
    return {"id": external_id, "checksum": "retracted", "flags": {"unpublish": True}}
