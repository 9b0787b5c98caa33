"""Spreadsheets, as people save them."""

import csv
import gzip
import io
from html import escape

import pytest

from copydesk.domain.errors import Invalid
from support.sources import convert, outline, write, write_zip

ROWS = [
    ["ID", "Headline", "Text", "Date", "Tags", "Priority", "Breaking"],
    ["101", "Zürich, «schön»", 'Er sagt "ja".\n\nWenn a<b, dann; c', "2021-03-18", "a, b", "3", "true"],
    ["102", "Café", "<p>Un <b>café</b> à 2 €</p>", "2021-04-02", "", "1", "false"],
]


def saved(rows=ROWS, separator=",", **options):
    csv.writer(text := io.StringIO(), delimiter=separator, **options).writerows(rows)
    return text.getvalue()


def with_column(index, *cells):
    return [ROWS[0], *([*row[:index], cell, *row[index + 1 :]] for row, cell in zip(ROWS[1:], cells, strict=True))]


@pytest.fixture
def read(tmp_path):
    return lambda content, **options: convert(write(tmp_path, {"sheet": content}), publish=True, **options)


def test_a_row_is_an_article_with_typed_metadata(read):
    first, second = read(saved()).entries.values()
    assert first["metadata"] == {"title": "Zürich, «schön»", "tags": ["a", "b"], "priority": 3, "breaking": True}
    assert first["publishControl"]["firstPublicationDate"] == "2021-03-18T00:00:00.000Z"
    assert outline(first["content"]) == 'paragraph(Er sagt "ja".) paragraph(Wenn a&lt;b, dann; c)'
    assert outline(second["content"]) == "paragraph(Un <b>café</b> à 2 €)"


SAVED = {
    "semicolons in Windows-1252": saved(separator=";").encode("cp1252"),
    "tabs in UTF-16": saved(separator="\t").encode("utf-16"),
    "bars, gzipped": gzip.compress(saved(separator="|").encode()),
    "a mark and a sep line": ("sep=;\n" + saved(separator=";", quoting=csv.QUOTE_ALL)).encode("utf-8-sig"),
    "an old Mac's lines": saved().replace("\r\n", "\r").replace("\n", "\r"),
    "a title and empty rows": saved([["Archive, 2021"], [], ["Made", "today"], *ROWS[:2], [""] * 7, ROWS[2], []]),
    "headers in capitals": saved([[f" {name.upper()} " for name in ROWS[0]], *ROWS[1:]]),
    "German headers": saved([["Kennung", "Überschrift", "Inhalt", "Datum", *ROWS[0][4:]], *ROWS[1:]]),
    "two files joined": saved(ROWS[:2]) + "\ufeff" + saved(ROWS[::2]),
    "the day first": saved(with_column(3, "18.03.2021", "2.4.2021")),
    "the month first": saved(with_column(3, "3/18/21", "4/2/21")),
    "named months": saved(with_column(3, "18. März 2021", "2021年4月2日")),
    "months in other scripts": saved(with_column(3, "18 марта 2021", "2021. 4. 2.")),
    "times in words": saved(with_column(3, "18 mars 2021 à 0h00", "2021年4月2日 0時00分")),
    "Excel's day numbers": saved(with_column(3, "44273", "44288")),
    "ids with a point": saved(with_column(0, "101.0", "102.0")),
    "numbers in other forms": saved(with_column(5, "3,00", "1E+00")),
    "other words for true": saved(with_column(6, "WAHR", "0")),
}


@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved_it_gives_the_same_entries(read, how):
    assert read(SAVED[how]).entries == read(saved()).entries


def _xlsx(path, more=""):
    def cell(value):
        if value.isdigit():
            return f'<c s="{int(len(value) == 5)}"><v>{value}</v></c>'
        return f'<c t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is></c>'

    rows = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in [["Archive"], *with_column(3, "44273", "44288")])
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="a" Type="' + office + '/{}" Target="{}"/></Relationships>'
    files = {
        "_rels/.rels": link.format("officeDocument", "xl/workbook.xml"),
        "xl/workbook.xml": f'<workbook xmlns:r="{office}"><sheets><sheet name="A" r:id="a"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": link.format("worksheet", "worksheets/a.xml"),
        "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
        "xl/worksheets/a.xml": f"<worksheet><sheetData>{rows}{more}</sheetData></worksheet>",
    }
    return write_zip(path, files)


def _ods(path):
    def cell(value):
        if value.startswith("2021-"):
            return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
        lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in value.split("\n"))
        return f'<table:table-cell office:value-type="string">{lines}</table:table-cell>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS)
    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet>',
    }
    return write_zip(path, files)


@pytest.mark.parametrize("save", [_xlsx, _ods])
def test_a_workbook_gives_the_same_entries(read, tmp_path, save):
    assert convert(save(tmp_path / "book.csv"), publish=True).entries == read(saved()).entries


def test_cells_without_a_value_are_counted_and_a_stray_one_is_refused(tmp_path):
    cells = '<row><c r="A5" t="e"><v>#N/A</v></c><c r="B5"><f>1+1</f><v></v></c></row>'
    left_out = convert(_xlsx(tmp_path / "a", cells)).left_out
    assert [left_out[kind] for kind in left_out if "error" in kind or "formulas" in kind] == [1, 1]
    with pytest.raises(Invalid, match="column XFD and row 5,000"):
        convert(_xlsx(tmp_path / "b", '<row r="5000"><c r="XFD5000"><v>1</v></c></row>'))


def test_columns_can_be_named_or_numbered(read):
    result = read(",headline_short,Desk,Notes\n7,Rain,Local,x\n", columns=["id=1", "categories=desk"])
    assert (result.only["id"], result.only["metadata"]) == ("7", {"title": "Rain", "categories": ["Local"]})
    assert result.left_out == {"cells of unused columns: Notes": 1}
    assert '"headline_short" was taken as the title' in result.warnings


def test_a_sheet_without_a_header_keeps_its_first_row(read):
    assert list(read("7,Rain\n8,Snow\n", columns=["id=1", "title=2"]).entries) == ["7", "8"]


def test_the_options_settle_what_the_file_leaves_open(read):
    content = "id;title;date\n1;Дождь идёт весь день;03/04/2020 10:00\n".encode("cp1251")
    entry = read(content, encoding="windows-1251", date_order="dmy", zone="Europe/Moscow").only
    assert entry["title"] == "Дождь идёт весь день"
    assert entry["publishControl"]["firstPublicationDate"] == "2020-04-03T07:00:00.000Z"


@pytest.mark.parametrize(
    ("header", "public", "private"),
    [
        ("Published", "TRUE", "FALSE"),
        ("Published", "x", ""),
        ("is_draft", "0", "1"),
        ("Visibility", "Public", "Members"),
        ("State", "live", "draft"),
        ("Password", "", "no"),
    ],
)
def test_other_columns_that_keep_rows_back(read, header, public, private):
    entries = read(saved([["id", "title", "date", header], [1, "A", "NULL", public], [2, "B", "", private]])).entries
    assert ["autoPublish" in one["flags"] for one in entries.values()] == [True, False]


def test_a_month_is_not_guessed_from_its_first_letters(read):
    # This is November, in Finnish.
    assert "marraskuuta" in read("id,title,date\n1,A,13 marraskuuta 2020").failures["row 2"]


def test_a_status_column_keeps_rows_back(read):
    entries = read("id,title,status\n1,A,Published\n2,B,draft\n3,C,embargoed\n").entries
    assert [name for name, entry in entries.items() if "autoPublish" in entry["flags"]] == ["1"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("title,body\nA,B\n", "--column id=HEADER"),
        ("id,title,date\n1,A,03/04/2020\n", "--date-order"),
        ("id,title,date\n1,A,03/04/2020\n2,B,13/04/2020\n3,C,04/13/2020\n", 'both "13/04/2020" and "04/13/2020"'),
        ('id,title\n1,A\n2,"cut off\n3,C\n', "from row 3 on"),
        ("id,title\n1,Дождь идёт весь день\n".encode("cp1251"), "--encoding"),
        (b"PK\x03\x04 and no more", "damaged workbook"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(Invalid, match=cause):
        read(content)


def test_a_faulty_row_fails_alone_by_its_number(read):
    result = read("id,title,priority\n1,A,1\n\n,B,1\n3,C,high\n4,D, and E,1\n1.2E+15,F,1\n1,G,1\n1,A,1\n")
    assert (list(result.entries), result.left_out) == (["1"], {"exact repeats": 1})
    causes = {4: "no id", 5: '"high" is not a whole number', 6: "4 cells", 7: "rounded", 8: "also the id of row 2"}
    assert [cause in result.failures[f"row {number}"] for number, cause in causes.items()] == [True] * 5
