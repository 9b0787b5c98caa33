"""The fields of a Tantivy index, and an entry as a Tantivy document."""

from functools import lru_cache
from pathlib import Path

import tantivy

from copydesk.domain.search.entries import Entry
from copydesk.domain.search.keys import SearchKey, Value
from copydesk.domain.search.layouts import Layout
from copydesk.storage.search.engine.analysis import short_pairs, stems, terms

SUBJECT, STATE, TITLE, TEXT, TEXT_PAIRS = "subject", "state", "title", "text", "pairs"
# Text comes to Tantivy as terms already.
_SPACED = "whitespace"


def with_stems(field: str, language: str) -> str:
    """`TITLE` and `TEXT` have the words as written, with positions for phrases. These fields have their stems."""
    return f"{field}_{language}"


def encode(value: Value) -> Value:
    """Only Tantivy's query parser makes ranges of text. In hex, which keeps the order, no text is its syntax."""
    return f"x{value.encode(errors='replace').hex()}" if isinstance(value, str) else value


def decode(value: Value | None) -> Value | None:
    return bytes.fromhex(value[1:]).decode() if isinstance(value, str) else value


class Fields:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.of_key: dict[SearchKey, str] = {key: f"key{number}" for number, key in enumerate(layout.keys)}
        builder = tantivy.SchemaBuilder()
        builder.add_text_field(SUBJECT, stored=True, tokenizer_name="raw", index_option="basic")
        builder.add_bytes_field(STATE, stored=True)
        for field in (TITLE, TEXT):
            builder.add_text_field(field, tokenizer_name=_SPACED)
            for language in layout.languages:
                builder.add_text_field(with_stems(field, language), tokenizer_name=_SPACED, index_option="freq")
        builder.add_text_field(TEXT_PAIRS, tokenizer_name=_SPACED, index_option="freq")
        for key, field in self.of_key.items():
            if key.is_text:
                # Stored, as Python can't read a column of text, and sorting needs the values.
                builder.add_text_field(field, not key.is_list, fast=True, tokenizer_name="raw", index_option="basic")
            else:
                builder.add_float_field(field, indexed=True, fast=True)
        self.schema = builder.build()
        self.parser = tantivy.Index(self.schema)

    def index(self, folder: Path | None = None) -> tantivy.Index:
        """The index in a folder, which is made if there is none. Without a folder, a new one in memory."""
        index = tantivy.Index(self.schema, str(folder) if folder else None)
        index.config_reader("manual")
        return index

    def add(self, writer: tantivy.IndexWriter, entry: Entry) -> None:
        """Leaves out keys and languages that this index lacks: it serves until one that has them is built."""
        document = tantivy.Document()
        document.add_text(SUBJECT, str(entry.subject))
        document.add_bytes(STATE, entry.state.encode())
        for field, passages in ((TITLE, [entry.title]), (TEXT, entry.passages)):
            for words in map(terms, passages):
                document.add_text(field, " ".join(words))
                if entry.language in self.layout.languages:
                    document.add_text(with_stems(field, entry.language), " ".join(stems(words, entry.language)))
                if field == TEXT:
                    document.add_text(TEXT_PAIRS, " ".join(short_pairs(words)))
        for key, values in entry.values.items():
            for value in map(encode, values if key in self.of_key else ()):
                if isinstance(value, str):
                    document.add_text(self.of_key[key], value)
                else:
                    document.add_float(self.of_key[key], value)
        writer.add_document(document)


@lru_cache(maxsize=16)
def fields_of(layout: Layout) -> Fields:
    return Fields(layout)
