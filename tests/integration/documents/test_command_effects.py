import json

from support.builders import command, entry, paragraph


def french(**metadata):
    return [{"locale": "fr", "metadata": metadata}]


def test_warnings_come_in_a_header_that_no_text_can_break(project):
    document = project.imported(entry(content=[paragraph("a", "p")]))

    def header(*values):
        commands = (command("setEditableDirective", componentId="p", directiveName="text", value=one) for one in values)
        return project.patch(document, *commands).headers.get("x-warnings")

    assert header("plain") is None
    assert '"<script>Ж()</script>"' in json.loads(header("<script>Ж()</script>"))[0]
    many = header(*["".join(f"<script>\r\n{number}{'😀' * 90}()</script>" for number in range(8))] * 50)
    assert many.isascii()
    assert many.isprintable()
    assert len(many) < 3100
    assert json.loads(many)[-1] == f"and {51 - len(json.loads(many))} more"


def test_restoring_a_revision_restores_its_translations(project):
    document = project.imported(entry(translations=french(title="Avant")))
    restore = command("restoreRevision", revisionId=project.draft(document)["systemdata"]["revisionId"])
    project.imported(entry(checksum="2", translations=french(title="Après")))
    project.edit(document, restore)
    assert project.draft(document)["translations"] == french(title="Avant")
    assert "5 times at most" in project.patch(document, *[restore] * 6).text


def test_a_property_that_left_the_config_is_cleared_from_translations_too(project):
    document = project.imported(entry(translations=french(title="Titre", description="Texte")))
    project.configure(lambda config: config["contentTypes"][0]["metadata"].pop(1))
    project.edit(document, command("setMetadataProperty", propertyName="description", value=None))
    assert project.draft(document)["translations"] == french(title="Titre")
