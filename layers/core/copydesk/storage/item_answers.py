"""Reading DynamoDB's answers as the JSON that they are. The SDK's own parser takes several times as long."""

import base64
import json
from typing import Any

# Their answers hold nothing that JSON lacks, apart from binary values.
_OPERATIONS = ("GetItem", "BatchGetItem", "Query", "Scan")


def parse_quickly(client: Any) -> None:
    for operation in _OPERATIONS:
        client.meta.events.register(f"before-parse.dynamodb.{operation}", _parse)


def loads(text: bytes) -> Any:
    """JSON that holds items, with their binary values as bytes."""
    return json.loads(text, object_hook=_with_bytes)


def _parse(response_dict: dict[str, Any], customized_response_dict: dict[str, Any], **_: object) -> None:
    if response_dict["status_code"] == 200:
        customized_response_dict.update(loads(response_dict["body"]))
        response_dict["body"] = b"{}"


def _with_bytes(value: dict[str, Any]) -> dict[str, Any]:
    if "B" in value and isinstance(value["B"], str):
        return {"B": base64.b64decode(value["B"])}
    if "BS" in value and isinstance(value["BS"], list):
        return {"BS": [base64.b64decode(text) for text in value["BS"]]}
    return value
