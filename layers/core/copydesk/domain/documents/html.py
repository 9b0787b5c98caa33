"""A document's HTML, in which links to other documents lead to their paths."""

import re
from collections.abc import Callable, Iterable
from typing import TypeAlias

from copydesk.domain import limits
from copydesk.domain.content.tree import Component
from copydesk.domain.documents.document import Document
from copydesk.domain.documents.routing.paths import as_address
from copydesk.domain.projects.config.rules import Config

# Gives those that exist of some documents.
FindDocuments: TypeAlias = Callable[[list[int]], Iterable[Document]]

_DOCUMENT_ID = re.compile(r"[1-9][0-9]{0,14}")


def html_of(content: list[Component], config: Config, find: FindDocuments) -> str:
    """A link to a document that is not public, or has no path, keeps the address that it was stored with."""
    # Most reads ask for no HTML, and would pay for loading the renderer.
    from copydesk.domain.content.rendering.renderer import render

    linked: list[str] = []
    # The first pass only notes the links, so that their documents can be read together.
    html = render(content, config, linked.append)
    ids = [int(text) for text in dict.fromkeys(linked) if _DOCUMENT_ID.fullmatch(text)]
    addresses = {
        str(document.id): as_address(document.paths.current_for(document.id))
        for document in (find(ids[: limits.RENDERED_LINKS]) if ids else ())
        if document.publication and document.paths.current
    }
    return render(content, config, addresses.get) if addresses else html
