import pytest

from copydesk.domain.errors import Invalid, TooLarge
from copydesk.domain.files import limits
from copydesk.domain.files.views.xpath import select

TEI = b"""<TEI xmlns="urn:tei" xmlns:x="urn:x"><title xml:id="t" x:n='"4" &amp; 5'>Tides &lt;3</title>tail<!--note-->\
<text><x:p xmlns:own="urn:own" n=' xmlns:x="y"'>a<hi>b</hi></x:p><q xmlns="urn:other"><r/></q></text><?do it?></TEI>"""


@pytest.mark.parametrize(
    ("expression", "nodes"),
    [
        ("//t:title", ['<title xml:id="t" x:n="&quot;4&quot; &amp; 5">Tides &lt;3</title>']),
        ("//x:p", ['<x:p xmlns:own="urn:own" n=" xmlns:x=&quot;y&quot;">a<hi>b</hi></x:p>']),
        ("//*[local-name() = 'q']", ['<q xmlns="urn:other"><r/></q>']),
        ("//t:title/@*", ['xml:id="t"', 'x:n="&quot;4&quot; &amp; 5"']),
        ("//t:title/text() | /*/text()", ["Tides &lt;3", "tail"]),
        ("//comment() | //processing-instruction()", ["<!--note-->", "<?do it?>"]),
        ("/*/namespace::x", ['xmlns:x="urn:x"']),
        ("t:TEI/t:text//t:hi", ["<hi>b</hi>"]),
        ("//title", []),
    ],
)
def test_nodes_come_as_markup(expression, nodes):
    assert select(TEI, expression, "t") == nodes


def test_the_root_element_and_the_document():
    assert select(b'<!--c--><a xmlns="urn:a"/>', "/ | /*", None) == ['<!--c--><a xmlns="urn:a"/>', '<a xmlns="urn:a"/>']


@pytest.mark.parametrize("encoding", ["iso-8859-1", "utf-16", "utf-8"])
def test_the_declared_encoding_counts(encoding):
    data = f'<?xml version="1.0" encoding="{encoding}"?><a>Köln</a>'.encode(encoding)
    assert select(data, "/a/text()", None) == ["Köln"]


def test_entities_are_neither_fetched_nor_expanded(tmp_path):
    (tmp_path / "private.txt").write_text("private")
    doctype = f'<!DOCTYPE a [<!ENTITY file SYSTEM "{(tmp_path / "private.txt").as_uri()}"><!ENTITY own "text">]>'
    data = f"{doctype}<a>&file; &own;</a>".encode()
    assert select(data, "/a", None) == ["<a>&file; &own;</a>"]
    assert select(data, "/a[contains(., 'private')]", None) == []


@pytest.mark.parametrize("doctype", ['SYSTEM "tei.dtd"', '[<!ENTITY eacute "é"><!ENTITY mdash "—">]'])
def test_a_text_keeps_its_entity_references(doctype):
    data = f'<!DOCTYPE a {doctype}><a>caf&eacute; &amp; thé<b n="&eacute;"/><b>&mdash;&mdash;</b></a>'.encode()
    assert select(data, "//text()", None) == ["caf&eacute; &amp; thé", "&mdash;&mdash;"]
    assert select(data, "//b", None) == ['<b n="&eacute;"/>', "<b>&mdash;&mdash;</b>"]


@pytest.mark.parametrize("doctype", ['SYSTEM "{}"', '[<!ENTITY % part SYSTEM "{}"> %part;]'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_external_dtd_is_not_read(tmp_path, doctype, encoding):
    (tmp_path / "a.dtd").write_text('<!ENTITY word "private">')
    data = f'<!DOCTYPE a {doctype.format((tmp_path / "a.dtd").as_uri())}><a n="x &word;"/>'.encode(encoding)
    assert select(data, "/a/@n", None) == ['n="x &word;"']


@pytest.mark.parametrize(
    ("data", "expression", "prefix", "cause"),
    [
        (b"plain text", "/a", None, "not well-formed XML: Start tag expected"),
        (b"", "/a", None, "not well-formed XML"),
        (b"<a><b></a>", "/a", None, "not well-formed XML: .*line 1"),
        (TEI, "//[", None, "is faulty"),
        (TEI, "/*)][receive(/*", None, "is faulty"),
        (TEI, "//a\0", None, "is faulty"),
        (TEI, "nope()", None, "is faulty: Unregistered function"),
        (TEI, "//x:p", None, "Undefined namespace prefix"),
        (TEI, "//own:p", "t", "Undefined namespace prefix"),
        (TEI, "count(//*)", None, "must select nodes"),
        (TEI, "string(/*)", None, "must select nodes"),
    ],
)
def test_a_refusal_names_the_cause(data, expression, prefix, cause):
    with pytest.raises(Invalid, match=cause):
        select(data, expression, prefix)


def test_nested_results_count_towards_the_size_of_the_answer(monkeypatch):
    monkeypatch.setattr(limits, "VIEW_ANSWER_BYTES", len(TEI) + 50)
    assert select(TEI, "/*", None)
    with pytest.raises(TooLarge):
        select(TEI, "//*", None)
