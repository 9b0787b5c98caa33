"""Which module of a function serves a request. It is imported only then, so a cold start pays for no other."""

import importlib
import json
import pkgutil
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from copydesk.domain.errors import CopydeskError, Malformed
from copydesk.http.errors import MethodNotAllowed, UnknownRoute
from copydesk.http.routes import Route


class RouteIndex:
    def __init__(self, package: str, choices: Mapping[str, Collection[str]]) -> None:
        self._package = package
        self._choices = choices
        self.file = Path(importlib.import_module(package).__path__[0], "routes.json")

    def find(self, method: str, path: str) -> tuple[Route, dict[str, str]]:
        """The route for a path that is still percent-encoded, and its parameters, decoded."""
        module, name, params = self._look_up(method, path)
        return self._routes_in(module)[name], params

    def module_for(self, method: str, path: str) -> str | None:
        """The name of the module that has the route, if there is one. This doesn't import it."""
        try:
            return self._look_up(method, path)[0]
        except CopydeskError:
            return None

    def _look_up(self, method: str, path: str) -> tuple[str, tuple[str, str], dict[str, str]]:
        segments = path.rstrip("/").split("/")
        method = "GET" if method == "HEAD" else method
        allowed: set[str] = set()
        for pattern, modules in self._modules.items():
            params = _match(pattern.rstrip("/").split("/"), segments)
            if params is None or not self._are_among_choices(params):
                continue
            if method in modules:
                decoded = {name: _decoded(name, value) for name, value in params.items()}
                return modules[method], (method, pattern), decoded
            allowed.update(modules, ["HEAD"] if "GET" in modules else [])
        raise MethodNotAllowed(sorted(allowed)) if allowed else UnknownRoute(path)

    def declared(self) -> Iterator[tuple[str, Route]]:
        """Every route of the package, with its module's name. This imports them all."""
        for module in pkgutil.iter_modules([str(self.file.parent)]):
            if module.name.endswith("_routes"):
                yield from ((module.name, route) for route in self._routes_in(module.name).values())

    def render(self) -> str:
        """What the file should hold: the modules by path and method, with the more specific of two paths first."""
        modules: dict[str, dict[str, str]] = {}
        for module, route in sorted(self.declared(), key=lambda pair: _specificity(pair[1].path)):
            if modules.setdefault(route.path, {}).setdefault(route.method, module) != module:
                raise ValueError(f"{route.method} {route.path} is declared twice")
        lines = (f"  {json.dumps(path)}: {json.dumps(by_method)}" for path, by_method in modules.items())
        return "{\n" + ",\n".join(lines) + "\n}\n"

    @cached_property
    def _modules(self) -> dict[str, dict[str, str]]:
        return dict(json.loads(self.file.read_bytes()))

    def _routes_in(self, module: str) -> Mapping[tuple[str, str], Route]:
        routes: Mapping[tuple[str, str], Route] = importlib.import_module(f"{self._package}.{module}").routes.routes
        return routes

    def _are_among_choices(self, params: Mapping[str, str]) -> bool:
        return all(unquote(params[name]) in values for name, values in self._choices.items() if name in params)


def _match(pattern: list[str], segments: list[str]) -> dict[str, str] | None:
    wide = next((place for place, part in enumerate(pattern) if part.endswith("+>")), None)
    if wide is not None and len(segments) > len(pattern):
        end = wide + len(segments) - len(pattern) + 1
        segments = [*segments[:wide], "/".join(segments[wide:end]), *segments[end:]]
    if len(segments) != len(pattern):
        return None
    params = {}
    for part, segment in zip(pattern, segments, strict=True):
        if part.startswith("<") and segment:
            params[part.strip("<+>")] = segment
        elif part != unquote(segment):
            return None
    return params


def _specificity(path: str) -> list[tuple[bool, bool, str]]:
    """Segment by segment, a fixed word comes before a parameter, and that before one that takes slashes."""
    return [(part.startswith("<"), part.endswith("+>"), "" if "<" in part else part) for part in path.split("/")]


def _decoded(name: str, value: str) -> str:
    try:
        return unquote(value, errors="strict").encode().decode()
    except UnicodeError:
        raise Malformed({name: "Not valid UTF-8 once its percent signs are decoded"}) from None
