"""Requests that clients written for Livingdocs make, and ones that could exhaust a function."""

import gzip

from copydesk.domain import limits
from support.builders import entry
from support.live import API
from support.stream import Stream


def test_homepage_lists_only_the_document_that_the_config_names(project):
    home, other = (project.imported(entry(name, publish=True)) for name in "ab")

    def listed(query):
        results = project.read(f"/documents/latestPublications?{query}")["results"]
        return {one["systemdata"]["documentId"] for one in results}

    assert listed("homepage=true") == set()
    project.configure(lambda config: config["settings"].update(homepageDocumentId=home))
    assert listed("homepage=true") == {home}
    assert listed(f"homepage=true&id={other}") == listed("homepage=true&contentTypes=page") == set()
    assert listed("homepage=false") == {home, other}


def test_events_can_be_asked_for_by_channel(project, world):
    stream = Stream(world)
    document = project.imported(entry(publish=True))
    stream.notify()
    assert [event["documentId"] for event in project.read("/publicationEvents/web")["results"]] == [document]
    assert project.read("/publicationEvents/web?after=1")["results"] == []


def test_too_many_values_are_refused_but_punctuation_in_a_text_is_none(project):
    bomb = gzip.compress(b'{"systemName":"a","documents":[%b0]}' % (b"[[]]," * 6_000_000), 1)
    answer = project.request("POST", f"{API}/import/documents", content=bomb)
    assert (answer.status_code, "arrays and objects" in answer.text) == (413, True)
    assert project.start_import([entry(metadata={"description": '"' + "[" * (limits.JSON_ARRAYS_AND_OBJECTS + 1)})])
