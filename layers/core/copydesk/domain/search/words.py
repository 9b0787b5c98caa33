"""Text in the form in which it is indexed and looked for, and the words of a search."""

import re
import unicodedata
from typing import NamedTuple, Self

# The stemmer's name, by language code.
STEMMED_LANGUAGES = {
    "ar": "arabic", "da": "danish", "de": "german", "el": "greek", "en": "english", "es": "spanish", "fi": "finnish",
    "fr": "french", "hu": "hungarian", "it": "italian", "nb": "norwegian", "nl": "dutch", "nn": "norwegian",
    "no": "norwegian", "pt": "portuguese", "ro": "romanian", "ru": "russian", "sv": "swedish", "tr": "turkish",
}  # fmt: skip

# Endings that a stemmer knows only with their accents, and how to write them for it. Text has lost its accents by then.
ACCENTED_ENDINGS = {
    "french": ((r"ee(?=s?\b)", "ée"), (r"iere(?=s?\b)", "ière"), (r"erent\b", "èrent")),
    "hungarian": ((r"(?<=[brt])ol\b", "ól"),),
    "portuguese": ((r"oes\b", "ao"), (r"cao\b", "ção")),
    "turkish": ((r"o(?=[^aeiou ]*(?:ler|[dt]en?\b))", "ö"), (r"u(?=[^aeiou ]*(?:ler|[dt]en?\b))", "ü")),
}

# Scripts whose words have no spaces around them: Thai, Lao, Burmese, Khmer, Japanese, Chinese and, as it joins
# particles to its words, Korean. Each character is indexed on its own, and a word is looked for as a phrase.
UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uac00-\ud7a3"
    "\uf900-\ufaff\uff66-\uff9f\U00020000-\U000323af"
)
# Accents, the vowel marks of Hebrew and Arabic, and invisible characters such as the soft hyphen.
IGNORED = (
    "\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u0640\u064b-\u065f\u0670\u00ad\u200c\u200d\u2060\ufe00-\ufe0f"
)

_UNSPACED_RUN = re.compile(f"([{UNSPACED}]+)")
_IGNORED = re.compile(f"[{IGNORED}]")
_QUOTED = re.compile('["“”„]([^"“”„]*)["“”„]')


def language_of(locale: str) -> str | None:
    """The stemmer for a locale such as `de-CH`, if there is one."""
    return STEMMED_LANGUAGES.get(locale.replace("_", "-").partition("-")[0].lower())


def for_stemming(word: str, language: str) -> str:
    for ending, written in ACCENTED_ENDINGS.get(language, ()):
        word = re.sub(ending, written, word)
    return word


def fold(text: str) -> str:
    """Without accents, and with a space around each unspaced character. The engine sees to the case of ASCII."""
    if text.isascii():
        return text
    return _UNSPACED_RUN.sub(lambda run: f" {' '.join(run[0])} ", _plain(text))


def _plain(text: str) -> str:
    # ™ would become letters of the word before it.
    decomposed = unicodedata.normalize("NFKD", text.replace("™", " ")).casefold()
    # The Russian stemmer needs й, which is a letter of its own.
    return unicodedata.normalize("NFC", _IGNORED.sub("", decomposed.replace("и\u0306", "й")))


class Words(NamedTuple):
    """What a search's text asks for. Every word of `loose` must occur in some form, and every phrase as it is."""

    loose: str
    phrases: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> Self | None:
        """None for blank text. A quotation mark without a partner is punctuation like any other."""
        if not text.strip():
            return None
        parts = _QUOTED.split(text)
        unquoted = _UNSPACED_RUN.split(_plain(" ".join(parts[::2])))
        return cls(" ".join(unquoted[::2]), tuple(dict.fromkeys((*parts[1::2], *unquoted[1::2]))))
