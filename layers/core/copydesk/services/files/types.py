"""Changing a project's file types."""

from copydesk import clock
from copydesk.domain.files.types import FileType, TypeInUse
from copydesk.storage import transactions
from copydesk.storage.files import types


def put(project: str, type_id: int | None, name: str, mimetype: str) -> FileType:
    """Adds or replaces a type. Without an id, it gets a new one."""
    tries = clock.Tries("change the types")
    while tries.another():
        before = types.get(project)
        file_type = FileType(before.free_id() if type_id is None else type_id, name, mimetype)
        if transactions.try_commit(types.replace(project, before, before.including(file_type))):
            return file_type


def delete(project: str, type_id: int) -> None:
    tries = clock.Tries("change the types")
    while tries.another():
        before = types.get(project)
        file_type = before.find(type_id)
        if file_type is None:
            return
        after = before.without(type_id)
        try:
            transactions.commit(types.replace(project, before, after), *types.retire(project, type_id, after.revision))
        except transactions.ConditionFailed as failure:
            if 0 not in failure.positions:
                raise TypeInUse(file_type) from None
        else:
            return
