"""Random requests against a model that knows only parents, texts and what is public."""

import copy
from dataclasses import dataclass, field

from hypothesis import given, settings
from hypothesis import strategies as st

from copydesk.domain.content import tree
from copydesk.domain.content.components import ContentCheck
from copydesk.domain.documents.publishing import fire_schedule
from copydesk.domain.errors import Invalid
from copydesk.domain.instants import plus_seconds
from support.builders import command, component, paragraph
from support.drafts import NOW, STARTER, Draft

CONTAINERS = {"section": "children", "list": "items"}
FOREVER = "9999"


class Refused(Exception):
    pass


def require(condition):
    if not condition:
        raise Refused


@dataclass
class Model:
    # Each component's name, parent and text.
    nodes: dict = field(default_factory=lambda: {"a": ("section", None, None), "b": ("paragraph", "a", "x")})
    public: dict | None = None
    embargo: str = ""
    publish_at: str | None = None

    def apply(self, given, now):
        target = given.get("componentId")
        match given["operation"]:
            case "insertComponent":
                name, parent = given["componentName"], given["position"].get("parentComponentId")
                require(target not in self.nodes and (parent is None or parent in self.nodes))
                parent_name = parent and self.nodes[parent][0]
                require(CONTAINERS.get(parent_name, "") == given["position"].get("parentContainerName", ""))
                require((name == "list-item") == (parent_name == "list"))
                self.nodes[target] = (name, parent, None)
            case "removeComponent":
                require(target in self.nodes)
                self.remove(target)
            case "setEditableDirective":
                require(target in self.nodes and self.nodes[target][0] not in CONTAINERS)
                self.nodes[target] = (*self.nodes[target][:2], given["value"])
            case "setEmbargo":
                self.embargo = given.get("until") or FOREVER
                require(self.public is None and (not self.publish_at or self.embargo <= max(self.publish_at, now)))
            case "removeEmbargo":
                self.embargo = ""
            case "addPublishSchedule":
                require(self.embargo <= max(given["date"], now))
                self.publish_at = given["date"]
            case "cancelPublishSchedule":
                self.publish_at = None
            case "publish":
                require(self.embargo <= now)
                self.public, self.publish_at, self.embargo = dict(self.nodes), None, ""
            case "unpublish" if self.public is not None:
                self.public = self.publish_at = None

    def remove(self, target):
        del self.nodes[target]
        for child in [child for child, (_, parent, _) in self.nodes.items() if parent == target]:
            self.remove(child)


def nodes_of(content, parent=None):
    nodes = {}
    for one in content:
        nodes[one["id"]] = (one["component"], parent, one.get("content", {}).get("text"))
        for children in one.get("containers", {}).values():
            nodes |= nodes_of(children, one["id"])
    return nodes


def commands(operation, **fields):
    return st.fixed_dictionaries({"operation": st.just(operation), **fields})


IDS = st.sampled_from("abcde")
DATES = st.integers(-2, 12).map(lambda minutes: plus_seconds(NOW, minutes * 60))
POSITIONS = st.just({}) | st.fixed_dictionaries(
    {"parentComponentId": IDS, "parentContainerName": st.sampled_from(list(CONTAINERS.values()))}
)
NAMES = st.sampled_from(["paragraph", "section", "list", "list-item"])
ANYWHERE = st.one_of(
    commands("insertComponent", componentId=IDS, componentName=NAMES, position=POSITIONS),
    commands("removeComponent", componentId=IDS),
    commands("setEditableDirective", componentId=IDS, directiveName=st.just("text"), value=st.sampled_from("xyz")),
    commands("setEmbargo", until=st.none() | DATES),
    commands("removeEmbargo"),
    commands("cancelPublishSchedule"),
)
LAST = ANYWHERE | commands("publish") | commands("unpublish") | commands("addPublishSchedule", date=DATES)
REQUESTS = st.tuples(st.lists(ANYWHERE, max_size=1), LAST).map(lambda parts: [*parts[0], parts[1]])


def attempt(step, failure):
    try:
        return step()
    except failure:
        return None


@settings(max_examples=150)
@given(st.lists(REQUESTS, min_size=8, max_size=20))
def test_random_requests_agree_with_the_model(requests):
    draft, model = Draft.of(component("section", "a", children=[paragraph("x", "b")])), Model()
    bodies = {1: copy.deepcopy(draft.body)}

    for minute, request in enumerate(requests):
        now = plus_seconds(NOW, minute * 60)
        draft = draft.after(fire_schedule(draft.edit(now)))
        if model.publish_at and model.publish_at <= now:
            model.apply(command("publish"), now)

        tried = copy.deepcopy(model)
        expected = attempt(lambda: [tried.apply(one, now) for one in request], Refused)  # noqa: B023
        actual = attempt(lambda: draft.run(*request, now=now), Invalid)  # noqa: B023
        assert (actual is None) == (expected is None)
        if actual:
            draft, model = actual, tried

        document, content = draft.document, draft.body.content
        assert bodies.setdefault(document.body_version, copy.deepcopy(draft.body)) == draft.body
        assert nodes_of(content) == model.nodes
        assert len(list(tree.walk(content))) == len(model.nodes)
        assert ContentCheck(STARTER, STARTER.content_type("article")).components(content) == content
        assert (document.publication and nodes_of(bodies[document.publication.body_version].content)) == model.public
        assert not (document.publication and model.embargo > now)
