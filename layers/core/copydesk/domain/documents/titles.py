"""The title that readers see: the stored one, unless the content type has a `displayTitlePattern`."""

import re

from copydesk.domain.documents.document import Body, Document
from copydesk.domain.json_values import Json
from copydesk.domain.limits import TITLE_CHARACTERS
from copydesk.domain.projects.config.rules import Config

_PLACEHOLDER = re.compile(r"\{\{\s*metadata\.([^{}\s]+)\s*\}\}")


def shown_title(document: Document, body: Body, config: Config) -> str:
    rules = config.content_types.get(document.content_type)
    pattern = rules.definition.display_title_pattern if rules else None
    if not pattern:
        return body.title
    pattern = pattern[:TITLE_CHARACTERS]
    values = {path: _text_at(body.metadata, path)[: TITLE_CHARACTERS + 1] for path in _PLACEHOLDER.findall(pattern)}
    if values and not any(values.values()):
        return body.title
    title = _PLACEHOLDER.sub(lambda placeholder: values[placeholder[1]], pattern).strip()
    # The values are whole in the metadata. Here they could double a document's size.
    return title if len(title) <= TITLE_CHARACTERS else f"{title[: TITLE_CHARACTERS - 1]}…"


def _text_at(value: Json, path: str) -> str:
    for key in path.split("."):
        value = value.get(key) if isinstance(value, dict) else None
    return str(value) if type(value) in {str, int, float} else ""
