"""The parts of a project config that Copydesk uses. Any other key is the project's own, and is left alone.

A stored config must always parse. So a key that an earlier release left alone has the type `Any`.
"""

from functools import cached_property
from typing import Annotated, Any

from pydantic import AliasChoices, BeforeValidator, ConfigDict, Field, model_validator

from copydesk.domain import limits
from copydesk.domain.json_values import Json, JsonObject, without_nulls
from copydesk.domain.notifications.webhook_urls import WebhookUrl
from copydesk.domain.shapes import Shape


def _named(value: Json) -> Json:
    return {"name": value} if isinstance(value, str) else value


def _keyed_by_name(value: Json) -> Json:
    """Older configs hold directives and properties in an object, by name."""
    if isinstance(value, dict):
        return [{"name": name, **entry} if isinstance(entry, dict) else entry for name, entry in value.items()]
    return value


Handle = Annotated[str, Field(min_length=1, max_length=200)]


class Part(Shape):
    model_config = ConfigDict(extra="ignore")

    @model_validator(mode="before")
    @classmethod
    def _null_means_absent(cls, value: Json) -> Json:
        return without_nulls(value) if isinstance(value, dict) else value


class Named(Part):
    name: Handle


NameOrNamed = Annotated[Named, BeforeValidator(_named)]


class DataProvider(Part):
    items: list[Any] | None = None

    @cached_property
    def values(self) -> list[Json]:
        return [item.get("value") if isinstance(item, dict) else item for item in self.items or ()]

    @cached_property
    def allowed(self) -> set[tuple[bool, Json]]:
        """Each plain value, after whether it is a boolean: to Python, `true` is `1`."""
        return {(type(value) is bool, value) for value in self.values if not isinstance(value, dict | list)}


class FieldOptions(Part):
    required: bool = False
    min_length: int | None = None
    max_length: int | None = None
    min_value: float | None = None
    max_value: float | None = None
    data_provider: DataProvider | None = None
    allow_newlines: Any = None
    index: Any = False


class MetadataField(Part):
    handle: Handle
    type: str
    config: FieldOptions = Field(default_factory=FieldOptions)


class IncludeService(Part):
    handle: Handle = Field(validation_alias=AliasChoices("handle", "name"))
    params_schema: list[MetadataField] | None = None


class Language(Part):
    locale: Handle


class Languages(Part):
    available: list[Language] = []
    default_language: Language | None = None


class EventConditions(Part):
    content_types: list[str] | None = None
    metadata_properties: Any = None


class WebhookEvent(Named):
    conditions: EventConditions = Field(default_factory=EventConditions)
    change_filter: Any = None


class Webhook(Part):
    handle: Handle
    url: WebhookUrl
    secret: Any = Field(default=None, repr=False)
    active: bool = True
    events: list[Annotated[WebhookEvent, BeforeValidator(_named)]] = []


class Webhooks(Part):
    active: bool = True
    configurations: list[Webhook] = []


class ProjectSettings(Part):
    languages: Languages = Field(default_factory=Languages)
    include_services: list[IncludeService] = []
    allow_custom_ids_below: int = Field(default=0, ge=0, le=limits.CUSTOM_IDS_BELOW)
    webhooks: Webhooks = Field(default_factory=Webhooks)
    homepage_document_id: Any = None


class StyleOption(Part):
    value: Any = None


class StyleProperty(Named):
    type: str
    value: Any = None
    css_property: Any = None
    options: list[StyleOption] = []


class DesignSettings(Part):
    name: str | None = None
    version: str | None = None
    component_properties: Annotated[list[StyleProperty], BeforeValidator(_keyed_by_name)] = []


class Directive(Named):
    type: str = ""
    optional: bool = False
    plain_text: bool = False
    tag_allowlist: list[str] | None = None
    tag_denylist: list[str] = []
    min_length: int | None = None
    max_length: int | None = None
    allowed_children: list[str] | None = None
    properties: list[str] = []
    service: str | None = None
    services: list[Any] = []
    default_params: Any = None


class Component(Named):
    html: str = ""
    directives: Annotated[list[Directive], BeforeValidator(_keyed_by_name)] = []
    allowed_parents: list[str] | None = None
    properties: list[str] = []


class PublishControl(Part):
    embargo: Any = True
    publish_schedule: Any = True
    unpublish_schedule: Any = True


class ContentType(Part):
    handle: Handle
    document_type: Handle = "article"
    metadata: list[MetadataField] = []
    components: list[NameOrNamed] | None = None
    default_content: list[Any] = []
    default_metadata: JsonObject = {}
    display_title_pattern: str | None = None
    publication_index: Any = None
    publish_control: PublishControl = Field(default_factory=PublishControl)


class ConfigSchema(Part):
    settings: ProjectSettings = Field(default_factory=ProjectSettings)
    design_settings: DesignSettings = Field(default_factory=DesignSettings)
    components: list[Component] = []
    content_types: list[ContentType]
    brands: Any = None
