from urllib.parse import parse_qs, urlsplit

import pytest

from copydesk.domain.media import pictures
from copydesk.services.media import serving
from copydesk.storage import aws
from support.builders import command
from support.in_process import answer_to, gateway_event
from support.live import API
from support.media import BASE, PAGE, SVG, VIDEO, opened, picture, visit


def test_an_image_is_scaled_once_for_each_of_a_few_widths(library, world, monkeypatch):
    url = library.upload(picture(size=(500, 250)))["asset"]["url"]
    original = visit(url)
    assert (original.content, original.headers["cache-control"]) == (picture(size=(500, 250)), "public, max-age=300")
    assert visit(url, headers={"If-None-Match": original.headers["etag"]}).status_code == 304

    sizes = {width: opened(visit(url, f"?w={width}").content).size for width in (1, 301, 400, 401, 10**9)}
    assert sizes == {1: (100, 50), 301: (400, 200), 400: (400, 200), 401: (500, 250), 10**9: (500, 250)}
    webp = visit(url, "?w=100&format=webp", {"If-None-Match": original.headers["etag"]})
    assert (webp.headers["content-type"], opened(webp.content).format) == ("image/webp", "WEBP")
    assert aws.s3().list_objects_v2(Bucket=world.settings.bucket, Prefix="renditions/daily/")["KeyCount"] == 4

    monkeypatch.setattr(pictures, "scale", lambda *_: pytest.fail("Scaled again"))
    assert visit(url, "?w=99&format=webp").content == webp.content
    assert [visit(url, query).status_code for query in ("?w=0", "?w=wide", "?format=tiff")] == [400] * 3


def test_an_address_needs_its_secret(library):
    url = library.upload(picture())["asset"]["url"]
    folder = url.rpartition("/")[0]
    guesses = (f"{folder}/{'0' * 32}.jpg", folder, url.replace("/daily/", "/other/"), url.replace(".jpg", ".html"))
    assert [visit(guess).status_code for guess in guesses] == [404] * 4


def test_a_revoked_or_invalid_asset_is_refused_at_every_size(library, project, time):
    fields = [{"handle": "invalid", "type": "li-invalid"}, {"handle": "rights", "type": "li-datetime-validity"}]
    project.configure(
        lambda config: config.update(mediaTypes=[{"handle": "image", "type": "mediaImage", "metadata": fields}])
    )
    entry = library.upload(picture())
    url, key = entry["asset"]["url"], entry["asset"]["key"]
    cached = {"If-None-Match": visit(url).headers["etag"]}

    def after(*patches):
        state = library.edit(entry["id"], *patches)["state"]
        answers = visit(url, "?w=100"), project.request("GET", f"{API}/mediaLibrary/serve-image/{key}")
        return state, *(answer.status_code for answer in (*answers, visit(url, headers=cached)))

    def setting(name, value):
        return command("setMetadataProperty", propertyName=name, value=value)

    assert after(command("archive")) == ("active", 200, 200, 304)
    assert after(command("revokeAsset")) == ("revoked", 403, 403, 403)
    assert visit(url).json()["error_details"] == {"name": "Forbidden", "message": "The asset is revoked"}
    period = {"from": time.after(10), "to": time.after(50)}
    assert after(command("unrevokeAsset"), setting("rights", period)) == ("invalid", 403, 403, 403)
    time.advance(10)
    assert visit(url).headers["cache-control"] == "public, max-age=40"
    assert after(setting("invalid", True)) == ("invalid", 403, 403, 403)
    assert after(setting("invalid", False)) == ("active", 200, 200, 304)
    time.advance(40)
    assert after() == ("invalid", 403, 403, 403)


def test_nothing_served_can_run_script(library):
    for data, name, content_type, disposition in [
        (SVG, "logo.svg", "image/svg+xml", "inline"),
        (PAGE, 'a"\r\né.html', "text/html", "attachment; filename*=UTF-8''a%22%0D%0A%C3%A9.html"),
        (b"alert(1)", "a.js", "application/octet-stream", "attachment; filename*=UTF-8''a.js"),
    ]:
        answer = visit(library.upload(data, fileName=name)["asset"]["url"], "?w=100")
        headers = answer.headers
        assert (answer.content, headers["content-type"], headers["content-disposition"]) == (
            data,
            content_type,
            disposition,
        )
        assert headers["x-content-type-options"] == "nosniff"
        assert {"sandbox", "default-src 'none'"} <= set(headers["content-security-policy"].split("; "))


def test_what_is_too_large_or_is_played_is_a_redirect_to_s3(library, monkeypatch):
    image, logo, video = (library.upload(data)["asset"]["url"] for data in (picture(), SVG, VIDEO))
    played = visit(video, headers={"Range": "bytes=0-"})
    monkeypatch.setattr(serving, "RESPONSE_BYTES", 50)
    # The first request for a size scales it, and the second finds it.
    answers = played, visit(logo), visit(image, "?w=100"), visit(image, "?w=100")
    assert {(answer.status_code, answer.headers["cache-control"]) for answer in answers} == {(307, "no-store")}
    links = [parse_qs(urlsplit(answer.headers["location"]).query) for answer in answers]
    assert [(one["X-Amz-Expires"][0], one["response-content-disposition"][0][:6]) for one in links] == [
        *(("3600", "inline"), ("300", "attach"), ("300", "inline"), ("300", "inline"))
    ]
    assert urlsplit(answers[-1].headers["location"]).path.endswith("/100.jpg")
    head = answer_to(gateway_event("HEAD", video.removeprefix(BASE)))
    assert (head.status_code, head.headers["content-length"], head.content) == (200, str(len(VIDEO)), b"")
