import pytest

from copydesk.domain.errors import Invalid
from copydesk.domain.instants import parse_instant
from copydesk.domain.json_values import dump_json, parse_json, same_json
from copydesk.domain.written_dates import order_shown_by, parse_moment


@pytest.mark.parametrize(
    ("text", "instant"),
    [
        ("2025-01-01T10:30:00.123Z", "2025-01-01T10:30:00.123Z"),
        ("2025-01-01T10:30:00.123456789z", "2025-01-01T10:30:00.123Z"),
        ("2025-01-01T11:30+01:00", "2025-01-01T10:30:00.000Z"),
        ("2025-01-01T05:00:00-0530", "2025-01-01T10:30:00.000Z"),
        ("2025-01-01 10:30:00", "2025-01-01T10:30:00.000Z"),
        ("20250101T103000Z", "2025-01-01T10:30:00.000Z"),
        ("2025-01-01T10:30:00,5Z", "2025-01-01T10:30:00.500Z"),
        (" 1790-01-08 ", "1790-01-08T00:00:00.000Z"),
        ("0800-12-25", "0800-12-25T00:00:00.000Z"),
        ("2024-060T10:30Z", "2024-02-29T10:30:00.000Z"),
        ("2024-366", "2024-12-31T00:00:00.000Z"),
        ("20200304", "2020-03-04T00:00:00.000Z"),
        ("2025-03", "2025-03-01T00:00:00.000Z"),
        ("2025-01-31T24:00:00+01:00", "2025-01-31T23:00:00.000Z"),
        ("2016-12-31T23:59:60Z", "2016-12-31T23:59:59.000Z"),
        ("2025-W01-3", "2025-01-01T00:00:00.000Z"),
    ],
)
def test_any_iso_spelling_is_taken(text, instant):
    assert parse_instant(text) == instant


@pytest.mark.parametrize(
    ("text", "instant"),
    [
        *((text, "2020-03-04T00:00") for text in ("2020/03/04", "2020-3-4", "2020.03.04", "2020-Mar-04")),
        *((text, "2020-03-04T00:00") for text in ("March 4, 2020", "4 March 2020", "Mar. 4th 2020", "04-Mar-2020")),
        ("Wednesday, the 4th of March, 2020", "2020-03-04T00:00"),
        ("Sept 2020", "2020-09-01T00:00"),
        *((text, "1999-03-18T00:00") for text in ("18.03.1999", "18. 3. 1999", "18/3/1999", "03/18/1999")),
        ("03/03/2020", "2020-03-03T00:00"),
        ("2020-04-03 10.30", "2020-04-03T10:30"),
        ("2020-03-04 9:00", "2020-03-04T09:00"),
        ("2020:03:04 09:00:00", "2020-03-04T09:00"),
        ("2020-03-04 10:00:00 UTC", "2020-03-04T10:00"),
        ("2020-03-04 10:00:00 -0800", "2020-03-04T18:00"),
        ("Wed, 04 Mar 2020 10:00:00 +0000", "2020-03-04T10:00"),
        ("Wed, 04 Mar 2020 10:00:00 EST", "2020-03-04T15:00"),
        ("Wed Mar  4 10:00:00 2020", "2020-03-04T10:00"),
        ("Wed Mar 04 10:00:00 +0100 2020", "2020-03-04T09:00"),
        ("Wed Mar 04 2020 10:00:00 GMT+0100 (Central European Time)", "2020-03-04T09:00"),
        ("March 4, 2020 at 12:05\u202fa.m.", "2020-03-04T00:05"),
        ("March 4, 2020, 3pm", "2020-03-04T15:00"),
    ],
)
def test_a_date_with_one_meaning_is_read(text, instant):
    assert parse_instant(text) == f"{instant}:00.000Z"


def test_a_known_order_settles_day_and_month():
    assert parse_moment("03/04/2020", order="dmy") == parse_moment("4/3/2020", order="mdy") == parse_moment("2020-4-3")
    with pytest.raises(Invalid, match="no month 18"):
        parse_moment("18/03/2020", order="mdy")
    assert [order_shown_by(text) for text in ("18.3.2020", "3/18/2020 9:00", "3/4/2020", "2020-03-18")] == [
        "dmy",
        "mdy",
        None,
        None,
    ]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("03/04/2020", "ambiguous"),
        ("3.4.2020 10:00", "ambiguous"),
        ("18/03/20", "ambiguous"),
        *((digits, "looks like Unix time") for digits in ("1612011200000", "1612011200", "1612011200.5", "-86400000")),
        *((digits, "Unix time") for digits in ("2024366", "202003041030", "2020", "16120112000Z", 1735727400)),
        ("2020-02-30", "doesn't exist: February 2020 has 29 days"),
        ("31 April 2020", "doesn't exist"),
        ("20201301", "no month 13"),
        ("2025-366", "doesn't exist"),
        ("0000-00-00 00:00:00", "doesn't exist"),
        ("Mon, 04 Mar 2020", "was a Wednesday"),
        ("2025-01-01T24:30", "no such time"),
        ("2025-01-01 13:00 pm", "no such time"),
        ("2025-01-01 10:00 IST", "time zone"),
        ("2025-01-01T10:00+01:75", "time zone"),
        ("9999-12-31T24:00", "out of range"),
        ("0001-01-01T00:00+01:00", "out of range"),
        *((text, "not an ISO 8601 date") for text in ("2020-04-03T10.30", "2020-04-03T10:30.5", "2020-04-03 10-11")),
        *((text, "not an ISO 8601 date") for text in ("2025-01-01+01:00", "", "March 4", "4 Marsh 2020", "soon")),
        (True, "as a string"),
    ],
)
def test_other_dates_are_refused(value, cause):
    with pytest.raises(Invalid, match=cause):
        parse_instant(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"a":\n1,}', "line 2"),
        ("[NaN]", "NaN is not a finite number"),
        ("[1e999]", "not a finite number"),
        ("1" * 5000, "too many digits"),
        ("[" * 129 + "]" * 129, "nested more than 128"),
        ("[" * 100_000, "nested more than 128"),
    ],
    ids=lambda value: value[:12],
)
def test_json_that_could_not_be_written_again_is_refused(text, cause):
    with pytest.raises(Invalid, match=cause):
        parse_json(text)


@pytest.mark.parametrize("text", ['{"b":0.1,"a":12345678901234567890123}', '"é😀\\ud83d"', "[" * 128 + "]" * 128])
def test_what_is_read_is_written_the_same(text):
    assert dump_json(parse_json(text)).decode() == text


def test_values_compare_as_json():
    assert same_json({"a": 1, "b": [2.0]}, {"b": [2], "a": 1})
    assert not same_json({"a": [True]}, {"a": [1]})
    assert not same_json(0, False)
