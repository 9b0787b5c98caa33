"""Files that are not UTF-8."""

import gzip
import io
import json

import pytest

from copydesk.domain.errors import Invalid
from copydesk.entry_files.reader import Reader
from copydesk.entry_files.texts import decode_text

FOREIGN = {
    "windows-1251": "Паром отправляется в пять часов",
    "koi8-r": "Паром отправляется в пять часов",
    "gbk": "港口今天重新开放，渡轮恢复运行",
    "big5": "台北市政府今天公布許多功能",
    # The second byte of the last character is a backslash.
    "shift_jis": "フェリーの時刻表",
    "euc-kr": "항구가 월요일에 다시 문을 엽니다",
    "windows-1250": "Przystań będzie otwarta w poniedziałek",
    "windows-1253": "Το πλοίο φεύγει στις πέντε",
    "windows-1254": "Öğrenci çalışması başladı",
    "windows-1256": "يفتح الميناء يوم الاثنين",
    "macintosh": "Grüße aus Zürich, café",
}
WESTERN = [
    *("£5 and £10", "caffè è così", "20 m² ½ ±3°", "¿Qué? ¡Sí, ñandú!", "Þórður á Ísafirði", "não há ação", "naïve"),
    *("Ærøskøbing", "œuvre à Noël", "It’s “fine” – ok…", "© 2020 ®", "Škoda", "hääyö pää", "§ 5 µg", "«Bonjour»"),
    *("ÄÖÜäöüß", "——— ……… •••", "x\xa0\xa0\xa0z", "créée", "Größe"),
]


def entries(title, charset, before=0):
    return ('{"id": "a"}\n' * before + json.dumps({"title": title}, ensure_ascii=False) + "\n").encode(charset)


def begin(data, encoding=None):
    return Reader.begin(lambda offset: io.BytesIO(data[offset:]), encoding)[0]


@pytest.mark.parametrize("charset", FOREIGN)
def test_another_charset_is_refused_by_name_and_read_once_it_is_named(charset):
    data = entries(FOREIGN[charset], charset)
    for guess in (begin, decode_text):
        with pytest.raises(Invalid, match=f"--encoding {charset}"):
            guess(data)
    for packed in (data, gzip.compress(data)):
        reader = begin(packed, charset)
        assert ([record.entry for record in reader], reader.warnings) == ([{"title": FOREIGN[charset]}], [])
    assert json.loads(decode_text(data, charset).text) == {"title": FOREIGN[charset]}


def test_counting_finds_a_charset_that_shows_only_late():
    with pytest.raises(Invalid, match="probably windows-1251"):
        begin(entries(FOREIGN["windows-1251"], "cp1251", before=25_000)).count()


@pytest.mark.parametrize("title", WESTERN)
def test_windows_1252_is_still_guessed(title):
    reader = begin(entries(title, "cp1252"))
    assert [record.entry for record in reader] == [{"title": title}]
    assert "Windows-1252" in reader.warnings[0]


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (b"{}", "klingon", "not a known charset"),
        (b"{}", "base64", "not a known charset"),
        (entries("Паром", "utf-8"), "cp1251", "valid UTF-8"),
        (b'{}\n{"title": "\x98"}\n', "cp1251", "line 2"),
    ],
)
def test_a_name_that_does_not_fit_is_refused(data, encoding, cause):
    with pytest.raises(Invalid, match=cause):
        begin(data, encoding).count()
    with pytest.raises(Invalid, match=cause):
        decode_text(data, encoding)


def test_a_mark_overrules_the_name():
    assert decode_text("Паром".encode("utf-16"), "gbk") == ("Паром", None)
    assert [record.entry for record in begin(entries("Паром", "utf-8-sig"), "gbk")] == [{"title": "Паром"}]


def test_a_stray_byte_in_utf8_is_refused_with_its_line():
    with pytest.raises(Invalid, match="0x92 at line 2 is not valid UTF-8"):
        decode_text("Zürich\nit".encode() + b"\x92s")
    assert decode_text(b"Z\xfcrich\nit\x92s").text == "Zürich\nit’s"
