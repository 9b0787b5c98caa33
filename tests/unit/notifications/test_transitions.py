from dataclasses import replace

import pytest

from copydesk.domain.documents.document import Actor, Document, Embargo, Publication
from copydesk.domain.notifications.transitions import transition

NOW = "2030-01-01T00:00:00.000Z"
ACTOR = Actor("token", "t")
FILES_ONLY = Document("daily", 7, "uuid", "a", NOW, NOW, ACTOR)


def at(version, body=1, published=None, **head):
    publication = Publication(published, body, NOW) if published else None
    return replace(FILES_ONLY, version=version, body_version=body, publication=publication, **head)


@pytest.mark.parametrize(
    ("before", "after", "events", "publication_event"),
    [
        (None, at(1), "create", None),
        (FILES_ONLY, at(1), "create", None),
        (None, at(1, published=1), "create publish", ("publish", 7_000_001)),
        (at(1), at(2, body=2), "update", None),
        (at(1), at(2, embargo=Embargo()), "update", None),
        (at(1), at(2, published=2), "publish", ("publish", 7_000_002)),
        (at(1, published=1), at(2, body=2, published=1), "update", None),
        (at(1, published=1), at(2, body=2, published=2), "update publish", ("update", 7_000_002)),
        (at(1, published=1), at(2), "unpublish", ("unpublish", 7_000_001)),
        (at(1), at(1, external_id="b"), "update", None),
        (at(1, published=1), at(1, published=1, external_id="b"), "update publish", ("update", 7_000_001)),
        (at(1), None, "delete", None),
        (at(1, published=1), None, "unpublish delete", ("unpublish", 7_000_001)),
    ],
)
def test_what_a_write_means(before, after, events, publication_event):
    change = transition(before, after, ACTOR)
    assert change.events == tuple(f"document.{name}" for name in events.split())
    assert (change.occurrence and (change.occurrence.event_type, change.occurrence.publication_id)) == publication_event


@pytest.mark.parametrize(("before", "after"), [(None, FILES_ONLY), (FILES_ONLY, None), (at(1), at(1, stamp=2))])
def test_a_write_that_makes_no_version_means_nothing(before, after):
    assert transition(before, after, ACTOR) is None


def test_a_document_that_takes_a_deleted_ones_id_is_no_repeat():
    assert transition(None, at(1), ACTOR).key != transition(None, at(1, uuid="another"), ACTOR).key
