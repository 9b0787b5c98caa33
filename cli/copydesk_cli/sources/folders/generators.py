"""What a site's generator knows beyond the files themselves: which are no articles, and which it keeps back."""

import posixpath
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

import yaml

from copydesk.domain.json_values import Json, JsonObject

_HUGO_CONFIGS = ("hugo.toml", "hugo.yaml", "hugo.yml", "hugo.json", "config.toml", "config.yaml", "config/_default")
_HUGO_CONTENT = "content"


def jekyll_config(folder: Path) -> JsonObject:
    with suppress(OSError, yaml.YAMLError):
        if isinstance(config := yaml.load((folder / "_config.yml").read_bytes(), yaml.BaseLoader), dict):
            return config
    return {}


class Generator:
    """Names are paths in the folder."""

    def __init__(self, folder: Path) -> None:
        self._is_hugo = (folder / _HUGO_CONTENT).is_dir() and any((folder / name).exists() for name in _HUGO_CONFIGS)
        config = jekyll_config(folder)
        self._excluded = [*_listed(config.get("exclude"), str), "vendor"] if config else []
        # Front matter for all the files under a path.
        self._defaults: list[tuple[str, JsonObject]] = []
        for default in _listed(config.get("defaults"), dict):
            scope: JsonObject = next(iter(_listed(default.get("scope"), dict)), {})
            kind = scope.get("type", "pages")
            path = scope.get("path") or ("" if kind == "pages" else f"*_{kind}")
            self._defaults += [(str(path), values) for values in _listed(default.get("values"), dict)]

    def passes_over(self, name: str) -> bool:
        """Beside Hugo's content are its themes, and its output, in which drafts no longer say that they are."""
        if self._is_hugo:
            return name.partition("/")[0] != _HUGO_CONTENT
        return any(_is_under(name, path) for path in self._excluded if path)

    def site_path(self, name: str) -> str:
        return name.removeprefix(f"{_HUGO_CONTENT}/") if self._is_hugo else name

    def note(self, name: str, fields: JsonObject) -> None:
        """Hugo's sections hand front matter down, and nothing in a headless bundle is a page."""
        handed_down = _listed(fields.get("cascade"), dict)
        if "headless" in fields and posixpath.basename(name).startswith("index."):
            handed_down.append({"headless": fields["headless"]})
        self._defaults += [(posixpath.dirname(name), values) for values in handed_down]

    def inherited(self, name: str) -> JsonObject:
        """The nearest path wins."""
        fitting = sorted((one for one in self._defaults if _is_under(name, one[0])), key=lambda one: len(one[0]))
        return {str(key).lower(): value for _, values in fitting for key, value in values.items()}


def _listed(value: Json, kind: type) -> list[Json]:
    return [one for one in (value if isinstance(value, list) else [value]) if isinstance(one, kind)]


def _is_under(name: str, pattern: str) -> bool:
    path = pattern.removeprefix("./").strip("/")
    return not path or f"{name}/".startswith(f"{path}/") or fnmatchcase(name, path) or fnmatchcase(name, f"{path}/*")
