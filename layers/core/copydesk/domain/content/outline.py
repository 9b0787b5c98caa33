"""Where each component is, so that a thousand commands needn't each walk the whole tree."""

from copydesk.domain.content import tree
from copydesk.domain.content.tree import Component, Place


class Outline:
    """Whoever inserts or removes a component must tell it."""

    def __init__(self, content: list[Component]) -> None:
        self.ids: set[str] = set()
        # By id: the parent's id, or None at the root, and the container's name.
        self._homes: dict[str, tuple[str | None, str]] = {}
        self.add(content, None, "")

    def add(self, components: list[Component], parent_id: str | None, container: str) -> None:
        for component in components:
            self.ids.add(component["id"])
            self._homes[component["id"]] = parent_id, container
            for name, children in component.get("containers", {}).items():
                self.add(children, component["id"], name)

    def remove(self, component: Component) -> None:
        self.ids.difference_update(one["id"] for one in tree.walk([component]))

    def find(self, content: list[Component], wanted: str) -> Place | None:
        if wanted not in self.ids:
            return None
        parent_id, container = self._homes[wanted]
        parent = None if parent_id is None else self.find(content, parent_id)
        siblings = tree.children_of(content, parent, container)
        index = [sibling["id"] for sibling in siblings].index(wanted)
        return Place(siblings[index], index, container, parent)
