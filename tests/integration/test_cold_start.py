"""An API runs without the garbage collector only until it has answered."""

import os
import subprocess
import sys

import pytest

from support.in_process import ROOT

PROGRAM = """
import gc
from {function}.handler import handle
assert not gc.isenabled()
assert handle({{"httpMethod": "GET", "path": "/nowhere", "headers": {{}}}}, None)["statusCode"] == 404
assert gc.isenabled()
"""


@pytest.mark.parametrize("function", ["documents_api", "files_api"])
def test_the_collector_is_back_after_the_first_request(function):
    environment = os.environ | {"AWS_LAMBDA_FUNCTION_NAME": function, "PYTHONPATH": str(ROOT / "functions")}
    subprocess.run([sys.executable, "-c", PROGRAM.format(function=function)], env=environment, check=True)
