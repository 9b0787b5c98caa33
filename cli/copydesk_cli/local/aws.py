"""AWS clients for an emulator, which take nothing from the user's own AWS set-up."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import boto3
import botocore.session
from botocore.config import Config

REGION = "us-east-1"
CREDENTIALS = ("test", "test")

ISOLATED_ENVIRONMENT = {
    "AWS_ACCESS_KEY_ID": CREDENTIALS[0],
    "AWS_SECRET_ACCESS_KEY": CREDENTIALS[1],
    "AWS_DEFAULT_REGION": REGION,
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
    "AWS_EC2_METADATA_DISABLED": "true",
    "no_proxy": "127.0.0.1",
}


def client(service: str, endpoint: str, attempts: int = 3) -> Any:
    config = Config(
        proxies={},
        retries={"total_max_attempts": attempts},
        signature_version="s3v4" if service == "s3" else "v4",
        max_pool_connections=32,
        use_fips_endpoint=False,
        use_dualstack_endpoint=False,
    )
    return _session().client(service, endpoint_url=endpoint, config=config)


def outputs_of(stack: Any) -> dict[str, str]:
    return {output["OutputKey"]: output["OutputValue"] for output in stack.get("Outputs", [])}


@cache
def _session() -> boto3.Session:
    # Each setting is (key in the config file, environment variable, default, conversion).
    fixed = {"profile": None, "config_file": os.devnull, "credentials_file": os.devnull, "defaults_mode": "standard"}
    core = botocore.session.Session({name: (None, None, value, None) for name, value in fixed.items()})
    return boto3.Session(*CREDENTIALS, region_name=REGION, botocore_session=core)


@contextmanager
def isolated() -> Iterator[None]:
    """Hides the user's AWS variables and files from code that makes its own clients, as the layer does."""
    hidden = {name: value for name, value in os.environ.items() if name.startswith("AWS_") or name == "no_proxy"}
    for name in hidden:
        del os.environ[name]
    os.environ.update(ISOLATED_ENVIRONMENT)
    try:
        yield
    finally:
        for name in ISOLATED_ENVIRONMENT:
            os.environ.pop(name, None)
        os.environ.update(hidden)
