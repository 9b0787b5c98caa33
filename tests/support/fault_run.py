"""Runs a scenario once for every AWS call that it makes, and for every way in which that call can fail.

A scenario sets the stage, yields, acts while a fault lies in wait, yields again, and then checks the outcome.
If it sets `trial.rival`, that runs too: before each of the calls in turn, and otherwise after the last.
Each module of `support/scenarios/` lists its scenarios in `SCENARIOS`.
"""

import importlib
import random
from collections import Counter
from pathlib import Path

import pytest

from copydesk.storage import aws
from copydesk.storage.items import FORMAT
from support.faults import FAULTS, Fault
from support.interception import intercepting

_MODULES = sorted(path.stem for path in (Path(__file__).parent / "scenarios").glob("*.py"))
SCENARIOS = [
    scenario
    for name in _MODULES
    for scenario in getattr(importlib.import_module(f"support.scenarios.{name}"), "SCENARIOS", ())
]
# These name an object that is yet to be written, or to be deleted.
_KINDS_WITHOUT_BYTES = {"content", "discarded-object"}


def run_with_every_fault(scenario, new_trial):
    """Returns the number of fault points."""
    # The first run fills the process's caches, such as that of the config.
    _run(scenario, new_trial())
    trial = new_trial()
    calls = _run(scenario, trial)
    faults = [*FAULTS, *([_RIVAL] if trial.rival else [])]
    points = [(position, fault) for position, name in enumerate(calls) for fault in faults if fault.applies_to(name)]
    for position, fault in points:
        try:
            assert len(_run(scenario, new_trial(), position, fault)) > position
        except Exception as error:
            error.add_note(f"With the fault '{fault.name}' at call {position}, {calls[position]}, of {calls}")
            raise
    return len(points)


# Not while ids are reserved: the process holds a lock then, which a rival in the same thread would wait for.
_RIVAL = Fault("a rival goes first", "UpdateItem".__ne__, lambda call, chance: call.make(), is_absorbed=True)


def _run(scenario, trial, position=None, fault=None):
    """Returns the calls that the scenario made."""
    calls, dangling = [], []

    def on_call(call):
        calls.append(call.operation)
        with intercepting(None):
            dangling.extend(_missing_objects(trial, call))
            if len(calls) - 1 == position and fault is _RIVAL:
                _let_the_rival_run(trial)
        if len(calls) - 1 != position:
            return call.make()
        if not fault.applies_to(call.operation):
            # Unlike a failed assertion, this is nothing that the product would catch.
            pytest.fail("The scenario's calls differ from run to run")
        return fault.inflict(call, random.Random(position))

    stages = scenario(trial)
    next(stages)
    trial.on_call = on_call
    next(stages)
    trial.on_call = None
    if trial.rival and fault is not _RIVAL:
        trial.rival()
    assert not (trial.retries and (fault is None or fault.is_absorbed)), "A client or a queue had to try again"
    assert not dangling, "An item was written before the object that it points to"
    assert next(stages, "done") == "done"
    assert "Scan" not in calls
    _check_the_table(trial.world.items().values())
    return calls


def _let_the_rival_run(trial):
    on_call, trial.on_call = trial.on_call, None
    trial.rival()
    trial.on_call = on_call


def _missing_objects(trial, call):
    for action in call.parameters.get("TransactItems", ()):
        item = {name: value.get("S") for name, value in action.get("Put", {}).get("Item", {}).items()}
        if item.get("kind") == "file-version":
            prefix = f"contents/{trial.project.name}/{item['sha']}/"
        elif not (prefix := item.get("object_key")) or item["kind"] in _KINDS_WITHOUT_BYTES:
            continue
        if not aws.s3().list_objects_v2(Bucket=trial.world.settings.bucket, Prefix=prefix)["KeyCount"]:
            yield prefix


def _check_the_table(items):
    assert {item.get("format", {}).get("N") for item in items} == {str(FORMAT)}, "An item lacks today's format"
    heads = [item for item in items if item["kind"]["S"] == "document"]
    names = Counter((head["external_id"]["S"], head.get("system_name", {}).get("S")) for head in heads)
    assert set(names.values()) <= {1}, "Two documents have one system name and external id"
