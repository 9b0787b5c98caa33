"""Walking and rewriting a tree of components. A rewrite copies the path to the change and shares the rest."""

import base64
import hashlib
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from copydesk.domain.json_values import JsonObject, same_json, with_key

Component: TypeAlias = JsonObject


@dataclass(frozen=True)
class Place:
    """Where a component is: at `index` of its parent's `container`, or of the document's root."""

    component: Component
    index: int
    container: str = ""
    parent: "Place | None" = None

    @property
    def depth(self) -> int:
        return 1 + (self.parent.depth if self.parent else 0)


def walk(components: list[Component]) -> Iterator[Component]:
    for component in components:
        yield component
        if "containers" in component:
            for children in component["containers"].values():
                yield from walk(children)


def children_of(content: list[Component], parent: Place | None, container: str) -> list[Component]:
    children: list[Component] = parent.component.get("containers", {}).get(container, []) if parent else content
    return children


def with_children(
    content: list[Component], parent: Place | None, container: str, children: list[Component]
) -> list[Component]:
    if parent is None:
        return children
    containers = {**parent.component.get("containers", {}), container: children}
    return replace(content, parent, {**parent.component, "containers": containers})


def replace(content: list[Component], place: Place, *replacements: Component) -> list[Component]:
    siblings = children_of(content, place.parent, place.container)
    changed = [*siblings[: place.index], *replacements, *siblings[place.index + 1 :]]
    return with_children(content, place.parent, place.container, changed)


def transform(components: list[Component], change: Callable[[Component], Component | None]) -> list[Component]:
    """Applies `change` from the top down. Where it gives None, that component is left out with all that it holds."""
    result = []
    for component in components:
        changed = change(component)
        if changed is None:
            continue
        if "containers" in changed:
            containers = {name: transform(children, change) for name, children in changed["containers"].items()}
            changed = {**changed, "containers": containers}
        result.append(changed)
    return result


def with_ids(components: list[Component], seed: str, taken: set[str]) -> list[Component]:
    """Makes up the missing ids. The same seed gives the same ids, so a retry stores the same bytes."""
    digests = (hashlib.blake2s(f"{number}:{seed}".encode()).digest()[:10] for number in itertools.count())
    candidates = (f"doc-{base64.b32encode(digest)[:10].decode().lower()}" for digest in digests)

    def identified(component: Component) -> Component:
        if "id" in component:
            return component
        made_up = next(candidate for candidate in candidates if candidate not in taken)
        taken.add(made_up)
        return {"id": made_up, **component}

    return transform(components, identified)


def same_but_for_missing_ids(given: list[Component], stored: list[Component]) -> bool:
    given_ids = {component.get("id") for component in walk(given)}
    return same_json(given, transform(stored, lambda one: one if one["id"] in given_ids else with_key(one, "id", None)))
