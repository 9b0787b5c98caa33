"""Which copy of an image a request asks for. A rendition is a scaled or converted copy."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from copydesk.domain.media import formats, limits
from copydesk.domain.media.entries import Asset
from copydesk.domain.media.kinds import Kind
from copydesk.domain.shapes import QueryShape


class RenditionQuery(QueryShape):
    w: Annotated[int, Field(ge=1)] | None = Field(
        default=None, description=f"Scales an image down to this width, rounded up to one of {limits.WIDTHS}."
    )
    format: Literal["webp"] | None = Field(default=None, description="Converts an image.")


class Rendition(NamedTuple):
    source: formats.Format
    width: int
    target: formats.Format

    @property
    def name(self) -> str:
        return f"{self.width}.{self.target.extension}"


def rendition_of(asset: Asset, query: RenditionQuery) -> Rendition | None:
    """None for the asset as it is stored, which is all there is of an SVG, a video or a file."""
    if asset.kind is not Kind.IMAGE or not asset.width or not (query.w or query.format):
        return None
    source = next(image for image in formats.IMAGES if image.mime_type == asset.mime_type)
    if source == formats.SVG:
        return None
    wanted = query.w or asset.width
    width = next((width for width in limits.WIDTHS if wanted <= width < asset.width), asset.width)
    return Rendition(source, width, formats.WEBP if query.format else source)
