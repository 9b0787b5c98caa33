"""The segment views. They read JSON that holds a text as a list of segments, and an anchor that names each."""

from typing import NamedTuple, Self

from copydesk.domain.errors import Invalid, NotFound, shorten
from copydesk.domain.files.views.characters import cut_inside
from copydesk.domain.files.views.spans import Span
from copydesk.domain.json_values import Json, JsonObject, parse_json

_SEGMENTS, _ANCHORS, _RESOURCE_ID = "_ordered_segments", "_anchors", "resource_id"


class Region(NamedTuple):
    start_anchor: str
    end_anchor: str
    characters: Span

    @classmethod
    def parse(cls, text: str) -> Self:
        match text.split(","):
            case [start, end] if start and end:
                return cls(start, end, Span())
            case [start, start_character, end, end_character] if start and end:
                return cls(start, end, Span.parse(start_character, end_character))
        raise Invalid(
            f'"{shorten(text)}" is not a region: use startAnchor,endAnchor or startAnchor,startChar,endAnchor,endChar'
        )


def by_index(data: bytes, span: Span, characters: Span) -> list[str]:
    segments = _array(_parse(data), _SEGMENTS)
    return _cut(segments, span.within(len(segments), "segment"), characters)


def by_anchor(data: bytes, region: Region) -> JsonObject:
    """In the file's own format, with both arrays cut. If the anchors are in reverse order, they are swapped."""
    document = _parse(data)
    segments, anchors = _array(document, _SEGMENTS), _array(document, _ANCHORS)
    first, last = sorted(_place_of(anchors, name) for name in (region.start_anchor, region.end_anchor))
    if last >= len(segments):
        raise Invalid(f"Anchor {last} has no segment: the file has {len(anchors)} anchors and {len(segments)} segments")
    return {
        **({_RESOURCE_ID: document[_RESOURCE_ID]} if _RESOURCE_ID in document else {}),
        _SEGMENTS: _cut(segments, range(first, last + 1), region.characters),
        _ANCHORS: anchors[first : last + 1],
    }


def _parse(data: bytes) -> Json:
    return parse_json(data.decode("utf-8-sig", "replace"))


def _array(document: Json, name: str) -> list[Json]:
    array = document.get(name) if isinstance(document, dict) else None
    if not isinstance(array, list):
        raise Invalid(f'The file is not a segmented text: it must be a JSON object with the array "{name}"')
    return array


def _place_of(anchors: list[Json], name: str) -> int:
    for place, anchor in enumerate(anchors):
        # A number is taken for its digits, as an address can hold only text.
        if isinstance(anchor, dict) and "identifier" in anchor and str(anchor["identifier"]) == name:
            return place
    raise NotFound(f'The file has no anchor "{shorten(name)}"')


def _cut(segments: list[Json], numbers: range, characters: Span) -> list[str]:
    """`characters` starts within the first segment and ends within the last."""
    for number in numbers:
        if not isinstance(segments[number], str):
            raise Invalid(f'Segment {number} is not a string, as all in "{_SEGMENTS}" must be')
    texts = segments[numbers.start : numbers.stop]
    if len(texts) > 1:
        texts[0] = cut_inside(texts[:1], Span(start=characters.start), f"segment {numbers[0]}")
        texts[-1] = cut_inside(texts[-1:], Span(end=characters.end), f"segment {numbers[-1]}")
        return texts
    only = cut_inside(texts, characters, f"segment {numbers.start}")
    return [only] if texts else []
