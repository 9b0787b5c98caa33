"""What is worth a warning in any text, with markup or without."""

import re

from copydesk.domain.errors import shorten

# All but the tab and the line ends.
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")


def text_warnings(text: str) -> list[str]:
    """Control characters are stored as they came, but browsers drop them and XML can't hold them."""
    if text.isprintable() or not (found := _CONTROL.search(text)):
        return []
    before = shorten(text[max(found.start() - 20, 0) : found.start()])
    where = f'after "{before}"' if before else "at its start"
    return [f"Holds the control character U+{ord(found[0]):04X} {where}, which readers won't see"]
