"""The shape of an import request, and of each of its entries."""

from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from copydesk.domain import limits
from copydesk.domain.documents.publishing import EmbargoReason, GivenDates
from copydesk.domain.documents.routing.assigning import FormerPaths
from copydesk.domain.errors import Invalid, Malformed, shorten
from copydesk.domain.json_values import Json, JsonObject, check_text, dump_json, without_nulls
from copydesk.domain.notifications.webhook_urls import WebhookUrl
from copydesk.domain.shapes import Checksum, ExternalId, RunLabel, Shape, SystemName, Time, Title, as_validator


def _check_context(context: JsonObject) -> JsonObject:
    check_text(context, "context")
    if (size := len(dump_json(context))) > limits.CONTEXT_BYTES:
        raise Invalid(f"Too large: {size} bytes, where the limit is {limits.CONTEXT_BYTES}")
    return context


class JobOptions(Shape):
    """A request without its entries."""

    model_config = ConfigDict(extra="ignore")
    CHECKS_ITS_OWN_TEXT: ClassVar[bool] = True

    system_name: SystemName
    run: RunLabel | None = Field(default=None, description="A label that groups jobs, to list or undo them together.")
    webhook: WebhookUrl | None = None
    context: Annotated[JsonObject, AfterValidator(as_validator(_check_context))] | None = None
    dry_run: bool = False

    @model_validator(mode="before")
    @classmethod
    def _refuse_misspelt_dry_run(cls, value: Json) -> Json:
        # Other unknown keys are harmless. Ignoring this one would write what was meant only to be checked.
        for key in value if isinstance(value, dict) else ():
            if key != "dryRun" and key.lower().replace("_", "").replace("-", "") == "dryrun":
                raise ValueError(f'"{key}" is spelt "dryRun"')
        return value


class ImportRequest(JobOptions):
    # Each entry is checked by the worker, so that a faulty one fails alone.
    documents: Annotated[list[Any], Field(max_length=limits.ENTRIES_PER_REQUEST)]


class Flags(Shape):
    auto_publish: bool | None = None
    unpublish: bool | None = None
    only_overwrite_untouched: bool | None = None
    never_overwrite: bool | None = None
    # A later entry of the same file or batch retracts this document.
    retracted_later: bool | None = None


class Schedule(Shape):
    date: Time


class GivenEmbargo(Shape):
    # As a draft's `publishControl` shows it.
    enforced: bool = True
    reason: EmbargoReason | None = None
    until: Time | None = None


class PublishControl(GivenDates):
    publish_schedule: Schedule | None = None
    unpublish_schedule: Schedule | None = None
    embargo: GivenEmbargo | None = None


class Design(Shape):
    model_config = ConfigDict(extra="ignore")

    name: Annotated[str, Field(max_length=200)]
    version: Annotated[str, Field(max_length=200)] | None = None


def _listed_by_locale(value: Json) -> Json:
    """`{"fr": {"metadata": …}}` as `[{"locale": "fr", "metadata": …}]`."""
    if isinstance(value, dict) and all(isinstance(translation, dict) for translation in value.values()):
        return [{"locale": locale, **translation} for locale, translation in value.items()]
    return value


def _digits_as_integer(value: Json) -> Json:
    return int(value) if isinstance(value, str) and value.isascii() and value.isdigit() else value


CustomId = Annotated[int, Field(ge=1, lt=limits.CUSTOM_IDS_BELOW), BeforeValidator(_digits_as_integer)]


class Entry(Shape):
    # Exports of other systems carry keys of their own. The log warns of each.
    model_config = ConfigDict(extra="allow")

    id: ExternalId
    checksum: Checksum
    title: Title | None = None
    content_type: str | None = None
    document_id: CustomId | None = None
    # Checked against the project's config, and only if the entry isn't skipped.
    content: Any = None
    metadata: Any = None
    translations: Annotated[Any, BeforeValidator(_listed_by_locale)] = None
    design: Design | None = None
    former_paths: FormerPaths | None = None
    publish_control: PublishControl = Field(default_factory=PublishControl)
    publication_date: Time | None = None
    flags: Flags = Field(default_factory=Flags)

    @model_validator(mode="before")
    @classmethod
    def _in_todays_shape(cls, value: Json) -> Json:
        if not isinstance(value, dict):
            return value
        entry = without_nulls(value)
        older = entry.pop("livingdoc", {})
        if not isinstance(older, dict):
            raise ValueError('"livingdoc" must be an object')
        return {key: older[key] for key in ("content", "design") if key in older} | entry

    @property
    def dates(self) -> GivenDates:
        if self.publication_date and not self.publish_control.last_publication_date:
            return self.publish_control.model_copy(update={"last_publication_date": self.publication_date})
        return self.publish_control

    @property
    def brings_body(self) -> bool:
        return any(part is not None for part in (self.title, self.content, self.metadata, self.translations))

    @property
    def warnings(self) -> list[str]:
        return [f"{shorten(key)}: Not a field of an entry, so it was ignored" for key in self.model_extra or ()]

    def require_whole(self) -> None:
        given = {"title": self.title, "contentType": self.content_type}
        if missing := [key for key, value in given.items() if value is None]:
            raise Malformed({key: f"Missing required property: {key}" for key in missing})


def parse_entry(value: Json) -> Entry:
    check_text(value, "entry")
    entry = Entry.parse(value, root="entry")
    if entry.flags.auto_publish and entry.flags.unpublish:
        raise Malformed({"flags": "autoPublish and unpublish can't both be set"})
    if not entry.flags.unpublish:
        entry.require_whole()
    return entry
