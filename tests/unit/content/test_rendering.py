"""Lexbor, which parses as browsers do, is the judge of what the HTML means."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from selectolax.lexbor import LexborHTMLParser

from copydesk.domain.content.rendering.elements import BLOCKS, TABLE_PARTS
from copydesk.domain.content.rendering.renderer import render
from copydesk.domain.projects.config.rules import Config
from support.builders import component, paragraph
from support.drafts import STARTER

STYLES = [
    {"name": "color", "type": "style", "cssProperty": "color"},
    {"name": "lead", "type": "option", "value": "is-lead"},
]


def config_of(html, **more):
    components = [{"name": "it", "html": html, **more}]
    return Config({"designSettings": {"componentProperties": STYLES}, "components": components, "contentTypes": []})


def rendered(html, /, styles=None, **content):
    return render([component("it", content=content, styles=styles)], config_of(html), {"7": "/seven"}.get)


def test_the_starter_components():
    content = [
        component("header", content={"title": "Tides & times", "author": "Ada"}),
        component(
            "section", styles={"background": "#eee"}, children=[paragraph("<em>Hi</em>", styles={"lead": "is-lead"})]
        ),
        component("embed", content={"html": "<script>go(1 < 2)</script>"}),
    ]
    assert render(content, STARTER, {}.get) == (
        "<header><p></p><h1>Tides &amp; times</h1><p>Ada</p></header>\n"
        '<section style="background-color: #eee"><p class="is-lead"><em>Hi</em></p></section>\n'
        "<div><script>go(1 < 2)</script></div>"
    )


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("\n <P CLASS=x Doc-Editable = 'a'>\n Lorem <b>ipsum</b>\n</P>\n", '<p class="x">A</p>'),
        ("<div><p doc-editable=a><p data-doc-editable=b></div>", "<div><p>A</p><p>B</p></div>"),
        ('<div><span doc-editable="a"/> by <i doc-editable="b"/></div>', "<div><span>A</span> by <i>B</i></div>"),
        ('<div><h1 doc-editable="a">Title<p doc-editable="b"></p></div>', "<div><h1>A</h1><p>B</p></div>"),
        ('<h1 doc-editable="a"></h2></div><p doc-editable="b">', "<h1>A</h1>\n<p>B</p>"),
        ("<ul><li doc-editable=a><li>and<li doc-editable=b></ul>", "<ul><li>A</li><li>and</li><li>B</li></ul>"),
        ("<tr><td doc-editable=a><td>2", "<tr><td>A</td><td>2</td></tr>"),
        ('<div doc-editable="a"><div>x</div>y</div>', "<div>A</div>"),
        ('<!-- <p doc-editable="b"> --><p title="1 > 0" doc-editable="a"></p>', '<p title="1 &gt; 0">A</p>'),
        ("<p>&copy; R&D<br/><img src=x.png></img></p>", '<p>&copy; R&amp;D<br><img src="x.png"></p>'),
        (
            "<div><style>a>b{}</style><script>a&&b<c</script></div>",
            "<div><style>a>b{}</style><script>a&&b<c</script></div>",
        ),
        ('<svg><path d="M0"/><path d="M1"/></svg>', '<svg><path d="M0"></path><path d="M1"></path></svg>'),
        (
            '<div><![x]><p doc-editable="c" doc-optional>Hint</p><p doc-editable="c">Hint</p></div>',
            "<div><p></p></div>",
        ),
        ('<script doc-editable="a"></script>', "<script></script>"),
    ],
)
def test_sloppy_templates(template, expected):
    assert rendered(template, a="A", b="B") == expected


@pytest.mark.parametrize(
    ("host", "value", "expected"),
    [
        ("p", "a<b and &lt;c&gt; &nbsp;", "a&lt;b and &lt;c&gt; &nbsp;"),
        ("p", "<b>open", "<b>open</b>"),
        ("p", "one</p><p>two", "one\n<br>two"),
        ("p", "<div>Pier 1</div><div>2 ferries</div>", "Pier 1<br>2 ferries"),
        ("li", "a<ul><li>b<li>c</ul>", "a<ul><li>b</li><li>c</li></ul>"),
        ("div", "<p>a</p><table><tr><td>b</td></tr></table>", "<p>a</p><table><tr><td>b</td></tr></table>"),
        ("p", '<a href="/x?a=1&b=2" onclick="x()">a</a>', '<a href="/x?a=1&amp;b=2">a</a>'),
        ("p", '<a href="/old#b" data-li-document-ref="7">a</a>', '<a href="/seven#b" data-li-document-ref="7">a</a>'),
        ("p", '<a href="/old" data-li-document-ref="8">a</a>', '<a href="/old" data-li-document-ref="8">a</a>'),
    ],
)
def test_an_editable_keeps_what_its_element_can_hold(host, value, expected):
    assert rendered(f'<{host} doc-editable="a"></{host}>', a=value) == f"<{host}>{expected}</{host}>"


@pytest.mark.parametrize(
    ("template", "value", "expected"),
    [
        (
            "<img doc-image=a/>",
            {"url": "/a?b&c", "alt": '"A"', "width": 4},
            '<img src="/a?b&amp;c" alt="&quot;A&quot;" width="4">',
        ),
        ('<p><img doc-image="a" src="placeholder.png"></p>', None, "<p></p>"),
        (
            '<div doc-image="a" style="top:0;">x</div>',
            {"url": "/a (1).jpg"},
            '<div style="top:0; background-image: url(/a%20%281%29.jpg)">x</div>',
        ),
        ('<video doc-video="a"></video>', {"url": "/a.mp4"}, '<video src="/a.mp4"></video>'),
        ('<a doc-link="a" href="#">x</a>', {"href": "/b", "target": "_blank"}, '<a href="/b" target="_blank">x</a>'),
        ('<a doc-link="a">x</a>', {"href": "/b", "$ref": "document", "reference": {"id": 7}}, '<a href="/seven">x</a>'),
        ('<a doc-link="a">x</a>', "java\nscript:alert(1)", "<a>x</a>"),
        ('<p><b doc-toggle="a">x</b></p>', False, "<p></p>"),
        (
            '<p class="x" doc-style="a"></p>',
            {"color": "red", "lead": "is-lead"},
            '<p class="x is-lead" style="color: red"></p>',
        ),
        ('<p doc-style="a"></p>', {"color": "red; position: fixed", "gone": "x"}, "<p></p>"),
    ],
)
def test_directives(template, value, expected):
    assert rendered(template, a=value) == expected


def test_an_include_is_an_empty_element_that_names_its_service():
    html = rendered('<div doc-include="a"><p>Loading</p></div>', a={"service": "teaser", "params": {"title": '"<&'}})
    (mark,) = LexborHTMLParser(html).css("div > *")
    assert (mark.tag, mark.text(), mark.attributes["data-include-service"]) == ("ld-include", "", "teaser")
    assert json.loads(mark.attributes["data-include-params"]) == {"title": '"<&'}


def test_a_component_that_has_left_the_config_still_shows_its_words():
    content = [component("gone", content={"text": "<b>Old</b>", "on": True}, children=[paragraph("inner")])]
    assert (
        render(content, STARTER, {}.get)
        == '<div data-component="gone"><div><b>Old</b></div><div><p>inner</p></div></div>'
    )


def test_depth_is_no_obstacle():
    content = []
    for _ in range(32):
        content = [component("it", content={"a": "<b>" * 5000 + "x"}, children=content)]
    config = config_of("<div>" * 90 + '<p doc-editable="a"></p><div doc-container="children">')
    assert render(content, config, {}.get).count("x") == 32


TAGS = BLOCKS | TABLE_PARTS | {
    "a", "b", "nobr", "select", "option", "ruby", "rt", "br", "img", "image", "button", "svg", "math", "script",
    "style", "textarea", "title", "noscript", "template", "iframe", "body", "marquee",
}  # fmt: skip
PIECES = [
    *(f"<{slash}{tag}>" for tag in sorted(TAGS) for slash in ("", "/")),
    *('"', "'", "<", ">", "/>", "&", "&quot;", "&#34", "<!--", "-->", "<![CDATA[", "]]>", "\x00", "\\", ")", ";"),
    *(" ", "x", " onclick=x ", '<a href="', '<b title="', "<img src=x onerror=x ", "javascript:x", "&#106;avascript:x"),
]  # fmt: skip
hostile_text = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
KEYS = ("url", "href", "target", "alt", "width", "service", "params", "color", "lead")
hostile_values = hostile_text | st.dictionaries(st.sampled_from(KEYS), hostile_text, max_size=3)
HOSTS = [
    "<p {}></p>",
    "<div {}></div>",
    "<h2 {}></h2>",
    "<p><a><b {}></b></a></p>",
    "<ul><li {}></li></ul>",
    "<dl><dd><div {}></div></dd></dl>",
    "<table><tbody><tr><td {}></td></tr></tbody></table>",
    "<ruby><rt {}></rt></ruby>",
    "<textarea {}></textarea>",
    "<svg><text {}></text></svg>",
]
ATTRIBUTE_HOSTS = (
    '<a doc-link="b"></a><img doc-image="b"><i doc-image="b" doc-style="b"></i><u doc-include="b"></u>'
    '<video doc-video="b"></video>'
)
ALLOWED = {"href", "target", "src", "alt", "style", "class", "data-include-service", "data-include-params"}


def outline(html):
    """The page without what is inside the editable's element."""
    page = LexborHTMLParser(f"<main>{html}</main><footer>end</footer>")
    for node in page.css("*"):
        assert node.tag not in {"script", "style", "iframe"}
        assert not any(name.startswith("on") for name in node.attributes)
        assert not any((node.attributes.get(name) or "").startswith("javascript:") for name in ("href", "src"))
    for child in list(page.css_first("#host").iter(include_text=True)):
        child.decompose()
    return page.html


@settings(max_examples=250, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(HOSTS), hostile_text)
def test_no_editable_breaks_out_of_its_element(host, value):
    template = "<section>" + host.format('id="host" doc-editable="a"') + "<span>after</span></section>"
    assert outline(rendered(template, a=value)) == outline(rendered(template, a=""))


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(hostile_values, hostile_text)
def test_no_value_breaks_out_of_its_attribute(value, style):
    page = LexborHTMLParser(rendered(f"<div>{ATTRIBUTE_HOSTS}</div>", {"color": style, "lead": style}, b=value))
    elements = page.css("body *")
    assert [one.tag for one in elements if one.tag != "img"] == ["div", "a", "i", "u", "ld-include", "video"]
    assert page.body.text() == ""
    for element in elements:
        assert element.attributes.keys() <= ALLOWED
        assert not any(element.attributes.get(name, "").startswith("javascript:") for name in ("href", "src"))
    if isinstance(value, dict) and (href := page.css_first("a").attributes.get("href")):
        assert href == value["href"].replace("\x00", "")
