"""Whether bytes that come in chunks are UTF-8 text."""

import codecs
from typing import Self


class Utf8Check:
    def __init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")()
        self._has_failed = False

    def add(self, chunk: bytes) -> Self:
        try:
            if not self._has_failed:
                self._decoder.decode(chunk)
        except UnicodeDecodeError:
            self._has_failed = True
        return self

    @property
    def is_valid(self) -> bool:
        unfinished_character, _ = self._decoder.getstate()
        return not self._has_failed and not unfinished_character
