"""A publication with its ETag.

Most publications follow from their head and the config alone. Their tag is made from those, so a client that sends it
back is answered without reading the body. One that changes with the time, or with the paths of the documents that it
links to, is tagged by what it shows instead, and that tag never equals the first kind.
"""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from copydesk import __version__
from copydesk.domain.content import tree
from copydesk.domain.documents.document import Document
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.errors import DocumentNotFound
from copydesk.domain.json_values import Json, JsonObject, dump_json
from copydesk.services.documents import reading
from copydesk.services.projects.projects import Project
from copydesk.storage.documents import revisions


class Tagged(NamedTuple):
    tag: str
    # None if the client has it already.
    publication: JsonObject | None


def latest_publication(
    project: Project, document: Document, options: ReadOptions, base_url: str, is_known: Callable[[str], bool]
) -> Tagged:
    """`base_url` is the API's address, which those of assets start with."""
    if document.publication is None:
        raise DocumentNotFound
    of_project = (__version__, project.id, project.config_digest, base_url, options.model_dump())
    of_head = (document.uuid, document.external_id, document.publication, document.dates, document.paths.current)
    tag = _digest([of_project, of_head])
    if is_known(tag):
        return Tagged(tag, None)

    body = revisions.body(document, document.publication.body_version)
    viewer = reading.viewer(project, options, is_alone=True)
    linked: list[int] = []

    def find_documents(ids: list[int]) -> list[Document]:
        linked.extend(ids)
        return list(viewer.find_documents(ids))

    publication = replace(viewer, find_documents=find_documents).publication(document, body)
    is_timed = any("dateTime" in one.get("conditions", {}) for one in tree.walk(body.content))
    if linked or (is_timed and not options.ignore_component_conditions):
        tag = _digest([tag, publication])
    return Tagged(tag, None if is_known(tag) else publication)


def _digest(value: Json) -> str:
    return hashlib.blake2s(dump_json(value), digest_size=16).hexdigest()
