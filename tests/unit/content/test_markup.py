from html.parser import HTMLParser

import nh3
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from copydesk.domain.content.markup import TagPolicy, runs_script, sanitize, visible_text

ANY = TagPolicy()
PLAIN = TagPolicy(allowed=[])


@pytest.mark.parametrize(
    "value",
    [
        "AT&T",
        "a < b > c",
        "if a<b then",
        "1<2 and x = 3",
        "&nbsp;&amp;\u00a0\r\n",
        "<B>bold</B><br/><br >",
        "<em>never closed",
        "<a href='https://x.test/?a=1&b=2' target=_blank data-li-document-ref=\"7\">link</a>",
        '<a href="/about" title="javascript: the good parts">x</a>',
        '<span class="x" style="color: red">x</span>',
        "<pull-quote cite=x>custom</pull-quote>",
        "write to <desk@example.test>",
        "a<!-- note -->b",
    ],
)
def test_a_value_with_nothing_to_remove_is_kept_byte_for_byte(value):
    assert sanitize(value, ANY) == value


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("a<script>alert(1)</script>b", "ab"),
        ("a<SCRIPT/src=x></SCRIPT>b", "ab"),
        ("<style>p{}</style>x", "x"),
        ('<b onclick="x()" class="k">x</b>', '<b class="k">x</b>'),
        ('<img src="a.png"onerror=x()>', '<img src="a.png">'),
        ("<img/onerror=x() src=a.png>", '<img src="a.png">'),
        ('<a href="javascript:x()">x</a>', "<a>x</a>"),
        ('<a href=" jav&#x09;ascript&colon;x()">x</a>', "<a>x</a>"),
        ('<a href="data:text/html,x">x</a> <a href="tel:1">y</a>', '<a>x</a> <a href="tel:1">y</a>'),
        ("<body onload=x()>x", "x"),
        ("<td onclick=x()>x", "x"),
        ("<iframe src=x></iframe>x", "x"),
        ('<p style="width: expression(x())">x</p>', "<p>x</p>"),
        ("x<img src=x onerror=x() ", "x&lt;img src=x onerror=x() "),
        ("x<script", "x&lt;script"),
        ("x<!-- swallows the page", "x&lt;!-- swallows the page"),
        ("<!--><img onerror=x()>-->", "<img>--&gt;"),
    ],
)
def test_markup_that_can_run_script_is_removed(value, expected):
    assert sanitize(value, ANY) == expected


@pytest.mark.parametrize(
    ("policy", "expected"),
    [(PLAIN, "a b"), (TagPolicy(allowed=["b"]), "<b>a</b> b"), (TagPolicy(denied=["b"]), "a <i>b</i>")],
)
def test_tags_that_the_directive_rules_out_go_and_their_text_stays(policy, expected):
    assert sanitize("<b>a</b> <i>b</i>", policy) == expected


def test_plain_text_keeps_its_ampersands_and_comparisons():
    assert sanitize("AT&T: a < b", PLAIN) == "AT&T: a < b"


def test_length_counts_what_a_reader_sees():
    assert visible_text("<b>a</b>&amp;b") == "a&b"


def test_addresses_are_read_as_a_browser_reads_them():
    assert runs_script("\x01 Java\nScript:x()")
    assert not runs_script("https://x.test/javascript:x")


FRAGMENTS = [
    *"<>\"'= /\n`&",
    *("<a", "<b", "<img", "</a>", "<script", "</script>", "<svg", "<math>", "<textarea>", "<noscript>", "<table>"),
    *(" href=", " title=", " onerror=x()", "onclick=", "javascript:x()", "<!--", "-->", "<![CDATA[", "text"),
]


class Findings(HTMLParser):
    def __init__(self):
        super().__init__()
        self.found = []

    def handle_starttag(self, tag, attrs):
        self.found += [tag] if tag in {"script", "svg"} else []
        self.found += [name for name, value in attrs if name in {"onerror", "onclick"} and value]
        self.found += [value for name, value in attrs if name == "href" and runs_script(value or "")]


def scripts_in(page):
    """What an HTML5 parser makes of the page, with nothing filtered."""
    everything = {"a", "b", "img", "p", "script", "svg", "math", "table"}
    parsed = nh3.clean(
        page, everything, set(), {}, generic_attribute_prefixes={""}, url_schemes={"javascript"}, link_rel=None
    )
    findings = Findings()
    findings.feed(parsed)
    return findings.found


def test_the_oracle_sees_script():
    assert scripts_in("<p><a href=javascript:x() onclick=x()</p><script>") == ["onclick", "javascript:x()", "script"]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join))
def test_no_result_runs_script_inside_a_page(value):
    assert scripts_in(f'<p>{sanitize(value, ANY)}</p><p title="x">next</p>') == []


def test_a_character_reference_of_any_length_reads_as_in_a_browser():
    assert runs_script(f"&#{'0' * 5000}106;avascript:x")
    huge = f"&#{'9' * 5000};"
    assert visible_text(f"{huge}&#{'0' * 5000};") == "\ufffd\ufffd"
    assert sanitize(f'<a href="{huge}">x</a>', ANY) == f'<a href="{huge}">x</a>'
