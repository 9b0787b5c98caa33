"""The paths at which a deleted document was once public, so that they answer 410 and not 404."""

from collections.abc import Sequence
from typing import Self

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.routing import claims
from copydesk.storage import table
from copydesk.storage.items import IntAttribute, Item, Key
from copydesk.storage.transactions import Write


class DeletedPathItem(Item):
    KIND = "deleted-path"

    document_id = IntAttribute()

    @classmethod
    def key(cls, project: str, path: str) -> Key[Self]:
        return Key(cls, f"{project}#deleted-path#{path}", "path")


def put_all(document: Document) -> list[Write]:
    keys = (DeletedPathItem.key(document.project, path) for path in claims.once_public(document))
    return [table.put(key.new(document_id=document.id)) for key in keys]


def first_document_id(project: str, paths: Sequence[str]) -> int | None:
    keys = [DeletedPathItem.key(project, path) for path in paths]
    found = table.get_many(keys)
    return next((item.document_id for key in keys if (item := found[key])), None)
