"""Which state each entry ends in, and what that does to its document."""

import pytest

from copydesk.services import scheduler
from copydesk.services.imports import planning
from copydesk.storage import aws, queues
from support.builders import command, entry, paragraph, retraction

SET_TITLE = command("setTitle", value="Edited")


def states(status):
    return [log["state"] for log in status["logs"]]


def flagged(checksum="2", **flags):
    return entry(checksum=checksum, title="Newer", flags=flags)


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ([entry(), entry(), entry(checksum="2")], ["imported", "skipped", "updated"]),
        ([entry(publish=True), entry(publish=True), flagged(autoPublish=True)], ["published", "skipped", "published"]),
        ([entry(), entry(publish=True)], ["imported", "published"]),
        ([entry(publish=True), retraction(), retraction(checksum="3")], ["published", "unpublished", "skipped"]),
        ([entry(publish=True), retraction(checksum="1")], ["published", "unpublished"]),
        ([entry(publish=True), retraction(), entry(publish=True)], ["published", "unpublished", "skipped"]),
        (
            [entry(publish=True), retraction(checksum="2"), flagged(autoPublish=True)],
            ["published", "unpublished", "published"],
        ),
        ([retraction(), flagged(unpublish=True), flagged(unpublish=True)], ["failed", "unpublished", "skipped"]),
        ([flagged(autoPublish=True, unpublish=True)], ["failed"]),
        ([flagged("1", neverOverwrite=True), flagged(neverOverwrite=True)], ["imported", "skipped"]),
        ([entry(), flagged(onlyOverwriteUntouched=True)], ["imported", "updated"]),
        ([entry(), entry(checksum="2", contentType="page")], ["imported", "failed"]),
        ([entry(7, 1), entry("7", "1")], ["imported", "skipped"]),
    ],
)
def test_entries_for_one_document_end_as_the_table_says_and_a_dry_run_agrees(project, entries, expected):
    assert states(project.run_import(entries, dryRun=True)) == expected
    assert not [key for key in project.world.items() if "#doc#" in key[0] or key[1] == "identity"]
    assert states(project.run_import(entries)) == expected


def test_a_log_has_the_fields_that_clients_read(project, time):
    good, skipped, bad = project.run_import([entry(), entry(), entry("b", metadata={"priority": 10})])["logs"]

    systemdata = project.draft(good["document_id"])["systemdata"]
    assert good == {
        "id": 1,
        "state": "imported",
        "created": True,
        "system_name": "test",
        "external_id": "a",
        "checksum": "1",
        "document_id": systemdata["documentId"],
        "project_id": systemdata["projectId"],
        "channel_id": systemdata["channelId"],
        "revision_id": systemdata["revisionId"],
        "version": 1,
        "created_at": time.now,
        "updated_at": time.now,
    }
    assert (skipped["document_id"], skipped["reason"]) == (good["document_id"], "The checksum is unchanged")
    assert (bad["external_id"], bad["title"]) == ("b", "A title")
    assert bad["reason"] == "Invalid metadata: metadata.priority: 10 is above maxValue 9"


def test_an_update_replaces_the_parts_it_carries_and_leaves_the_publication(project):
    french = [{"locale": "fr", "metadata": {"description": "un"}}]
    first = entry(publish=True, content=[paragraph("One")], metadata={"title": "t", "priority": 1}, translations=french)
    document_id = project.imported(first)
    published = project.publication(document_id)

    project.imported(entry(checksum="2", title="  Two ", metadata={"priority": 2}))

    draft, routing = project.draft(document_id), published["metadata"]["routing"]
    assert (draft["systemdata"]["title"], draft["metadata"]) == ("Two", {"priority": 2, "routing": routing})
    assert (draft["content"], draft["translations"]) == (published["content"], french)
    assert project.publication(document_id) == published


def test_made_up_ids_stay_while_the_content_does(project):
    document_id = project.imported(entry(content=[paragraph("One")]))
    before = project.draft(document_id)["content"]
    project.imported(entry(checksum="2", content=[paragraph("One")]))
    assert project.draft(document_id)["content"] == before
    project.imported(entry(checksum="3", content=[paragraph("Two")]))
    assert project.draft(document_id)["content"][0]["id"] != before[0]["id"]


def test_one_external_id_in_two_systems_is_two_documents(project):
    logs = [project.run_import([entry()], system)["logs"][0] for system in ("wire", "archive", "wire")]
    assert [log["state"] for log in logs] == ["imported", "imported", "skipped"]
    assert logs[0]["document_id"] == logs[2]["document_id"] != logs[1]["document_id"]


def test_the_older_request_shape_still_works(project):
    livingdoc = {
        "content": [{"identifier": "living-times.subtitle"}],
        "design": {"name": "living-times", "version": "0.1"},
    }
    document_id = project.imported(entry(publish=True, livingdoc=livingdoc, publicationDate="1790-01-08"))
    publication = project.publication(document_id)
    assert publication["content"][0]["component"] == "subtitle"
    assert publication["systemdata"]["firstPublicationDate"] == "1790-01-08T00:00:00.000Z"
    assert publication["systemdata"]["lastPublicationDate"] == "1790-01-08T00:00:00.000Z"


def test_a_later_publication_keeps_the_first_date_and_the_override(project, time):
    dates = {"firstPublicationDate": "1999-03-18 17:27", "visiblePublicationDateOverride": "2000-01-01T01:00+01:00"}
    document_id = project.imported(entry(publish=True, publishControl=dates))
    time.advance(60)
    project.imported(entry(checksum="2", publish=True))
    systemdata = project.publication(document_id)["systemdata"]
    assert systemdata["firstPublicationDate"] == systemdata["significantPublicationDate"] == "1999-03-18T17:27:00.000Z"
    assert systemdata["visiblePublicationDate"] == "2000-01-01T00:00:00.000Z"
    assert systemdata["lastPublicationDate"] == time.now


def test_only_overwrite_untouched_sees_changes_to_the_body_since_the_last_import(project):
    document_id = project.imported(entry())
    project.edit(document_id, command("publish"))
    assert states(project.run_import([flagged(onlyOverwriteUntouched=True)])) == ["updated"]
    project.edit(document_id, SET_TITLE)
    careful = [flagged("3", onlyOverwriteUntouched=True), flagged("4"), flagged("5", onlyOverwriteUntouched=True)]
    assert states(project.run_import(careful)) == ["skipped", "updated", "updated"]


def test_the_same_checksum_does_not_publish_someones_edit(project):
    project.edit(project.imported(entry()), SET_TITLE)
    assert states(project.run_import([entry(publish=True)])) == ["skipped"]


def test_an_embargo_holds_against_auto_publish(project):
    document_id = project.imported(entry())
    project.edit(document_id, command("setEmbargo"))
    same, changed = project.run_import([entry(publish=True), flagged(autoPublish=True)])["logs"]
    assert (same["state"], changed["state"]) == ("skipped", "updated")
    assert "embargo" in same["reason"]
    assert "embargo" in changed["reason"]
    assert project.draft(document_id)["systemdata"]["title"] == "Newer"
    assert project.publication(document_id) is None


def test_required_metadata_holds_back_publishing_only(project):
    published, draft = project.run_import([entry(contentType="page", publish=True), entry(contentType="page")])["logs"]
    assert published["reason"] == "Invalid metadata: metadata.title: Missing required property: title"
    assert draft["state"] == "imported"


def test_a_log_warns_of_removed_markup_and_ignored_fields(project):
    (log,) = project.run_import([entry(content=[paragraph("a<script>x()</script>b")], legacyId=4)])["logs"]
    assert log["warnings"] == [
        "legacyId: Not a field of an entry, so it was ignored",
        'content.0.content.text: Markup that is unsafe or not allowed here was removed: "<script>x()</script>"',
    ]
    assert project.draft(log["document_id"])["content"][0]["content"] == {"text": "ab"}


@pytest.mark.parametrize("dry_run", [False, True])
def test_custom_ids_are_taken_once_and_only_below_the_setting(project, dry_run):
    assert "allowCustomIdsBelow" in project.run_import([entry(documentId=5)])["logs"][0]["reason"]
    project.configure(lambda config: config["settings"].update(allowCustomIdsBelow=1000))

    entries = [entry("a", documentId=5), entry("b", documentId=5), entry("c", documentId=1000), entry("d")]
    a, b, c, d = project.run_import(entries, dryRun=dry_run)["logs"]

    winner, loser = sorted((a, b), key=lambda log: log["state"], reverse=True)
    assert (winner["document_id"], loser["reason"]) == (5, "documentId: The id 5 is taken")
    assert c["state"] == "failed"
    assert "document_id" not in d if dry_run else d["document_id"] >= 1000


FAULTY = [
    (None, "Invalid entry: entry: Invalid type: expected object"),
    ({"id": "x", "checksum": "1", "contentType": "article"}, "Invalid entry: title: Missing required property: title"),
    (entry(" "), "Invalid entry: id: Must not be blank"),
    (entry("é" * 257), "Invalid entry: id: Longer than 512 bytes"),
    (entry(True), "Invalid entry: id: Invalid type: expected string"),
    (entry(title="cut \ud83d"), "Invalid entry: title: Holds half of a surrogate pair"),
    (entry("\ud83d"), "Invalid entry: id: Holds half of a surrogate pair"),
    (entry(flags={"neveroverwrite": True}), "Invalid entry: flags.neveroverwrite: Additional properties not allowed"),
    (entry(publicationDate="03/04/2020"), 'Invalid entry: publicationDate: "03/04/2020" is ambiguous'),
    (entry(contentType="recipe"), 'contentType: Content type "recipe" does not exist'),
    (entry(design={"name": "other"}), 'design.name: "other" is not the project\'s design'),
    (entry(metadata=[]), "Invalid metadata: metadata: Invalid type: expected object"),
    (entry(metadata={"nope": 1}), 'Invalid metadata: metadata.nope: Metadata property "nope" does not exist'),
    (entry(translations=[{"locale": "it"}]), 'Invalid metadata: translations.0.locale: "it" is not one of'),
    (entry(content=[paragraph(5)]), "Invalid content: content.0.content.text: Invalid type: expected string"),
    (
        entry(content=[paragraph("".join(f'<a data-li-document-ref="{n}">x</a>' for n in range(30_000)))]),
        "The document is too large: with its references",
    ),
    (entry(content=[paragraph("x" * 4_000_000)]), "The document is too large"),
]


def test_each_faulty_entry_fails_alone_and_names_its_cause(project):
    status = project.run_import([entry("first"), *(faulty for faulty, _ in FAULTY), entry("last")])

    first, *failed, last = status["logs"]
    assert (status["state"], first["state"], last["state"]) == ("success", "imported", "imported")
    assert [log["reason"][: len(reason)] for log, (_, reason) in zip(failed, FAULTY, strict=True)] == [
        reason for _, reason in FAULTY
    ]
    assert sum(sort_key == "head" for _, sort_key in project.world.items()) == 2


@pytest.mark.parametrize("rule", ["parse_entry", "apply_entry"])
def test_a_bug_in_a_rule_fails_only_the_entry_that_meets_it(project, monkeypatch, rule):
    sound = getattr(planning, rule)
    monkeypatch.setattr(planning, rule, lambda given, *rest: 1 / 0 if "Odd" in str(given) else sound(given, *rest))
    status = project.run_import([entry(), entry(checksum="2", title="Odd"), entry(checksum="3")])
    assert (status["state"], states(status)) == ("success", ["imported", "failed", "updated"])
    assert "ZeroDivisionError" in status["logs"][1]["reason"]


def test_a_retraction_cancels_a_publish_schedule(project, time):
    document_id = project.imported(entry())
    project.edit(document_id, command("addPublishSchedule", date=time.after(3600)))
    assert states(project.run_import([retraction()])) == ["unpublished"]
    assert project.draft(document_id)["systemdata"]["publishControl"] == {}


def test_a_retraction_without_content_leaves_editors_work_protected(project):
    document_id = project.imported(entry(publish=True))
    project.edit(document_id, command("insertComponent", componentName="paragraph"))
    status = project.run_import([flagged(unpublish=True), flagged("3", onlyOverwriteUntouched=True)])
    assert states(status) == ["unpublished", "skipped"]


def test_a_retraction_with_dates_makes_a_document_that_was_once_public(project):
    dates = {"firstPublicationDate": "1999-01-01"}
    status = project.run_import([entry(flags={"unpublish": True}, publishControl=dates), entry(publish=True)])
    assert states(status) == ["unpublished", "skipped"]
    assert project.draft(status["logs"][0]["document_id"])["systemdata"]["lastPublicationDate"].startswith("1999")


def test_only_the_entry_that_makes_a_document_is_logged_as_created(project):
    entries = [entry(publish=True), entry(checksum="2", publish=True), entry(checksum="2")]
    for dry_run in (True, False):
        assert [log.get("created") for log in project.run_import(entries, dryRun=dry_run)["logs"]] == [True, None, None]


@pytest.mark.parametrize(
    "fault",
    [
        {"metadata": {"nope": 1}},
        {"content": [{"component": "gone"}]},
        {"contentType": "recipe"},
        {"design": {"name": "other"}},
        {"title": " "},
        {"publishControl": {"lastPublicationDate": "yesterday"}},
        {"content": [paragraph("x" * 6_000_000)]},
    ],
)
def test_a_retraction_goes_ahead_whatever_is_wrong_with_its_body(project, fault):
    document_id = project.imported(entry(publish=True))
    faulty = flagged(unpublish=True) | fault
    retracted, unknown = project.run_import([faulty, faulty | {"id": "unknown"}])["logs"]
    assert (retracted["state"], unknown["state"], project.publication(document_id)) == ("unpublished", "failed", None)
    assert "body was not saved" in retracted["warnings"][0]
    assert project.draft(document_id)["systemdata"].items() >= {"title": "A title", "checksum": "1"}.items()


def test_a_retraction_that_changes_no_read_still_stops_a_replay(project, time):
    held = entry(publish=True, publishControl={"embargo": {"until": time.after(60)}})
    first, second = project.run_import([held, retraction()])["logs"]
    time.advance(61)
    assert (second["state"], second["version"]) == ("skipped", first["version"])
    assert states(project.run_import([held])) == ["skipped"]


def test_entries_that_publish_and_retract_never_publish_when_they_come_again(project):
    feed = [entry(publish=True), flagged(unpublish=True), flagged("3", autoPublish=True), retraction()]
    assert states(project.run_import(feed)) == ["published", "unpublished"] * 2
    again = project.run_import(feed)
    assert (again["overview"]["details"]["published"], project.publication(again["logs"][0]["document_id"])) == (
        0,
        None,
    )


def test_an_entrys_schedule_is_fired_without_waiting_for_a_tick(project, world, time, monkeypatch):
    date, sent = time.after(10), []
    job = project.start_import([entry(publish=True, publishControl={"publishSchedule": {"date": date}})])
    with monkeypatch.context() as listening:
        listening.setattr(queues, "send", lambda url, messages: sent.extend(messages))
        world.drain()
    document_id = project.status(job)["logs"][0]["document_id"]
    assert (project.publication(document_id), [message.delay_seconds for message in sent]) == (None, [10])
    time.advance(10)
    scheduler.wake(sent[0].body)
    assert project.publication(document_id)["systemdata"]["firstPublicationDate"] == date


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        ({}, "published"),
        ({"touched": {"BOOL": True}}, "skipped"),
        ({"actor": {"S": "token:editor"}}, "skipped"),
        ({"publish_at": {"S": "2099-01-01T00:00:00.000Z"}}, "skipped"),
    ],
)
def test_a_head_of_format_1_keeps_editors_changes_protected(project, world, stored, expected):
    project.run_import([entry(publish=True), retraction()])
    (head,) = (item for (_, sort_key), item in world.items().items() if sort_key == "head")
    del head["retracted"]
    aws.dynamodb().put_item(TableName=world.settings.table, Item=head | {"touched": {"BOOL": False}} | stored)
    assert states(project.run_import([flagged(autoPublish=True, onlyOverwriteUntouched=True)])) == [expected]


def test_a_fault_in_an_entrys_own_fields_hides_none_in_its_body(project):
    related = {"$ref": "documents", "references": [{"externalId": "b"}]}
    faulty = entry(publicationDate="soon", metadata={"priority": 99, "related": related}, content=[paragraph(3)])
    (log,) = project.run_import([faulty])["logs"]
    places = ["publicationDate", "metadata.priority", "metadata.related", "content.0"]
    assert [place for place in places if place not in log["reason"]] == ["metadata.related"]
