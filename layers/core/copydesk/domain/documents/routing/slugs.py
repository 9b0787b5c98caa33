"""The words of a path."""

import re
import unicodedata
from urllib.parse import unquote

# A path is stored in the document's head, which costs one write unit while it stays under 1 KB.
_MOST_BYTES = 120
_SLUG = re.compile(r"[\w-]+")


def slug_of_text(text: str) -> str:
    """`Zürich's new pier!` becomes `zürichs-new-pier`. Letters of any script stay."""
    # A soft hyphen is no gap between words, and Python would give the Turkish İ a second dot.
    text = unicodedata.normalize("NFKC", text[:1000].replace("\u00ad", "")).replace("İ", "i").lower()
    kept = (character if unicodedata.category(character)[0] in "LMN" else " " for character in re.sub("['’]", "", text))
    # A mark without a letter is what is left of an emoji.
    slug = "-".join(word for word in "".join(kept).split() if any(map(str.isalnum, word)))
    if len(slug.encode()) <= _MOST_BYTES:
        return slug
    cut = slug.encode()[: _MOST_BYTES + 1].decode(errors="ignore")
    return cut.rpartition("-")[0] or cut[:-1]


def slug_as_given(text: str) -> str:
    """A slug that someone chose stays as it is, unless it can't stand in a path."""
    text = unicodedata.normalize("NFC", unquote(text.strip().strip("/")))
    return text if _SLUG.fullmatch(text) and len(text.encode()) <= 2 * _MOST_BYTES else slug_of_text(text)
