"""A document as the API shows it."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import BeforeValidator, ConfigDict, Field

from copydesk.domain.content import tree
from copydesk.domain.content.conditions import is_shown
from copydesk.domain.content.references import references
from copydesk.domain.content.tree import Component
from copydesk.domain.documents.document import Body, Document, revision_id
from copydesk.domain.documents.html import FindDocuments, html_of
from copydesk.domain.documents.oversized import within_a_response
from copydesk.domain.documents.titles import shown_title
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject, parse_json, without_nulls
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.shapes import Flag, QueryShape, Shape, Time, as_validator


class AskedConditions(Shape):
    model_config = ConfigDict(extra="ignore")

    date_time: Time | None = None
    brand: str | None = None


class ReadOptions(QueryShape):
    fields: list[str] = Field(default=[], description="The top-level keys to return. If left out, all but `html`.")
    ignore_component_conditions: Flag = False
    component_conditions: Annotated[
        AskedConditions, BeforeValidator(as_validator(parse_json), json_schema_input_type=str)
    ] = Field(default_factory=AskedConditions, description='JSON, such as {"dateTime": "2030-01-01T00:00:00Z"}.')


@dataclass(frozen=True)
class Viewer:
    project_id: int
    config: Config
    now: Instant
    options: ReadOptions
    find_documents: FindDocuments = lambda _ids: ()
    # False if the document is one of a page.
    is_alone: bool = False

    def publication(self, document: Document, body: Body) -> JsonObject:
        """`body` is the published one. Nothing of the draft shows, not even that there is one."""
        systemdata = self._systemdata(document, body)
        if document.publication:
            systemdata["updatedAt"] = document.publication.updated_at
        return self._whole(document, systemdata, body)

    def draft(self, document: Document, body: Body) -> JsonObject:
        return self._whole(document, self.draft_systemdata(document, body), body)

    def draft_systemdata(self, document: Document, body: Body) -> JsonObject:
        systemdata = self._systemdata(document, body)
        if systemdata["title"] != body.title:
            systemdata["storedTitle"] = body.title
        if document.paths.former:
            systemdata["formerPaths"] = list(document.paths.former)
        return systemdata | {
            "updatedAt": document.updated_at,
            "version": document.version,
            "revisionId": revision_id(document.id, document.version),
            "systemName": document.system_name,
            "checksum": document.checksum,
            "uuid": document.uuid,
            "publishControl": _publish_control(document),
        }

    def _systemdata(self, document: Document, body: Body) -> JsonObject:
        systemdata: JsonObject = {
            "projectId": self.project_id,
            # A project has one channel.
            "channelId": self.project_id,
            "documentId": document.id,
            "contentType": document.content_type,
            "documentType": document.document_type,
            "design": self._design(body),
            "title": shown_title(document, body, self.config),
            "externalId": document.external_id,
        }
        if document.publication:
            systemdata["publicationId"] = document.publication_id
        if dates := document.dates:
            systemdata |= {
                "firstPublicationDate": dates.first,
                "lastPublicationDate": dates.last,
                "significantPublicationDate": dates.significant,
                "visiblePublicationDate": dates.visible_override or dates.first,
            }
        return systemdata

    def draft_of_any_size(self, document: Document, body: Body) -> JsonObject:
        """With every part but the HTML. It may not fit a response."""
        return self._parts(document, self.draft_systemdata(document, body), body)

    def _parts(self, document: Document, systemdata: JsonObject, body: Body) -> JsonObject:
        content = self._content(body.content, systemdata["design"]["name"])
        whole = {
            "systemdata": systemdata,
            "metadata": document.paths.shown_in(body.metadata, document.id),
            "content": content,
            "references": list(references(body.metadata, content, self.config)),
        }
        if body.translations:
            whole["translations"] = body.translations
        return whole

    def _whole(self, document: Document, systemdata: JsonObject, body: Body) -> JsonObject:
        whole = self._parts(document, systemdata, body)
        if "html" in self.options.fields:
            whole["html"] = html_of(whole["content"], self.config, self.find_documents)
        asked = {key: value for key, value in whole.items() if key in (self.options.fields or whole)}
        # Asking for the HTML alone is the last way to get it, if only gzipped.
        return asked if self.is_alone and self.options.fields == ["html"] else within_a_response(asked)

    def _content(self, content: list[Component], design: str) -> list[Component]:
        asked = self.options.component_conditions
        moment, show_all = asked.date_time or self.now, self.options.ignore_component_conditions
        brand = asked.brand or self.config.default_brand

        def shown(component: Component) -> Component | None:
            if not show_all and not is_shown(component, moment, brand):
                return None
            return {**component, "identifier": f"{design}.{component['component']}"}

        return tree.transform(content, shown)

    def _design(self, body: Body) -> JsonObject:
        design = self.config.design
        named = {"name": design.name, "version": design.version} if design.name else body.design or {}
        return {"name": f"p:{self.project_id}:{self.project_id}", "version": "1.0.0"} | without_nulls(named)


def _publish_control(document: Document) -> JsonObject:
    embargo = document.embargo
    return without_nulls(
        {
            "embargo": embargo and without_nulls({"enforced": True, "reason": embargo.reason, "until": embargo.until}),
            "publishSchedule": document.publish_at and {"date": document.publish_at},
            "unpublishSchedule": document.unpublish_at and {"date": document.unpublish_at},
            "lastScheduleError": document.schedule_error,
        }
    )
