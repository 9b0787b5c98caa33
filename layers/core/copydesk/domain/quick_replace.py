"""`dataclasses.replace`, several times as fast. An import copies each document about ten times on its way in."""

from typing import TYPE_CHECKING, Any

__all__ = ["replace"]

if TYPE_CHECKING:
    # mypy checks the names and types of the changes only for this one.
    from dataclasses import replace
else:

    def replace(record: Any, /, **changes: Any) -> Any:
        """Skips `__init__`, so it is only for classes with no slots, no `__post_init__` and no cached properties."""
        fields = vars(record)
        if unknown := changes.keys() - fields.keys():
            raise TypeError(f"{type(record).__name__} has no field {min(unknown)}")
        copy = object.__new__(type(record))
        vars(copy).update(fields, **changes)
        return copy
