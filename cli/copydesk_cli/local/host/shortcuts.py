"""Spares MiniStack work that it repeats. None of this changes an answer."""

import gc
import json
from functools import lru_cache
from types import SimpleNamespace
from typing import Any

from ministack.core import iam_actions, iam_evaluator, lambda_runtime
from ministack.services import dynamodb, lambda_svc

from copydesk.domain.quick_json import quick_json

_remembered = lru_cache(maxsize=4096)


def adjust() -> None:
    # The collector would walk every stored item again and again, and they hold no cycles.
    gc.set_threshold(50_000, 20, 100)
    # Nothing reads these metrics, and they would pile up in memory.
    lambda_svc._emit_lambda_metrics = lambda *_, **__: None
    _parse_each_request_once()
    _check_rights_once()
    _check_each_expression_once()
    _count_capacity_on_request()
    _write_answers_quickly()
    _write_events_quickly()
    for name in ("_ddb_canonicalize_number", "_number_error", "_number_size_bytes"):
        setattr(dynamodb, name, _remembered_for_text(getattr(dynamodb, name)))


def _parse_each_request_once() -> None:
    """The checks of a caller's rights parse a DynamoDB request three times. The service parses it once more, and
    encodes it again to measure it.
    """
    last: tuple[Any, Any] = (None, None)

    def loads(text: Any, **options: Any) -> Any:
        nonlocal last
        known, value = last
        # Only the very same object: the service alters what it gets, so an equal request needs its own.
        if known is not text or options or not isinstance(text, bytes) or len(text) < 16:
            value = json.loads(text, **options)
            last = (text, value)
        return value

    def dumps(value: Any, **options: Any) -> Any:
        text, known = last
        return text.decode() if value is known and isinstance(text, bytes) else json.dumps(value, **options)

    module = SimpleNamespace(**vars(json))
    module.loads, module.dumps = loads, dumps
    iam_actions.json = dynamodb.json = module


def _check_rights_once() -> None:
    """A transaction of 100 puts needs one right, not 100."""
    checks = iam_actions.dynamodb_transaction_checks
    iam_actions.dynamodb_transaction_checks = lambda *request: list(dict.fromkeys(checks(*request)))
    iam_evaluator.parse_policy_document = _remembered_for_text(iam_evaluator.parse_policy_document)


def _check_each_expression_once() -> None:
    """A query parses its condition and checks its syntax again for each item that it looks at."""
    evaluate = dynamodb._evaluate_condition
    dynamodb._tokenize = _remembered_for_text(dynamodb._tokenize)
    dynamodb._condition_syntax_error = _remembered(dynamodb._condition_syntax_error)
    passed: tuple[Any, Any] = (None, None)

    def evaluate_checked(expression: Any, item: Any, values: Any, names: Any, **options: Any) -> Any:
        nonlocal passed
        if expression and passed[0] is expression and passed[1] is values:
            try:
                return dynamodb._ExprEval(dynamodb._tokenize(expression), item, values, names).evaluate()
            except ValueError:
                # The long way words the error as AWS does.
                pass
        result = evaluate(expression, item, values, names, **options)
        passed = (expression, values)
        return result

    dynamodb._evaluate_condition = evaluate_checked


def _count_capacity_on_request() -> None:
    """A transaction works out its cost in each index, whether or not the caller asks for it."""
    write, index_units = dynamodb._transact_write_items, dynamodb._index_write_units

    def write_uncounted(request: Any) -> Any:
        if request.get("ReturnConsumedCapacity", "NONE") == "NONE":
            dynamodb._index_write_units = lambda *_: 0
        try:
            return write(request)
        finally:
            dynamodb._index_write_units = index_units

    dynamodb._transact_write_items = write_uncounted


def _write_answers_quickly() -> None:
    answer = dynamodb.json_response

    def quick_answer(value: Any, *more: Any, **options: Any) -> Any:
        status, headers, _ = answer({}, *more, **options)
        return status, headers, quick_json(value)

    dynamodb.json_response = quick_answer


def _write_events_quickly() -> None:
    """An import's request, and a batch of the stream, go to their function as megabytes of JSON."""
    module = SimpleNamespace(**vars(json))
    module.dumps = lambda value, **options: json.dumps(value, **options) if options else quick_json(value).decode()
    lambda_runtime.json = module


def _remembered_for_text(function: Any) -> Any:
    """A malformed request can put a list where text belongs, and that can't be a cache's key."""
    remembered = _remembered(function)
    return lambda value: remembered(value) if isinstance(value, str) else function(value)
