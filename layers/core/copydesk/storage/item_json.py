"""Items on their way to and from DynamoDB. They are JSON already, apart from binary values.

The SDK would walk each one against its model of the service, which takes longer than all the rest of a call.
"""

import base64
import json
from typing import Any

# Their answers hold no times, which the SDK would convert.
_READS = ("GetItem", "BatchGetItem", "Query", "Scan")

_encoder = json.JSONEncoder(default=lambda data: base64.b64encode(data).decode(), separators=(",", ":"))


def dumps(value: Any) -> bytes:
    """One line, with binary values in base64."""
    return _encoder.encode(value).encode()


def loads(text: bytes) -> Any:
    return json.loads(text, object_hook=_with_bytes)


def use_in(client: Any) -> None:
    events = client.meta.events
    for operation in _READS:
        events.register(f"before-parse.dynamodb.{operation}", _read_answer)
    events.register("provide-client-params.dynamodb.TransactWriteItems", _set_writes_aside)
    events.register("before-call.dynamodb.TransactWriteItems", _add_writes)


def _read_answer(response_dict: dict[str, Any], customized_response_dict: dict[str, Any], **_: object) -> None:
    if response_dict["status_code"] == 200:
        customized_response_dict.update(loads(response_dict["body"]))
        response_dict["body"] = b"{}"


def _set_writes_aside(params: dict[str, Any], context: dict[str, Any], **_: object) -> dict[str, Any]:
    context["writes"] = params["TransactItems"]
    return params | {"TransactItems": []}


def _add_writes(params: dict[str, Any], context: dict[str, Any], **_: object) -> None:
    params["body"] = dumps(json.loads(params["body"]) | {"TransactItems": context["writes"]})


def _with_bytes(value: dict[str, Any]) -> dict[str, Any]:
    if "B" in value and isinstance(value["B"], str):
        return {"B": base64.b64decode(value["B"])}
    if "BS" in value and isinstance(value["BS"], list):
        return {"BS": [base64.b64decode(text) for text in value["BS"]]}
    return value
