"""The markup cleaner. The oracle is Lexbor, an HTML5 parser that shares no code with it."""

import random
import re

import pytest
from selectolax.lexbor import LexborHTMLParser

from copydesk.domain.content import html_tokens
from copydesk.domain.content.markup import TagPolicy, clean, runs_script, sanitize, visible_text

ANY = TagPolicy()
PLAIN = TagPolicy(allowed=[])
POLICIES = [ANY, PLAIN, TagPolicy(allowed=["em", "a"]), TagPolicy(denied=["br", "table", "b"])]


@pytest.mark.parametrize(
    "value",
    [
        "AT&T",
        "a < b > c",
        "1<2 and x = 3 <- so <3",
        "&nbsp;&amp;\u00a0\r\n",
        "<B>bold</B><br/><br >",
        "<a href='https://x.test/?a=1&b=2' target=_blank\r\n data-li-document-ref=\"7\" download>link</a>",
        '<a href="/about" title="javascript: the good parts, a > b">x</a>',
        '<span class="x" style="color: red" data-empty="">x</span>',
        "<font face=Times New Roman>x</font>",
        "<pull-quote cite=x>custom</pull-quote> <o:p></o:p> <my-icon/>",
        "a <b> bold </b> word",
        '<time datetime="2020" pubdate>a</time> <span x-cloak translate>b</span> <my-tabs active>c</my-tabs>',
        '<amp-img src="a.png" noloading></amp-img> <img decoding="async" nopin src="a.png">',
        "a<!-- note -->b",
        "<ul><li>a<li>b</ul><table><tr><td>c</table>",
        '<img src="data:image/png;base64,iVBORw0KGgo=" alt>',
    ],
)
def test_a_value_with_nothing_to_remove_is_kept_byte_for_byte(value):
    assert clean(value, ANY) == (value, [])


@pytest.mark.parametrize(
    "prose",
    [
        "See <https://example.org/tides?day=1> for more.",
        "Ask Ada <ada@example.org> today",
        "if a<b then",
        "if a<b and c>d then",
        "where 0<p and q=1, or r>2",
        "Press <Enter>, then <A> or <your name here>.",
        "A <style> tag goes in the head.",
        "Put <script> and </script> around it.",
        "Put <style> first; then (if you like) close with </style>.",
        "<script> opens it and </script> ends it.",
        "The <table> element, the <title> and </body> too",
        "a List<Object>, a Map<String, Data> and a Box<Data>",
        "x<img src=x onerror=x() ",
        "x<script",
        "x<!-- swallows the page",
        "Really <?> <!wow> </3 </>",
    ],
)
@pytest.mark.parametrize("policy", [ANY, PLAIN])
def test_a_bracket_that_opens_no_element_is_text(prose, policy):
    text, (warning,) = clean(prose, policy)
    assert text == prose.replace("<", "&lt;")
    assert warning.startswith('A "<" that opens no HTML element was kept as text')


@pytest.mark.parametrize(
    ("value", "expected", "quoted"),
    [
        (
            "Fares are <EUR 20, and children <em>go free</em>.",
            "Fares are &lt;EUR 20, and children <em>go free</em>.",
            "<EUR 20, and children <em>",
        ),
        ("if a<b and c>d, <b>stop</b>", "if a&lt;b and c>d, <b>stop</b>", "<b and c>"),
        ("a <script> alert (1); </script> b", "a  b", "<script> alert (1); </script>"),
        ("<![CDATA[The quay is open.]]>", "The quay is open.", "<![CDATA[ ]]>"),
        ("<![CDATA[<b>a</b> > b]]>", "<b>a</b> > b", "<![CDATA[ ]]>"),
        ("Add <math><mn>2</mn></math> cups.", "Add 2 cups.", "<mn>"),
        ("<math><mfrac><mn>1</mn><mn>2</mn></mfrac></math>", "1 2", "<mfrac>"),
        ('<svg><path d="M0"/><text>Pier</text></svg>', "Pier", "<svg>"),
        ("a<textarea>b</textarea><noscript>c</noscript>", "a b c", "<textarea>"),
        ("A <style> tag: <style>p{}</style>", "A &lt;style> tag: ", "<style>p{}</style>"),
        ("a<script>alert(1)</script>b", "ab", "<script>alert(1)</script>"),
        ("a<script>write('<script>')</script>b", "ab", "<script>write('<script>')</script>"),
        ("a<SCRIPT/src=x></SCRIPT>b", "ab", "<SCRIPT/src=x></SCRIPT>"),
        ("<script src=x>Words", "Words", "<script src=x>"),
        ("<!DOCTYPE html><html><body><p>x</p></body></html>", "<p>x</p>", "<!DOCTYPE html>"),
        ('<b onclick="x()" class="k">x</b>', '<b class="k">x</b>', "onclick=x()"),
        ('<img src="a.png"onerror=x()>', '<img src="a.png">', "onerror=x()"),
        ("<img/onerror=x() src=a.png>", '<img src="a.png">', "onerror=x()"),
        ('<a href=" jav&#x09;ascript&colon;x()">x</a>', "<a>x</a>", "href= jav\tascript:x()"),
        ('<a href="data:image/png,x">x</a> <a href="tel:1">y</a>', '<a>x</a> <a href="tel:1">y</a>', "href=data:"),
        ('<img src="data:image/svg+xml,x">', "<img>", "src=data:image/svg+xml,x"),
        ("<a href=a href=javascript:x()>x</a>", '<a href="a">x</a>', "<a href=a href=javascript:x()>"),
        ("<body onload=x()>x", "x", "<body onload=x()>"),
        ("<iframe src=x></iframe>x", "x", "<iframe src=x>"),
        ('<p style="width: expression(x())">x</p>', "<p>x</p>", "style=width: expression(x())"),
        ("<!--><img onerror=x()>-->", "<img>-->", "<!-->"),
        ("<<iframe></iframe>!-- &<meta/>copy;", "&lt; !-- &amp; copy;", "<iframe>"),
        ("<<script></script>img onerror=x()>", "&lt;img onerror=x()>", "<script></script>"),
    ],
)
def test_what_must_go_is_quoted_and_the_words_stay(value, expected, quoted):
    text, warnings = clean(value, ANY)
    assert text == expected
    assert any(f'"{quoted}' in warning for warning in warnings)


@pytest.mark.parametrize(
    "value",
    [
        '<a href="https://example.org/a>The quay</a> reopens on <em>Monday</em>.',
        '<a href="/a>The quay</a> reopens on <a href="/b">Monday</a>.',
        "<img src='a.png>The quay reopens on <a href='/b'>Monday</a>.",
    ],
)
def test_an_open_quote_swallows_no_words(value):
    text, warnings = clean(value, ANY)
    assert words_shown(text)[-5:] == ["The", "quay", "reopens", "on", "Monday"]
    assert "open quote" in warnings[0]


@pytest.mark.parametrize(
    ("value", "tag"), [("<table><tr><td>a", "<table>"), ("a<div>b", "<div>"), ("<em>a", "<em>"), ("a</div>", "</div>")]
)
def test_a_tag_without_its_partner_stays_with_a_warning(value, tag):
    assert clean(value, ANY) == (value, [f'These tags have no partner, which can break the page around them: "{tag}"'])


@pytest.mark.parametrize(
    ("value", "policy", "expected"),
    [
        ("<b>a</b> <i>b</i>", PLAIN, "a b"),
        ("<b>a</b> <i>b</i>", TagPolicy(allowed=["b"]), "<b>a</b> b"),
        ("<b>a</b> <i>b</i>", TagPolicy(denied=["b"]), "a <i>b</i>"),
        ("AT&T: a < b", PLAIN, "AT&T: a < b"),
        ("Storm<br>warning <br> now", PLAIN, "Storm warning  now"),
        ("<p>Pier 1</p><p>2 ferries</p>", PLAIN, "Pier 1 2 ferries"),
        ("<b>Storm</b><br><b>warning</b>", TagPolicy(allowed=["b"]), "<b>Storm</b> <b>warning</b>"),
        ("<b>S</b>torm, 1<sup>st</sup> of 10<sup>3</sup>", PLAIN, "Storm, 1st of 10 3"),
        ("<hl1>Storm</hl1><hl2>warning<lb/>for <hi>M</hi>onday</hl2>", PLAIN, "Storm warning for Monday"),
        ("<table><tr><td>1<td>2</table>", TagPolicy(denied=["table"]), "1 2"),
    ],
)
def test_tags_that_the_directive_rules_out_go_and_their_words_stay_apart(value, policy, expected):
    assert sanitize(value, policy) == expected


def test_visible_text_is_what_a_reader_sees():
    assert visible_text("<b>a</b>&amp;b<br>c<!-- d -->&lt;e>") == "a&b c<e>"
    assert visible_text("a<br>b", gap="") == "ab"


def test_addresses_are_read_as_a_browser_reads_them():
    assert runs_script("\x01 Java\nScript:x()")
    assert not runs_script("https://x.test/javascript:x")


def test_a_character_reference_of_any_length_reads_as_in_a_browser():
    assert runs_script(f"&#{'0' * 5000}106;avascript:x")
    huge = f"&#{'9' * 5000};"
    assert visible_text(f"{huge}&#{'0' * 5000};") == "\ufffd\ufffd"
    assert sanitize(f'<a href="{huge}">x</a>', ANY) == f'<a href="{huge}">x</a>'


def test_tag_soup_does_not_grow():
    soup = "".join(f"<p><font id={number}>x</p>" for number in range(1000))
    assert sanitize(f"{soup}<script>x()</script>", ANY) == soup


@pytest.mark.parametrize("unit", ['<a x="<a " ', "<!-- > ", "<b a='>' ", " <style> a"])
def test_no_text_is_read_more_than_a_few_times(unit, monkeypatch):
    value, read, read_token = unit * 5000 + "</style>", [], html_tokens._read_token

    def counting(text, start):
        end, token = read_token(text, start)
        read.append(end - start)
        return end, token

    monkeypatch.setattr(html_tokens, "_read_token", counting)
    assert sanitize(value, ANY).count("&lt;") >= 5000
    assert sum(read) < 10 * len(value)


def page(text):
    return LexborHTMLParser(f'<!DOCTYPE html><body><div>{text}</div><p title="x">next</p>')


def words_shown(text):
    body = page(text).body
    for breaking in body.css("p, div, br, li, td, h2, img"):
        breaking.insert_before(" ")
        breaking.insert_after(" ")
    *words, last = re.findall(r"\w+", body.text())
    assert last == "next"
    return words


def scripts_in(text):
    found = []
    for element in page(text).root.css("*"):
        if element.tag in {"script", "style", "svg", "math", "iframe", "object", "textarea", "noscript", "template"}:
            found.append(element.tag)
        for name, value in element.attributes.items():
            if name.startswith("on") or (name in {"href", "src"} and re.match(r"\s*javascript:", value or "")):
                found.append(name)
    return found


def test_the_oracle_sees_script_and_lost_words():
    assert scripts_in("<a href=javascript:x() onclick=x()</p><script>") == ["href", "onclick", "script"]
    assert words_shown("a<b and c>d<br>e") == ["ad", "e"]


FRAGMENTS = [
    *"<>\"'= /\n\r\0`&",
    *("<a", "<b", "<img", "<img src=x", "</a>", "</", "<b>", "<script", "<script>", "</script>", "<svg", "<svg>"),
    *("</svg>", "<math>", "<textarea>", "</textarea>", "<noscript>", "</noscript>", "<table>", "<style>", "</style>"),
    *(" href=", " title=", ' title="', " onerror=x()", "onclick=", "javascript:x()", "java&#115;cript:", "<iframe "),
    *("<!--", "-->", "--!>", "<![CDATA[", "]]>", "<?", "<!doctype ", "text", "script>", "<x-y>", "</x-y>"),
]


def test_no_result_runs_script_or_swallows_the_page():
    chance = random.Random(1)
    for _ in range(6000):
        value = "".join(chance.choices(FRAGMENTS, k=chance.randint(1, 12)))
        text = sanitize(value, chance.choice([ANY, ANY, *POLICIES]))
        assert scripts_in(text) == [], value
        assert page(text).css_first('p[title="x"]').text() == "next", value


# How writers put things around words. Each {} is a word that a reader is meant to see.
PHRASES = [
    *("{} {}", "<em>{}</em> ", "{}<br>{}", "<p>{}</p><p>{}</p>", "<ul><li>{}<li>{}</ul>", "<h2>{}</h2>{}"),
    *("<table><tr><td>{}<td>{}</table>", '<a href="/x" onclick="x()">{}</a>', "{}<img src=x.png>{}", "<div>{}"),
    *("<{} {}, {}", "{}<{}", "{} > {}", "<{}@{}.{}>", "<https://{}/{}>", "{} <b {} {}> {}", "<{}>", "</{}>", "{}'{}"),
    *("<![CDATA[{} {}]]>", "<math><mi>{}</mi><mn>{}</mn></math>", "<svg><text>{}</text></svg>", '"{}"', "<?{} {}>"),
    *("{} <title> {}", "<textarea>{}</textarea>{}", "<button>{}</button><button>{}</button>", "{} &amp; {}"),
    *("{} <script>x()</script> {}", '<a href="/x>{} {}</a>', "<iframe src=x>{}</iframe>", "{} <style> {}", "{} <!{}"),
    *("<time pubdate>{}</time>", "{} <style> {} ({}); {} </style> {}"),
]


def test_no_word_is_lost_or_joined():
    chance = random.Random(2)
    for _ in range(3000):
        template = " ".join(chance.choices(PHRASES, k=chance.randint(1, 6)))
        words = [f"w{number}w" for number in range(template.count("{}"))]
        value = template.format(*words)
        shown = words_shown(sanitize(value, chance.choice(POLICIES)))
        assert [word for word in shown if re.search(r"w\d", word)] == words, value
