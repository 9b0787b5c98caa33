"""Undoing a job in this process, and reading all that an undo must put back."""

from support.live import API

_ABOUT_VERSIONS = {"version", "revisionId"}


def start_undo(project, job_id, **options):
    return project.request("POST", f"{API}/import/jobs/{job_id}/undo", json=options)


def undo(project, job_id, **options):
    answer = start_undo(project, job_id, **options)
    assert answer.status_code == 200, answer.text
    project.world.drain()
    return project.status(answer.json()["id"])


def reads_of(project):
    """By external id: the draft, the publication, and where the document's path leads."""
    reads = {}
    for listed in project.read("/documents")["results"]:
        draft, publication = project.draft(listed["documentId"]), project.publication(listed["documentId"])
        draft["systemdata"] = {key: value for key, value in draft["systemdata"].items() if key not in _ABOUT_VERSIONS}
        path = publication and publication["metadata"].get("routing", {}).get("path")
        reads[listed["externalId"]] = (draft, publication, path and project.read(f"/routing/resolve?path={path}"))
    return reads
