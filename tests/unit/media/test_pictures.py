import io

import pytest
from PIL import Image, ImageCms

from copydesk.domain.errors import Invalid
from copydesk.domain.media import formats, limits, pictures, svg
from copydesk.domain.media.formats import identify
from copydesk.domain.media.kinds import Kind
from support.media import BLUE, PAGE, RED, SVG, VIDEO, opened, picture, pixel_bomb, saved, upright, with_iptc

RASTERS = ["JPEG", "PNG", "GIF", "WEBP", "AVIF"]
# How a camera stores an upright scene, by the orientation that it then writes.
STORED_AS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_90,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_270,
}


def measure(data):
    return pictures.measure(io.BytesIO(data), identify(data, Kind.IMAGE))


def scaled(data, width=60, target=None):
    source = identify(data, Kind.IMAGE)
    return opened(pictures.scale(io.BytesIO(data), source, width, target or source))


def assert_upright(image):
    rgb = image.convert("RGB")
    corners = [rgb.getpixel((x, y)) for y in (4, rgb.height - 5) for x in (4, rgb.width - 5)]
    assert corners == [pytest.approx(color, abs=40) for color in (RED, BLUE, BLUE, BLUE)]


@pytest.mark.parametrize("kind", RASTERS)
def test_an_image_is_known_by_its_bytes_and_scaled_in_its_own_format(kind):
    data = picture(kind)
    assert identify(data, None, "text/plain", "notes.txt").mime_type == f"image/{kind.lower()}"
    assert (measure(data).width, measure(data).height) == (300, 200)
    small = scaled(data)
    assert (small.format, small.size) == (kind, (60, 40))
    assert_upright(small)


@pytest.mark.parametrize(
    ("kind", "orientation"), [*(("JPEG", one) for one in STORED_AS), ("PNG", 6), ("WEBP", 8), ("AVIF", 6)]
)
def test_a_turned_photo_is_measured_and_scaled_upright_and_loses_its_exif(kind, orientation):
    exif = Image.Exif()
    exif.update({0x0112: orientation, 0x013B: "A photographer"})
    data = saved(upright().transpose(STORED_AS[orientation]), kind, exif=exif, comment="A note")
    assert (measure(data).width, measure(data).height) == (300, 200)
    for small in (scaled(data), scaled(data, 300, formats.WEBP)):
        assert_upright(small)
        assert small.width == small.height * 1.5
        assert not small.getexif()
        assert "comment" not in small.info


@pytest.mark.parametrize("kind", RASTERS)
def test_a_cut_off_image_is_refused(kind):
    data = saved(Image.effect_noise((120, 80), 60), kind)
    for length in (40, len(data) * 3 // 4):
        with pytest.raises(Invalid, match="damaged or cut off"):
            measure(data[:length])


@pytest.mark.parametrize("side", [7100, 60_000])
@pytest.mark.filterwarnings("ignore::PIL.Image.DecompressionBombWarning")
def test_a_pixel_bomb_is_refused_before_it_is_decoded(side):
    with pytest.raises(Invalid, match=r"too many pixels: the limit for a PNG is 50,000,000"):
        measure(pixel_bomb(side))


@pytest.mark.filterwarnings("ignore:Corrupt EXIF")
def test_damaged_exif_leaves_an_image_usable():
    assert scaled(saved(upright(), exif=b"Exif\0\0MM\0*\xff\xff\xff\xffjunk")).size == (60, 40)


def test_transparency_depth_and_color_profiles_survive_scaling():
    see_through = saved(Image.new("P", (120, 80), 0), "PNG", transparency=0)
    assert scaled(see_through, target=formats.WEBP).getpixel((5, 5))[3] == 0
    assert scaled(saved(Image.new("I;16", (120, 80), 32896), "PNG")).getpixel((5, 5)) == 128
    assert_upright(scaled(saved(upright().convert("CMYK"))))
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    assert scaled(saved(upright(), icc_profile=profile)).info["icc_profile"] == profile


@pytest.mark.parametrize("target", [formats.GIF, formats.WEBP])
def test_an_animation_keeps_moving_unless_it_is_too_long(target, monkeypatch):
    frames = [Image.new("RGB", (120, 80), color) for color in (RED, BLUE)]
    data = saved(frames[0], "GIF", save_all=True, append_images=frames[1:], duration=[50, 200], loop=0)
    small = scaled(data, target=target)
    small.seek(1)
    assert small.convert("RGB").getpixel((5, 5)) == pytest.approx(BLUE, abs=10)
    assert (small.n_frames, small.size, small.info["duration"], small.info["loop"]) == (2, (60, 40), 200, 0)
    with pytest.raises(Invalid, match="cut off"):
        measure(data[:-30])
    monkeypatch.setattr(limits, "FRAMES", 1)
    assert (measure(data).width, scaled(data, target=target).n_frames) == (120, 1)


def test_iptc_is_read_as_utf8_or_as_windows_wrote_it():
    data = with_iptc(picture(), [(120, "Größe".encode()), (80, b"Ren\xe9e"), (25, b"sea"), (25, b"ferry")])
    assert measure(data).iptc == {120: ["Größe"], 80: ["Renée"], 25: ["sea", "ferry"]}


@pytest.mark.parametrize(
    ("text", "size"),
    [
        (SVG, (40, 30)),
        (b'\xef\xbb\xbf<?xml version="1.0"?>\n<!-- <html> -->\n<svg width="1in" height="48pt"/>', (96, 64)),
        (b'<!DOCTYPE svg [<!ENTITY w "80">]><svg width="&w;" viewBox="0,0,4,1"/>', (80, 20)),
        ('<svg width="100%" viewBox="0 0 0 0"/>'.encode("utf-16"), (300, 150)),
        (b'<svg width="2em" viewBox="0 0 1e3 5E+02"/>', (32, 16)),
        ('<?xml version="1.0" encoding="Shift_JIS"?><svg width="7" height="5" id="表"/>'.encode("shift_jis"), (7, 5)),
    ],
)
def test_an_svg_has_the_size_that_a_browser_gives_it(text, size):
    assert identify(text, Kind.IMAGE) == formats.SVG
    assert (svg.measure([text]).width, svg.measure([text]).height) == size


def test_an_svg_that_is_cut_off_or_expands_without_end_is_refused():
    entities = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
    no_charset = b'<?xml version="1.0" encoding="zlib"?><svg/>'
    for text in (SVG[:-3], no_charset, f'<!DOCTYPE svg [<!ENTITY e0 "ha">{entities}]><svg>&e11;</svg>'.encode()):
        with pytest.raises(Invalid, match="damaged or cut off"):
            svg.measure([text])
    with pytest.raises(Invalid, match="nested more than 1000"):
        svg.measure([b"<svg>" * 1001])


@pytest.mark.parametrize(
    ("data", "kind", "declared", "name", "expected"),
    [
        (VIDEO, None, "", "clip", ("video/mp4", "mp4", Kind.VIDEO)),
        (b"\x47\x40", Kind.VIDEO, "video/mp2t", "clip.ts", ("video/mp2t", "ts", Kind.VIDEO)),
        (b"%PDF-1.7", None, "application/octet-stream", "a", ("application/pdf", "pdf", Kind.FILE)),
        (b"a,b", None, "application/x-www-form-urlencoded", "a.CSV", ("text/csv", "csv", Kind.FILE)),
        (b"\0\1", None, "no type\r\nX: y", "", ("application/octet-stream", "bin", Kind.FILE)),
        (PAGE, Kind.FILE, "", "table.xls", ("text/html", "html", Kind.FILE)),
        (SVG, Kind.FILE, "", "", ("image/svg+xml", "svg", Kind.FILE)),
    ],
)
def test_other_files_are_known_by_their_bytes_or_else_by_their_claims(data, kind, declared, name, expected):
    assert identify(data, kind, declared, name) == expected


@pytest.mark.parametrize(
    ("data", "kind", "declared", "name", "cause"),
    [
        (PAGE, None, "", "photo.jpg", "not a JPEG, PNG, GIF, WebP, AVIF or SVG image: it is an HTML page"),
        (b"<html><svg/></html>", Kind.IMAGE, "image/svg+xml", "", "it is an HTML page"),
        (PAGE, Kind.VIDEO, "video/mp4", "clip.mp4", "not a video: it is an HTML page"),
        (PAGE, Kind.FILE, "text/html", "report.PDF", "not a .pdf file: it is an HTML page"),
        (b"text", Kind.VIDEO, "text/plain", "", "not a video"),
        (b"", Kind.FILE, "", "", "empty"),
    ],
)
def test_a_file_that_is_not_what_it_should_be_is_refused(data, kind, declared, name, cause):
    with pytest.raises(Invalid, match=cause):
        identify(data, kind, declared, name)
