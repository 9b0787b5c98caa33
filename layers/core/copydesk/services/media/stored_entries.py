"""Making entries for assets that the library has already. Each entry of a request succeeds or fails alone."""

from dataclasses import replace
from http import HTTPStatus

from copydesk import clock
from copydesk.domain.content.metadata import check_locale, check_required
from copydesk.domain.errors import Conflict, Invalid, Malformed, shorten, within
from copydesk.domain.json_values import Json, JsonObject, check_text, expect, expect_keys
from copydesk.domain.media.entries import MediaEntry, check_size
from copydesk.domain.media.requests import StoredEntry
from copydesk.domain.media.types import MediaType, media_types
from copydesk.domain.projects.config.rules import Config
from copydesk.services.media.received import new_media_id
from copydesk.services.media.sharing import SharedAssets
from copydesk.services.projects.tokens import Caller
from copydesk.storage import transactions
from copydesk.storage.media import entries


def create(caller: Caller, given: Json) -> JsonObject:
    """The entry's result, as the answer lists it."""
    try:
        check_text(given, "entry")
        entry = _store(caller, StoredEntry.parse(given, root="entry"))
    except Conflict as error:
        return _failure(given, HTTPStatus.CONFLICT, "UniqueIdViolation", error)
    except Invalid as error:
        return _failure(given, HTTPStatus.BAD_REQUEST, "ValidationError", error)
    return {"ok": True, "status": HTTPStatus.OK, "id": entry.id, "record": entry.as_json(clock.now())}


def _store(caller: Caller, given: StoredEntry) -> MediaEntry:
    project, config = caller.project.name, caller.project.config
    with within("mediaType"):
        media_type = media_types(config).named(given.media_type)
    metadata = _checked_metadata(given.metadata or {}, media_type, config)
    with within("translations"):
        translations = _checked_translations(given.translations or [], media_type, config)
    media_id, now = given.id or new_media_id(), clock.now()
    tries = clock.Tries("store this entry")
    while tries.another():
        if tries.is_retry:
            _check_is_free(project, media_id, given)
        shared = SharedAssets(project, media_id, [given.asset.key])
        with within("asset"):
            asset = given.asset.among(shared.by_key, media_type.type)
        entry = replace(
            MediaEntry(project, media_id, media_type.handle, asset, now, now, caller.actor),
            system_name=given.system_name,
            external_id=given.external_id,
            translations=translations,
        ).with_metadata(metadata, media_type)
        if transactions.try_commit(*entries.create(entry), *shared.writes(entry)):
            return entry


def _checked_metadata(given: JsonObject, media_type: MediaType, config: Config) -> JsonObject:
    try:
        metadata = media_types(config).check_metadata(media_type, given)
        check_required(metadata, media_type.fields)
    except Malformed as error:
        errors = [{"metadataProperty": name, "message": cause} for name, cause in error.causes.items()]
        raise Invalid(f"Invalid metadata: {error}", errors=errors) from None
    return metadata


def _checked_translations(translations: list[Json], media_type: MediaType, config: Config) -> list[JsonObject]:
    checked: JsonObject = {}
    for index, given in enumerate(translations):
        with within(index):
            translation = expect_keys(given, required=("locale",), optional=("metadata", "asset"))
            if "asset" in translation:
                raise Malformed({"asset": "A translation can't have an asset of its own: make an entry for it"})
            with within("locale"):
                locale = check_locale(translation["locale"], config)
                if locale in checked:
                    raise Invalid(f'"{shorten(locale)}" is translated twice')
            with within("metadata"):
                metadata = expect(translation.get("metadata", {}), dict)
                checked[locale] = media_types(config).check_metadata(media_type, metadata)
    return [{"locale": locale, "metadata": metadata} for locale, metadata in check_size(checked).items()]


def _check_is_free(project: str, media_id: str, given: StoredEntry) -> None:
    if entries.get_many(project, [media_id]):
        raise Conflict(f'An entry with the id "{media_id}" exists already')
    if (
        given.system_name
        and given.external_id
        and entries.by_external_ids(project, given.system_name, [given.external_id])
    ):
        raise Conflict("An entry with this systemName and externalId exists already")


def _failure(given: Json, status: HTTPStatus, name: str, error: Conflict | Invalid) -> JsonObject:
    keys = (key for key in ("id", "externalId") if isinstance(given, dict) and type(given.get(key)) in {str, int})
    correlation = next((f"{key}: {shorten(str(given[key]))}" for key in keys), "")
    details = {"message": str(error), **error.details}
    return {"ok": False, "correlation": correlation, "status": status, "error": name, "error_details": details}
