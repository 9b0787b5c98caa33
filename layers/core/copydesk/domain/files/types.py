"""A project's file types."""

from dataclasses import dataclass, replace
from itertools import chain

from copydesk.domain.errors import Conflict, Forbidden, NotFound, shorten
from copydesk.domain.files import limits
from copydesk.domain.json_values import JsonObject


@dataclass(frozen=True, slots=True)
class FileType:
    id: int
    name: str
    mimetype: str

    def as_json(self) -> JsonObject:
        return {"id": self.id, "name": self.name, "mimetype": self.mimetype}


class UnknownType(NotFound):
    def __init__(self, name: str, known: list[str]) -> None:
        # TextRepo's words, which its clients may compare.
        super().__init__(f"Illegal type: {shorten(name)}")
        self.advice = f"The project has: {', '.join(sorted(known)) or 'none'}. POST /rest/types adds one"


class TypeInUse(Forbidden):
    def __init__(self, file_type: FileType) -> None:
        super().__init__(f"Type {file_type.name} can't be deleted: a file has it")


@dataclass(frozen=True, slots=True)
class FileTypes:
    types: tuple[FileType, ...]
    # So that a deleted type's id doesn't come back as another's.
    highest_id: int
    # Rises with each change.
    revision: int = 0

    def find(self, type_id: int) -> FileType | None:
        return next((one for one in self.types if one.id == type_id), None)

    def with_id(self, type_id: int) -> FileType:
        if file_type := self.find(type_id):
            return file_type
        raise NotFound(f"No type with id: {type_id}")

    def named(self, name: str) -> FileType:
        if file_type := next((one for one in self.types if one.name == name), None):
            return file_type
        raise UnknownType(name, [one.name for one in self.types])

    def free_id(self) -> int:
        taken = {one.id for one in self.types}
        candidates = chain(range(self.highest_id + 1, limits.TYPE_IDS.stop), range(1, limits.TYPE_IDS.stop))
        return next(type_id for type_id in candidates if type_id not in taken)

    def including(self, file_type: FileType) -> "FileTypes":
        """With this type added, or in place of the one that has its id."""
        others = self.without(file_type.id)
        if any(one.name == file_type.name for one in others.types):
            raise Conflict(f"Duplicate type name: {file_type.name}")
        if len(others.types) >= limits.TYPES:
            raise Conflict(f"A project has at most {limits.TYPES} types")
        types = sorted((*others.types, file_type), key=lambda one: one.id)
        return replace(others, types=tuple(types), highest_id=max(self.highest_id, file_type.id))

    def without(self, type_id: int) -> "FileTypes":
        return replace(self, types=tuple(one for one in self.types if one.id != type_id), revision=self.revision + 1)


# A project that never changed its types stores none, so these are part of the stored format.
STARTER_TYPES = FileTypes(
    (
        FileType(1, "text", "text/plain"),
        FileType(2, "html", "text/html"),
        FileType(3, "json", "application/json"),
        FileType(4, "tei", "application/tei+xml"),
        FileType(5, "pdf", "application/pdf"),
    ),
    highest_id=5,
)
NO_TYPES = FileTypes((), highest_id=0, revision=1)
