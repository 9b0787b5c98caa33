"""Values that point somewhere: links, images and references to documents."""

from copydesk.domain.content.script_safety import is_inline_picture, runs_script
from copydesk.domain.errors import Invalid, Malformed, shorten, within
from copydesk.domain.json_values import Json, JsonObject, expect, expect_keys

_SCRIPT_ADDRESS = "A javascript:, vbscript: or data: address is not allowed"


def check_link(value: Json) -> JsonObject:
    given = {"href": value} if isinstance(value, str) else value
    link = expect_keys(given, required=("href",), optional=("target", "$ref", "reference"))
    for key in link.keys() - {"reference"}:
        with within(key):
            expect(link[key], str)
    with within("href"):
        check_address(link["href"])
    if "reference" in link:
        with within("reference"):
            check_reference(link["reference"])
    return link


def check_address(url: str) -> None:
    if runs_script(url):
        raise Invalid(_SCRIPT_ADDRESS)


def check_media(value: Json) -> JsonObject:
    """An image or a video. Its keys are the media library's own, so only its addresses are checked."""
    media = expect({"url": value} if isinstance(value, str) else value, dict)
    for key in ("url", "originalUrl"):
        if media.get(key) is not None:
            with within(key):
                if not is_inline_picture(expect(media[key], str)):
                    check_address(media[key])
    return media


def media_warnings(media: JsonObject) -> list[str]:
    if not media or any(media.get(key) for key in ("url", "originalUrl", "mediaId", "$ref")):
        return []
    return [f'Has no "url" or "mediaId", so nothing can be shown. Its keys are: {shorten(", ".join(media))}']


def check_reference(value: Json) -> None:
    if type(expect(value, dict).get("id")) not in {str, int}:
        raise Malformed({"id": "Must be a document's id, as a string or an integer"})
