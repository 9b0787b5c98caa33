"""Handing a request to another function."""

import json
from typing import Any

from copydesk.domain.errors import Busy
from copydesk.storage import aws


def forward(function: str, event: dict[str, Any]) -> dict[str, Any]:
    """Its response for the gateway."""
    answer = aws.lambda_().invoke(FunctionName=function, Payload=json.dumps(event).encode())
    payload = answer["Payload"].read()
    # The function answers its own errors. So this is a timeout or a crash, and its log has the cause.
    if answer.get("FunctionError"):
        raise Busy("The service could not answer: try again shortly")
    return dict(json.loads(payload))
