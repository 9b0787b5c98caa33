import re

from support.builders import component, entry
from support.live import API


def test_the_design_has_the_shape_that_renderers_load(project):
    def change(config):
        config["components"][0]["allowedContentTypes"] = ["article"]
        config["designSettings"] |= {
            "componentGroups": [{"label": "Text", "components": ["paragraph"]}],
            "fieldExtractor": [{"identifier": "title"}],
            "assets": {"js": ["a.js"]},
        }

    project.configure(change)
    design = project.read("/design")
    assert (design["name"], design["version"]) == ("living-times", "1.0.1")
    assert design["groups"] == [{"label": "Text", "components": ["paragraph"]}]
    assert design["metadata"] == [{"identifier": "title"}]
    assert design["assets"] == {"css": [], "js": ["a.js"]}
    assert design["componentProperties"]["lead"]["value"] == "is-lead"
    header = design["components"][0]
    assert header.keys() == {"name", "html", "directives"}
    assert header["directives"]["title"]["plainText"] is True


def test_earlier_versions_stay_readable(project):
    first = project.read("/design")
    project.configure(lambda config: config["designSettings"].update(version="2.0.0", label="New"))

    assert project.read("/design/1.0.1") == first
    assert project.request("GET", "/designs/living-times/2.0.0").json() == project.read("/design") != first
    assert project.request("GET", "/designs/living-times").json() == {"versions": ["1.0.1", "2.0.0"]}
    for unknown in (f"{API}/design/3.0.0", "/designs/other", "/designs/other/1.0.1"):
        assert project.request("GET", unknown).status_code == 404


def test_a_design_without_a_name_has_the_one_that_documents_name(project):
    project.configure(lambda config: config.pop("designSettings"))
    assert project.read("/design")["name"].startswith("p:")


def test_no_password_reaches_a_reader_through_the_design_or_rendered_html(project):
    def add_secrets(config):
        config["designSettings"]["assets"] = {"js": ["https://u:hush@cdn.test/map@2.js?key=public"]}
        html = '<p doc-editable="text" data-feed="https://u:hu#sh@feed.test/"></p>'
        directives = [{"name": "text", "type": "editable", "spelling": {"apiKey": "hush"}}]
        config["components"].append({"name": "wire", "html": html, "directives": directives})

    project.configure(add_secrets)
    document = project.imported(entry(publish=True, content=[component("wire", content={"text": "a"})]))
    design = project.read("/design")
    assert design["assets"]["js"] == ["https://cdn.test/map@2.js?key=public"]
    assert not re.search("hu#?sh", str(design))
    html = project.read(f"/documents/{document}/latestPublication?fields=html")["html"]
    assert html == '<p data-feed="https://feed.test/">a</p>'
