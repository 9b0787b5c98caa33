"""The way a user deploys: `sam validate`, `sam build`, `sam deploy`, `copydesk project create`. To the emulator."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from samtranslator.yaml_helper import yaml_parse

from copydesk_cli.local import aws, ports
from copydesk_cli.local.emulator import Emulator
from support.live import API, LiveProject
from support.receiver import Receiver

ROOT = Path(__file__).parents[2]
SAM = ROOT / ".venv-sam/bin/sam"
HANDLERS = {
    name: resource["Properties"]["Handler"]
    for name, resource in yaml_parse((ROOT / "template.yaml").read_text())["Resources"].items()
    if resource["Type"] == "AWS::Serverless::Function"
}


def run(*command, **variables):
    """Runs a command that knows nothing of the user's AWS account, and returns its output."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("AWS_", "PYTHON"))}
    environment = inherited | aws.ISOLATED_ENVIRONMENT | variables
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def sam(tmp_path_factory):
    home = tmp_path_factory.mktemp("sam")
    # Otherwise it asks the package index whether it is up to date.
    (home / "metadata.json").write_text(json.dumps({"lastVersionCheck": time.time()}))
    # A user's samconfig.toml names their real stack, region and profile.
    (home / "samconfig.toml").write_text("version = 0.1\n")
    quiet = {"SAM_CLI_TELEMETRY": "0", "__SAM_CLI_APP_DIR": str(home)}

    def call(*arguments, **variables):
        return run(SAM, *arguments, "--config-file", home / "samconfig.toml", **quiet, **variables)

    return call


@pytest.fixture(scope="module")
def build(sam, tmp_path_factory):
    folder = tmp_path_factory.mktemp("build")
    sam("build", "--template", "template.yaml", "--build-dir", folder)
    return folder


@pytest.fixture(scope="module")
def runtime(tmp_path_factory):
    """Lambda's Python with no package installed, so that functions have only what the build ships."""
    folder = tmp_path_factory.mktemp("runtime")
    run("python3.13", "-m", "venv", "--without-pip", folder, PYENV_VERSION="3.13")
    return folder / "bin/python"


def test_the_template_is_valid(sam):
    assert "is a valid SAM Template" in sam("validate", "--lint", "--template", "template.yaml")


@pytest.mark.parametrize("function", HANDLERS)
def test_a_function_loads_from_the_build_alone_and_compiles_nothing(build, runtime, function):
    module, name = HANDLERS[function].rsplit(".", 1)
    script = (
        "import sys; compiled = []\n"
        "sys.addaudithook(lambda event, arguments: event == 'compile' and compiled.append(str(arguments[1])))\n"
        f"from {module} import {name}\n"
        f"print([path for path in compiled if path.startswith({str(build)!r})])"
    )
    path = os.pathsep.join([str(build / function), str(build / "CoreLayer/python")])

    assert run(runtime, "-B", "-c", script, PYTHONPATH=path) == "[]\n"


def test_an_import_passes_through_the_deployed_build(sam, build, runtime):
    with ports.listen(0) as front, Emulator(runtime=runtime, front=front) as emulator, Receiver() as receiver:
        account = {"AWS_ENDPOINT_URL": emulator.endpoint}
        emulator.client("s3").create_bucket(Bucket="artifacts")
        sam(
            *("deploy", "--template", build / "template.yaml", "--stack-name", "built", "--s3-bucket", "artifacts"),
            *("--capabilities", "CAPABILITY_IAM", "--no-confirm-changeset", "--no-progressbar"),
            *("--parameter-overrides", f"AwsEndpoint={emulator.endpoint}", "AllowLoopbackWebhooks=true"),
            SAM_CLI_POLL_DELAY="0.5",
            **account,
        )
        (stack,) = emulator.client("cloudformation").describe_stacks(StackName="built")["Stacks"]
        emulator.open(aws.outputs_of(stack)["ApiId"], "live")
        create = (sys.executable, "-m", "copydesk_cli", "project", "create", "news", "--stack", "built", "--json")
        project = LiveProject(ports.url_of(front), "news", json.loads(run(*create, **account))["token"])
        entry = {
            "id": "first",
            "checksum": "1",
            "title": "Built and deployed",
            "contentType": "article",
            "content": [{"component": "paragraph", "content": {"text": "Safe<script>alert(1)</script>"}}],
            "flags": {"autoPublish": True},
        }

        with project.http:
            (log,) = project.run_import([entry], webhook=receiver.url)["logs"]
            publication = project.http.get(f"{API}/documents/{log['document_id']}/latestPublication").json()
            console = project.http.get("/console/")

        assert log["state"] == "published"
        assert "<title>Copydesk</title>" in console.text
        assert publication["content"][0]["content"] == {"text": "Safe"}
        assert receiver.wait()[0].json["state"] == "success"
