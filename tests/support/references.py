"""Entries that refer to each other by external id."""

from support.builders import entry, paragraph


def referring(external_id, *targets, **fields):
    links = "".join(f'<a href="/old" data-li-document-external-ref="{target}">{target}</a>' for target in targets)
    return entry(external_id, content=[paragraph(links)], **fields)


def ring(size):
    return [referring(f"n{number}", f"n{(number + 1) % size}", publish=True) for number in range(size)]


def targets_of(project, document_id):
    return [int(one["id"]) for one in project.draft(document_id)["references"] if one["type"] == "document"]


def assert_ring_holds(project, size):
    ids = [project.read(f"/documents?externalId=n{number}")["results"][0]["documentId"] for number in range(size)]
    assert [targets_of(project, one) for one in ids] == [[one] for one in [*ids[1:], ids[0]]]
    kinds = [item["kind"]["S"] for item in project.world.items().values()]
    assert (kinds.count("document"), kinds.count("reserved-id")) == (size, 0)
