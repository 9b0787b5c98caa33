"""Reading and scaling raster images. This is the only module that loads Pillow, so import it where it is needed."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from PIL import ExifTags, Image, ImageFile, ImageSequence, IptcImagePlugin

from copydesk.domain.errors import CopydeskError, Invalid
from copydesk.domain.media import limits
from copydesk.domain.media.formats import AVIF, GIF, JPEG, PNG, WEBP, Format, Measures

_PILLOW_NAMES = {JPEG: "JPEG", PNG: "PNG", GIF: "GIF", WEBP: "WEBP", AVIF: "AVIF"}
_SAVE_OPTIONS: dict[Format, dict[str, Any]] = {
    JPEG: {"quality": 82},
    PNG: {},
    GIF: {"disposal": 2},
    WEBP: {"quality": 80},
    AVIF: {"quality": 60, "speed": 8},
}
# What turns an image upright, by its EXIF orientation. From 5 on, width and height change places.
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_WEBP_SIDE = 16383
_IPTC_RECORD = 2

# Pillow warns of a large image, and of odd EXIF. Our own limit is checked before anything is decoded.
warnings.filterwarnings("ignore", module=r"PIL\.")
# Pillow refuses twice this, also of a later frame that makes an animation grow.
Image.MAX_IMAGE_PIXELS = limits.JPEG_PIXELS // 2


class _TooLong(Exception):
    """An animation is too long to decode."""


def measure(file: IO[bytes], source: Format) -> Measures:
    """Decodes the image, as only that shows whether it is whole."""
    with _opened(file, source) as image:
        width, height = _upright_size(image)
        iptc = _iptc(image)
        image.draft(None, (1, 1))
        with suppress(_TooLong):
            for frame in _frames(image, source):
                frame.load()
        return Measures(source, width, height, iptc)


def scale(file: IO[bytes], source: Format, width: int, target: Format) -> bytes:
    """The image upright, `width` wide, and with no metadata but its color profile."""
    with _opened(file, source) as image:
        full_width, full_height = _upright_size(image)
        height = max(round(full_height * width / full_width), 1)
        if target == WEBP and max(width, height) > _WEBP_SIDE:
            raise Invalid(f"A WebP image has at most {_WEBP_SIDE} pixels on a side: ask for a smaller width")
        orientation = _orientation(image)
        size = (height, width) if orientation >= 5 else (width, height)
        options = dict(_SAVE_OPTIONS[target])
        if image.mode != "CMYK" and image.info.get("icc_profile"):
            options["icc_profile"] = image.info["icc_profile"]
        # A JPEG is decoded at a half, a quarter or an eighth of its size, which is most of the time saved.
        image.draft(None, size)

        loop = image.info.get("loop", None if target == GIF else 1)
        frames, durations = [], []
        try:
            for frame in _frames(image, source):
                frames.append(_scaled_frame(frame, size, orientation))
                durations.append(frame.info.get("duration", 100))
        except _TooLong:
            del frames[1:]
        if len(frames) > 1:
            options |= {"save_all": True, "append_images": frames[1:], "duration": durations, "loop": loop}
        scaled = io.BytesIO()
        frames[0].save(scaled, _PILLOW_NAMES[target], **options)
        return scaled.getvalue()


@contextmanager
def _opened(file: IO[bytes], source: Format) -> Iterator[ImageFile.ImageFile]:
    name = _PILLOW_NAMES[source]
    most_pixels = limits.JPEG_PIXELS if source == JPEG else limits.PIXELS
    too_large = f"The image has too many pixels: the limit for a {name} is {most_pixels:,}"
    try:
        image = Image.open(file, formats=[name])
        if image.width * image.height > most_pixels:
            raise Invalid(f"{too_large}, and it has {image.width} × {image.height}")
        yield image
    except Image.DecompressionBombError:
        raise Invalid(too_large) from None
    except (CopydeskError, MemoryError):
        raise
    # Pillow's decoders raise errors of many kinds.
    except Exception as error:
        raise Invalid(f"The {name} image is damaged or cut off") from error


def _scaled_frame(frame: Image.Image, size: tuple[int, int], orientation: int) -> Image.Image:
    if frame.mode.startswith("I"):
        # Converting 16 bits would clip them, not scale them.
        frame = frame.convert("I").point(lambda value: value / 257).convert("L")
    elif frame.has_transparency_data:
        frame = frame if frame.mode in {"RGBA", "LA"} else frame.convert("RGBA")
    elif frame.mode not in {"RGB", "L"}:
        frame = frame.convert("RGB")
    scaled = frame.resize(size, Image.Resampling.LANCZOS, reducing_gap=3)
    if orientation in _TURNS:
        scaled = scaled.transpose(_TURNS[orientation])
    scaled.info = {}
    return scaled


def _frames(image: Image.Image, source: Format) -> Iterator[Image.Image]:
    """Raises `_TooLong` in place of a frame past the limits. Even counting the frames first could take minutes."""
    pixels = 0
    # A JPEG's further frames are previews and depth maps.
    for number, frame in enumerate([image] if source == JPEG else ImageSequence.Iterator(image)):
        pixels += frame.width * frame.height
        if number and (number >= limits.FRAMES or pixels > limits.PIXELS):
            raise _TooLong
        yield frame


def _upright_size(image: Image.Image) -> tuple[int, int]:
    return (image.height, image.width) if _orientation(image) >= 5 else image.size


def _orientation(image: Image.Image) -> int:
    if image.format == "PNG":
        # Its EXIF may follow its pixels. An error in those must not pass for one in the EXIF.
        image.load()
    # Browsers show an image with damaged EXIF as it is stored.
    with suppress(Exception):
        if (orientation := image.getexif().get(ExifTags.Base.Orientation)) in _TURNS:
            return int(orientation)
    return 1


def _iptc(image: ImageFile.ImageFile) -> dict[int, list[str]]:
    fields = {}
    # Nor does damaged IPTC make an image unusable.
    with suppress(Exception):
        for (record, dataset), held in (IptcImagePlugin.getiptcinfo(image) or {}).items():
            if record == _IPTC_RECORD:
                texts = (_decoded(one) for one in (held if isinstance(held, list) else [held]) if one)
                fields[dataset] = [text for text in texts if text]
    return fields


def _decoded(value: bytes) -> str:
    """Files seldom declare their charset truly. Text that is valid UTF-8 is hardly ever anything else."""
    try:
        text = value.decode()
    except UnicodeDecodeError:
        text = value.decode("cp1252", "replace")
    return text.strip("\0 \r\n")
