"""Which row is the header, and which column holds what."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from copydesk.domain.errors import Invalid, shorten
from copydesk_cli.sources.model import Reading
from copydesk_cli.sources.values import as_text, is_a_status

Row = Sequence[object]

# How many rows that aren't empty are looked at to find the header.
HEAD_ROWS = 30
PRIVACY = ("status", "draft", "private", "published", "visibility", "password")
# What is not metadata.
OWN_FIELDS = ("id", "title", "body", "date", "url", *PRIVACY)

# The best first, in lower case and without spaces, accents or punctuation.
_USUAL_HEADERS = {
    "id": "id externalid postid articleid documentid storyid uuid guid identifier artikelid kennung identifiant "
    "identificador",
    "title": "title headline posttitle heading titel uberschrift schlagzeile titre titulo titular titolo "
    "заголовок 标题 タイトル",
    "body": "body content text postcontent bodytext bodyhtml html fulltext story article inhalt texte contenu corps "
    "texto contenido cuerpo conteudo testo contenuto tekst inhoud текст 正文 内容 本文",
    "date": "date publicationdate publishdate publisheddate datepublished publishedat publishedon pubdate postdate "
    "published datetime timestamp time createdat created datum erscheinungsdatum veroffentlicht datedepublication "
    "fecha data дата 日期 日付",
    "url": "permalink oldurl formerpath",
    "status": "status poststatus publicationstatus publishstatus statut estado stato статус 状态 ステータス",
    "draft": "draft isdraft entwurf brouillon borrador bozza rascunho черновик 草稿 下書き",
    "private": "private isprivate privat prive privado hidden",
    "published": "ispublished public ispublic publish offentlich",
    "visibility": "visibility visible sichtbarkeit",
    "password": "password postpassword passwort",
    "authors": "authors autoren auteurs autores autori author byline autor autorin auteur autore автор 作者",
    "categories": "categories category section kategorien kategorie rubrik ressort categorie rubrique categoria",
    "tags": "tags tag schlagworte schlagworter etiquetas",
    "description": "description summary excerpt abstract teaser beschreibung resume descripcion",
    "slug": "slug",
}
# What these headers mean if their cells are words such as "yes" or "draft", and not dates or parts of a country.
_IF_A_STATUS = {"published": "ispublished", "veroffentlicht": "ispublished", "state": "status"}
# Under these, "Lovelace, Ada" is one name.
_ONE_AUTHOR = {"author", "byline", "autor", "autorin", "auteur", "autore", "автор"}


@dataclass(frozen=True)
class Columns:
    headers: list[str]
    # Each field's column, counted from 0.
    fields: dict[str, int]

    def name(self, index: int) -> str:
        return self.headers[index] if index < len(self.headers) and self.headers[index] else f"column {index + 1}"

    @property
    def has_one_author(self) -> bool:
        return _plain(self.name(self.fields["authors"])) in _ONE_AUTHOR


def known_headers(row: Row, reading: Reading) -> int:
    """How many of a row's cells look like headers."""
    known = {*" ".join(_USUAL_HEADERS.values()).split(), *map(_plain, reading.metadata_types)}
    known.update(_plain(header) for header in reading.columns.values() if not header.isdecimal())
    return len(known.intersection(_plain(cell) for cell in row if isinstance(cell, str) and len(cell) < 200) - {""})


def header_index(rows: Sequence[Row], reading: Reading) -> int:
    """A title or notes may stand above the header."""
    scores = [known_headers(row, reading) for row in rows]
    if max(scores) >= 2:
        return scores.index(max(scores))
    filled = [sum(1 for cell in row if as_text(cell)) for row in rows]
    wide = [index for index, count in enumerate(filled) if count >= min(2, max(filled)) and 2 * count > max(filled)]
    return wide[0]


def find(header: Row, below: Sequence[Row], reading: Reading) -> Columns:
    headers = [" ".join(as_text(cell).split()) for cell in header]
    plain = [_meaning(_plain(name), index, below) for index, name in enumerate(headers)]
    fields = {field: _column(field, given, headers) for field, given in reading.columns.items() if given}
    usual = {field: names.split() for field, names in _USUAL_HEADERS.items()}
    # A header that is a property's handle means that property, even if it is a usual header of another.
    own = [(handle, [_plain(handle)]) for handle in reading.metadata_types if handle not in OWN_FIELDS]
    for field, names in (*((field, usual.pop(field)) for field in OWN_FIELDS), *own, *usual.items()):
        free = [index for name in names for index, one in enumerate(plain) if one == name]
        free = [index for index in free if index not in fields.values()]
        if free and field not in fields and field not in reading.columns:
            fields[field] = free[0]
    if "title" not in fields and "title" not in reading.columns and (like := _like_a_title(headers, fields)):
        fields["title"] = headers.index(like)
        reading.findings.warn(f'Column "{like}" was taken as the title. To name another, give --column title=HEADER')
    listed = _listed(headers)
    if "id" not in fields:
        raise Invalid(
            "No header looks like an id. Say which column has each row's permanent id, with --column id=HEADER or "
            f"--column id=NUMBER. Row numbers won't do, as they would make duplicates on the next run. {listed}"
        )
    if "title" not in fields and "body" not in fields:
        raise Invalid(f"No header looks like a title or a body column: give --column title=HEADER. {listed}")
    return Columns(headers, fields)


def _meaning(header: str, index: int, below: Sequence[Row]) -> str:
    cells = [row[index] for row in below if index < len(row) and as_text(row[index])]
    return _IF_A_STATUS[header] if header in _IF_A_STATUS and cells and all(map(is_a_status, cells)) else header


def _like_a_title(headers: list[str], fields: dict[str, int]) -> str | None:
    """The only free header with a word such as "headline" in it."""
    words = set(_USUAL_HEADERS["title"].split())
    free = [header for index, header in enumerate(headers) if index not in fields.values()]
    like = [header for header in free if words.intersection(map(_plain, re.split(r"[\W_]", header)))]
    return like[0] if len(like) == 1 else None


def _column(field: str, given: str, headers: list[str]) -> int:
    for same in (str.strip, str.casefold, _plain):
        matches = [index for index, header in enumerate(headers) if header and same(header) == same(given)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise Invalid(f'--column {field}: several columns are named "{given}". Give its number. {_listed(headers)}')
    if given.isdecimal() and 1 <= int(given) <= len(headers):
        return int(given) - 1
    raise Invalid(f'--column {field}: there is no column "{given}". {_listed(headers)}')


def _listed(headers: list[str]) -> str:
    named = (f'{number} "{shorten(header, 40)}"' for number, header in enumerate(headers, 1))
    return f"The columns are: {shorten(', '.join(named), 1000)}"


def _plain(header: str) -> str:
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", header.casefold()))
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFC", letters))
