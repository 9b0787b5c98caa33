"""What can go wrong for a caller. Each API maps these to its own status codes and error bodies."""

from typing import Any


class CopydeskError(Exception):
    """An error whose message is meant for the caller. `details` are further fields for the response."""

    def __init__(self, message: str, /, **details: Any) -> None:
        super().__init__(message)
        self.details = details


class Invalid(CopydeskError):
    pass


class Malformed(Invalid):
    """A request of the wrong shape, with the cause for each dotted path."""

    def __init__(self, causes: dict[str, str]) -> None:
        super().__init__("; ".join(f"{path}: {cause}" for path, cause in causes.items()))
        self.causes = causes


class TooLarge(CopydeskError):
    pass


class UnsupportedMedia(CopydeskError):
    pass


class Unauthorized(CopydeskError):
    pass


class Forbidden(CopydeskError):
    pass


class Withheld(Forbidden):
    """Refused to every caller, whatever its token."""


class NotFound(CopydeskError):
    pass


class DocumentNotFound(NotFound):
    def __init__(self) -> None:
        super().__init__("Document Not Found")


class Conflict(CopydeskError):
    pass


class Busy(CopydeskError):
    """Throttling or contention outlasted the retries. Trying again later is right."""


def within(*keys: str | int) -> "_Place":
    """For a `with` block. Puts `keys` in front of the path of whatever is found invalid inside."""
    return _Place(keys, None)


class Faults:
    """Collects what is invalid in several places, so that one answer can name it all."""

    MOST = 20

    def __init__(self) -> None:
        self.causes: dict[str, str] = {}

    def within(self, *keys: str | int) -> "_Place":
        """Like `within`, but the checks go on after a fault, until there are enough."""
        return _Place(keys, self)

    def raise_any(self) -> None:
        if self.causes:
            raise Malformed(dict(list(self.causes.items())[: self.MOST])) from None


class _Place:
    """A class, as an article enters dozens of these, and `contextmanager` takes three times as long."""

    def __init__(self, keys: tuple[str | int, ...], faults: Faults | None) -> None:
        self._keys, self._faults = keys, faults

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool | None:
        if not isinstance(error, Invalid):
            return None
        if self._faults is None:
            raise _at(self._keys, error) from None
        self._faults.causes |= _at(self._keys, error).causes
        if len(self._faults.causes) >= Faults.MOST:
            self._faults.raise_any()
        return True


def _at(keys: tuple[str | int, ...], error: Invalid) -> Malformed:
    prefix = ".".join(shorten(str(key)) for key in keys)
    if isinstance(error, Malformed):
        return Malformed({f"{prefix}.{path}": cause for path, cause in error.causes.items()})
    return Malformed({prefix: str(error)})


def shorten(text: str, length: int = 120) -> str:
    """Users' text, cut to a size that suits a message."""
    return text if len(text) <= length else text[: length - 1] + "…"
