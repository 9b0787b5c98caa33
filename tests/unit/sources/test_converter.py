"""HTML as components."""

import itertools
import random

import pytest

from copydesk.domain.content.components import ContentCheck
from copydesk.domain.errors import Invalid
from copydesk_cli.sources import starter
from copydesk_cli.sources.markup.converter import Converter
from copydesk_cli.sources.model import Findings
from support.sources import outline, words_in

OUTLINES = {
    "<h1>a</h1><h2>b</h2><h6>c</h6><hr>": "heading-1(a) subtitle(b) heading-6(c) divider",
    "a <b>b</b><div><p>c  d\n e</p>f</div>": "paragraph(a <b>b</b>) paragraph(c d e) paragraph(f)",
    "<p>&nbsp;</p><p><b></b></p>": "",
    "<ol><li>a<ul><li>b</ul><li>c</ol>": "ordered-list[nested-list-item(a)[list[list-item(b)]] list-item(c)]",
    "<ul><li>a</li><ul><li>b</li></ul></ul>": "list[nested-list-item(a)[list[list-item(b)]]]",
    '<ol start="4"><li>a</li></ol>': 'html-block(<ol start="4"><li>a</li></ol>)',
    "<blockquote><p>a</p><cite>b</cite></blockquote>": "quote(b)[paragraph(a)]",
    "<pre><code>if a &lt; b:\n    c</code></pre>": "code(if a &lt; b:\n    c)",
    "<table><tr><th>a<td>b</table>": "table[table-row[table-header-cell(a) table-cell(b)]]",
    '<table><tr><td colspan="2">a</table>': 'html-block(<table><tbody><tr><td colspan="2">a</td></tr></tbody></table>)',
    '<figure><img src="/a.png" alt="x"><figcaption>y</figcaption></figure>': "image(/a.png,x|y)",
    '<b>a<img src="/a.png">b</b>': "paragraph(<b>a</b>) image(/a.png) paragraph(<b>b</b>)",
    '<a href="/b"><img src="/a.png"></a>': "linked-image(/a.png|/b)",
    '<img src="data:," data-src="/a.png">': "image(/a.png)",
    '<iframe src="https://v.example/1" onload="x()"></iframe>': 'embed(<iframe src="https://v.example/1"></iframe>)',
    "<dl><dt>a</dt><dd>b</dd></dl>": "html-block(<dl><dt>a</dt><dd>b</dd></dl>)",
    '<span style="font-weight:700;color:red">a</span>': "paragraph(<strong>a</strong>)",
    "Write to <ada@example.org> if <EUR 20": "paragraph(Write to &lt;ada@example.org&gt; if &lt;EUR 20)",
    "a <!-- never closed b": "paragraph(a &lt;!-- never closed b)",
    '<a>Report</a><a class="file__button">Download</a>': "paragraph(Report Download)",
    "if a<b and c>d then": "paragraph(if a&lt;b and c&gt;d then)",
    "<td>a</td><td>b</td>": "paragraph(a b)",
    '<script src="a"/>b<script>c</script>': "paragraph(b)",
    "the <title> tag": "paragraph(the &lt;title&gt; tag)",
    '<p dir="rtl">שלום</p>': 'paragraph(<span dir="rtl">שלום</span>)',
}


def converted(markup, findings=None, **options):
    return Converter(findings or Findings(), **options).convert(markup)


@pytest.mark.parametrize("markup", OUTLINES)
def test_each_element_becomes_its_component(markup):
    assert outline(converted(markup)) == OUTLINES[markup]


def test_scripts_are_left_out_and_counted():
    content = converted('<script>a()</script><style>p{}</style><a href="javascript:b()">c</a>', findings := Findings())
    assert outline(content) == "paragraph(c)"
    assert findings.left_out == {"scripts": 1, "style sheets": 1, "links that run a script": 1}


def test_a_link_to_an_article_becomes_a_reference_wherever_it_stands():
    markup = '<p><a href="/b">a</a></p><dl><dt><a href="/b">b</a></dl><a href="/b"><img src="/c.png"></a>'
    text, held, image = (one["content"] for one in converted(markup, find_article={"/b": "7"}.get))
    assert 'data-li-document-external-ref="7"' in text["text"]
    assert 'data-li-document-external-ref="7"' in held["html"]
    assert image["link"]["reference"] == {"externalId": "7"}


def test_thousands_of_unclosed_tags_fail_the_article_by_name():
    with pytest.raises(Invalid, match="nested hundreds of levels deep"):
        converted("<div>a" * 3000)


def _texts(components):
    """In reading order, in which a quote's source and a figure's caption follow their children."""
    for one in components:
        own = [value for value in one.get("content", {}).values() if isinstance(value, str)]
        inner = [text for children in one.get("containers", {}).values() for text in _texts(children)]
        yield from inner + own if one["component"] in {"quote", "figure", "gallery"} else own + inner


def test_any_nesting_keeps_every_word_in_order_and_fits_the_starter_config():
    around = ["<p>{}</p>", "<b>{}</b>", "<div>{}</div>", "<h3>{}</h3>", "<pre>{}</pre>", "<a href='/a'>{}</a>", "<i>{}"]
    around += ["<ul><li>{}</li></ul>", "<ol>{}</ol>", "<blockquote>{}</blockquote>", "<figure>{}</figure>", "{}<hr>"]
    around += ["<table><tr><td>{}</td></tr></table>", "<dl><dd>{}</dd></dl>", "<details>{}</details>", "<x-y>{}</x-y>"]
    around += ["<div class='gallery'>{}<img src='/a.png'></div>", "<video>{}</video>", "<button>{}</button>", "{}<br>"]
    chance, numbers, config = random.Random(14), itertools.count(), starter.config()

    def markup(depth):
        if not depth or chance.random() < 0.25:
            return f" w{next(numbers)} "
        return chance.choice(around).format("".join(markup(depth - 1) for _ in range(chance.randint(1, 3))))

    for source in (markup(5) for _ in range(150)):
        content = ContentCheck(config, config.content_types["article"], warnings=[]).components(converted(source))
        assert words_in(" ".join(_texts(content))) == words_in(source), source
