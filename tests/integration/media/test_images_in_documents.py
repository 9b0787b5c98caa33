from dataclasses import replace

from copydesk import settings
from support.builders import command, component, entry
from support.media import BASE, VIDEO, picture


def image(value):
    return component("image", content={"image": value})


def shown(media):
    url = media["asset"]["url"]
    sizes = {"width": 300, "height": 200, "mimeType": "image/jpeg", "imageService": "default"}
    return {"mediaId": media["id"], "url": url, "originalUrl": url, **sizes}


def test_an_import_fills_in_an_image_that_is_only_named(library, project):
    media = library.upload(picture(), "7")
    focus = {"focalPoint": {"x": 1, "y": 2}}
    left_alone = [{"mediaId": "unknown"}, {"url": "https://old.test/a.jpg", "externalId": "their own"}]
    content = [component("section", children=[image({"externalId": 7, **focus})]), *map(image, left_alone)]
    translations = [{"locale": "de", "metadata": {"teaserImage": {"externalId": "7"}}}]
    given = entry(content=content, metadata={"teaserImage": {"mediaId": media["id"]}}, translations=translations)
    draft = project.draft(project.imported(given))
    assert draft["content"][0]["containers"]["children"][0]["content"]["image"] == shown(media) | focus
    assert [one["content"]["image"] for one in draft["content"][1:]] == left_alone
    assert draft["metadata"]["teaserImage"] == draft["translations"][0]["metadata"]["teaserImage"] == shown(media)


def test_an_image_that_is_unknown_or_does_not_fit_fails_its_entry_alone(library, project):
    def restrict(config):
        config["mediaTypes"] = [{"handle": "logo", "type": "mediaImage"}]
        config["contentTypes"][0]["allowedMediaTypes"] = {"mediaImage": ["image"]}

    project.configure(restrict)
    logo = library.upload(picture(), mediaType="logo")
    library.upload(VIDEO, "clip")
    library.upload(picture(), "fine")
    values = [
        {"externalId": "missing"},
        {"externalId": "x" * 3000},
        {"externalId": "clip"},
        shown(logo),
        {"externalId": "fine"},
    ]
    logs = project.run_import([entry(n, content=[image(value)]) for n, value in enumerate(values)])["logs"]
    assert logs[0]["reason"].startswith(
        'content.0.content.image: The media library has no entry with the external id "missing"'
    )
    causes = ["no entry", "no entry", "Takes images", "allowedMediaTypes"]
    assert [cause in log["reason"] for cause, log in zip(causes, logs, strict=False)] == [True] * 4
    assert logs[4]["state"] == "imported"
    (elsewhere,) = project.run_import([entry(content=[image({"externalId": "fine"})])], system="other")["logs"]
    assert elsewhere["state"] == "failed"


def test_images_follow_their_project_to_another_address(library, project, world):
    media = library.upload(picture(), "a")
    html = component("embed", content={"html": f'<img src="{media["asset"]["url"]}?w=400">'})
    document_id = project.imported(entry(publish=True, content=[image(shown(media)), html]))
    project.edit(document_id, command("setMetadataProperty", propertyName="teaserImage", value=shown(media)))

    settings.use(replace(world.settings, public_url="https://new.test"))
    moved = library.entry(media["id"])
    assert moved["asset"]["url"] == media["asset"]["url"].replace(BASE, "https://new.test")
    assert [one["content"] for one in project.publication(document_id)["content"]] == [
        {"image": shown(moved)},
        {"html": f'<img src="{moved["asset"]["url"]}?w=400">'},
    ]
    # What was read can be given back as the value to check against.
    project.edit(
        document_id, command("setMetadataProperty", propertyName="teaserImage", value=None, oldValue=shown(moved))
    )
