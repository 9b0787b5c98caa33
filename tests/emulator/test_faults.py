"""The invariants of docs/internals/architecture.md, with each AWS call failing in turn."""

import pytest

from support.fault_run import SCENARIOS, run_with_every_fault
from support.growth import assert_work_stays_the_same

pytestmark = pytest.mark.faults


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_invariants_hold_whichever_call_fails(scenario, new_trial, record_property):
    record_property("fault points", run_with_every_fault(scenario, new_trial))


def test_no_request_does_more_work_as_the_project_grows(new_trial):
    assert_work_stays_the_same(new_trial)
