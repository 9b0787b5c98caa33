import pytest

from copydesk.domain.imports import external_references
from copydesk.domain.imports.entries import parse_entry
from support.builders import entry, paragraph

IDS = {"x": 7, "a&b": 8, "12": 9}


def resolved(**parts):
    given = parse_entry(entry(**parts))
    result, warnings = external_references.resolve(given, IDS.__getitem__)
    assert external_references.targets_of(result) == []
    return result, warnings


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ({"$ref": "document", "reference": {"externalId": "x"}}, {"$ref": "document", "reference": {"id": "7"}}),
        ({"references": [{"externalId": 12}, {"id": 3}]}, {"references": [{"id": "9"}, {"id": 3}]}),
        (
            {"params": {"teaser": {"reference": {"externalId": "x"}}}},
            {"params": {"teaser": {"reference": {"id": "7"}}}},
        ),
        ({"reference": {"id": 3, "externalId": "x"}}, None),
        ({"$ref": "image", "reference": {"externalId": "x"}}, None),
        ({"$ref": [], "externalId": "x"}, None),
        ('<a data-li-document-external-ref="x">', None),
    ],
)
def test_a_value_gets_the_real_id_wherever_a_documents_id_can_stand(given, stored):
    result, warnings = resolved(metadata={"it": given}, translations=[{"metadata": {"it": given}}])
    assert (result.metadata, warnings) == ({"it": stored or given}, [])
    assert result.translations == [{"metadata": result.metadata}]


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ('<a href="/x" data-li-document-external-ref="x">A</a>', '<a href="/x" data-li-document-ref="7">A</a>'),
        (
            "<A title='1 < 2 > 0' DATA-LI-DOCUMENT-EXTERNAL-REF = x>",
            """<A title='1 < 2 > 0' data-li-document-ref="7">""",
        ),
        ("<a data-li-document-external-ref='a&amp;b'>", '<a data-li-document-ref="8">'),
        ('Write data-li-document-external-ref="x" in a tag', None),
        ("""<a title=' data-li-document-external-ref="x"'>""", None),
    ],
)
def test_a_link_in_an_editable_gets_the_real_id_and_no_other_text_changes(given, stored):
    result, warnings = resolved(content=[paragraph(given)])
    assert (result.content, warnings) == ([paragraph(stored or given)], [])


@pytest.mark.parametrize("name", ["", " ", None, ["x"], "x" * 513])
def test_a_malformed_reference_is_left_out_with_a_warning(name):
    reference = {"$ref": "document", "reference": {"externalId": name}}
    metadata = {"one": reference, "link": {"href": "/x", **reference}, "many": {"references": [{"externalId": name}]}}
    result, warnings = resolved(metadata=metadata, content=[paragraph('<a data-li-document-external-ref="">A</a>')])
    assert result.metadata == {"one": None, "link": {"href": "/x"}, "many": {"references": []}}
    assert result.content == [paragraph("<a >A</a>")]
    assert [warning.partition(":")[0] for warning in warnings] == [
        "metadata.one.reference",
        "metadata.link.reference",
        "metadata.many.references.0",
        "content.0.content.text",
    ]
