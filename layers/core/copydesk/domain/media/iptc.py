"""Copying the IPTC fields of a photo into its entry's metadata, as its media type's `exifExtraction` asks."""

import re
from collections.abc import Mapping

from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.types import MediaType, MediaTypes

# Each dataset's names: in today's IPTC standard, in the older IIM, and in common tools.
_NAMES = {
    5: "title objectname",
    15: "category",
    25: "keywords",
    40: "instructions specialinstructions",
    55: "datecreated",
    80: "creator byline",
    85: "creatorsjobtitle bylinetitle",
    90: "city",
    92: "sublocation",
    95: "provincestate provinceorstate state",
    100: "countrycode countryprimarylocationcode",
    101: "country countryprimarylocationname",
    103: "jobid originaltransmissionreference",
    105: "headline",
    110: "credit creditline",
    115: "source",
    116: "copyright copyrightnotice",
    120: "description caption captionabstract",
    122: "descriptionwriter captionwriter writereditor",
}
_DATASETS = {name: number for number, names in _NAMES.items() for name in names.split()}


def extracted(
    iptc: Mapping[int, list[str]], media_type: MediaType, types: MediaTypes, warnings: list[str]
) -> JsonObject:
    """Of two mappings to one property, the first that finds a value counts."""
    metadata: JsonObject = {}
    for mapping in media_type.exif_extraction.mappings:
        name = mapping.metadata_property_name
        values = iptc.get(_DATASETS.get(re.sub("[^a-z]", "", mapping.field.lower()), 0))
        if not values or name in metadata:
            continue
        is_list = name in media_type.fields and media_type.fields[name].type == "li-string-list"
        try:
            metadata[name] = types.check_property(media_type, name, values if is_list else ", ".join(values))
        except Invalid as error:
            warnings.append(f"The image's IPTC field {mapping.field} was not copied: {error}")
    return metadata
