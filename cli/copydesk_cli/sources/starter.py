"""The starter config, in whose terms the readers write."""

import json
from functools import cache
from importlib.resources import files

from copydesk.domain.json_values import JsonObject
from copydesk.domain.projects.config.rules import Config


@cache
def config() -> Config:
    return Config(json.loads(files("copydesk").joinpath("starter-config.json").read_bytes()))


def template(component: str) -> str:
    return next(one.html for one in config().parsed.components if one.name == component)


def metadata_field(handle: str) -> JsonObject:
    """An article's. What the starter config doesn't have is text."""
    (article,) = (one for one in config().source["contentTypes"] if one["handle"] == "article")
    return next((one for one in article["metadata"] if one["handle"] == handle), {"handle": handle, "type": "li-text"})
