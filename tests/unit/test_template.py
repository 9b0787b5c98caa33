"""Settings that only AWS acts on. The emulator ignores them, so no other test would miss them."""

from copy import deepcopy

import pytest
from samtranslator.parser.parser import Parser
from samtranslator.translator.translator import Translator

from support import in_process

NOTHING = {"Ref": "AWS::NoValue"}
# What SQS holds in flight for a queue.
IN_FLIGHT_QUOTA = 120_000


@pytest.fixture(scope="module")
def template():
    """As CloudFormation gets it, so that a property which SAM drops counts as missing."""
    source = deepcopy(in_process.template())
    source["Globals"]["Function"]["CodeUri"] = "s3://code/functions"
    source["Resources"]["CoreLayer"]["Properties"]["ContentUri"] = "s3://code/layer"
    return Translator({}, Parser()).translate(source, {})


def of_type(template, kind):
    return [one["Properties"] for one in template["Resources"].values() if one["Type"] == kind]


def value_if_set(template, choice, parameter):
    """For a property that is left out while the parameter has its default of 0."""
    condition, if_set, otherwise = choice["Fn::If"]
    assert template["Parameters"][parameter]["Default"] == 0
    assert template["Conditions"][condition] == {"Fn::Not": [{"Fn::Equals": [{"Ref": parameter}, "0"]}]}
    assert otherwise == NOTHING
    return if_set


def test_a_parameter_warms_the_table(template):
    (table,) = of_type(template, "AWS::DynamoDB::Table")

    warm = value_if_set(template, table["WarmThroughput"], "WarmWriteUnits")

    assert warm == {"WriteUnitsPerSecond": {"Ref": "WarmWriteUnits"}}


def test_a_parameter_caps_the_import_workers(template):
    triggers = of_type(template, "AWS::Lambda::EventSourceMapping")
    (trigger,) = (one for one in triggers if one["FunctionName"] == {"Ref": "ImportWorker"})

    cap = value_if_set(template, trigger["ScalingConfig"], "WorkerConcurrency")

    assert cap == {"MaximumConcurrency": {"Ref": "WorkerConcurrency"}}


def test_an_alarm_sounds_well_before_waiting_webhooks_fill_their_queue(template):
    alarms = of_type(template, "AWS::CloudWatch::Alarm")
    (alarm,) = (one for one in alarms if one.get("MetricName") == "ApproximateNumberOfMessagesNotVisible")

    assert alarm["Dimensions"] == [{"Name": "QueueName", "Value": {"Fn::GetAtt": ["WebhookRetryQueue", "QueueName"]}}]
    assert alarm["ComparisonOperator"] == "GreaterThanThreshold"
    assert alarm["Threshold"] <= IN_FLIGHT_QUOTA / 2
