"""Stands between the product and the AWS SDK, to count calls or to spoil them."""

from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from botocore.client import BaseClient

send = BaseClient._make_api_call


@dataclass
class Call:
    client: Any
    operation: str
    parameters: dict

    def make(self, **changes):
        return send(self.client, self.operation, self.parameters | changes)

    def aside(self, operation, **parameters):
        """Another call on the same client, which is not intercepted."""
        return send(self.client, operation, parameters)


@contextmanager
def intercepting(answer):
    """`answer` takes each `Call`, and returns its response. With None, calls go through as they are."""
    outer = BaseClient._make_api_call
    answer = answer or Call.make
    BaseClient._make_api_call = lambda client, operation, parameters: answer(Call(client, operation, parameters))
    try:
        yield
    finally:
        BaseClient._make_api_call = outer
