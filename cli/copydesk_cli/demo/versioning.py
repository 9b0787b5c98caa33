from typing import Any

from copydesk_cli.demo.tour import Tour

TITLE = "Keep a file's versions"


def run(tour: Tour) -> None:
    drafts_by_sha: dict[str, int] = {}

    def upload(draft: int, *, expected: int, **flags: bool) -> Any:
        response = tour.api.request(
            "POST",
            "/task/import/documents/letter/text",
            params={"allowNewDocument": True, **flags},
            files={"contents": ("letter.txt", f"Draft {draft} of a letter".encode())},
        )
        tour.expect(response.status_code, expected)
        drafts_by_sha[response.json()["contentsSha"]] = draft
        return response.json()["fileId"]

    def versions(file_id: str, *, expected: str) -> str:
        versions = tour.api.json("GET", f"/rest/files/{file_id}/versions")["items"]
        drafts = "-".join(str(drafts_by_sha[version["contentsSha"]]) for version in reversed(versions))
        tour.expect(drafts, expected)
        return drafts

    tour.step("Upload four drafts of a letter")
    for draft in (1, 2, 3, 4):
        file_id = upload(draft, expected=201)
    tour.show(f"the file's versions are drafts {versions(file_id, expected='1-2-3-4')}")

    tour.step("Upload draft 2 again")
    upload(2, expected=200)
    tour.show(f"nothing is stored twice: the versions are still {versions(file_id, expected='1-2-3-4')}")

    tour.step("Go back to draft 2, by uploading it with asLatestVersion=true")
    upload(2, expected=201, asLatestVersion=True)
    tour.show(f"the versions are now {versions(file_id, expected='1-2-3-4-2')}")

    tour.step("Download the latest version")
    text = tour.api.request("GET", "/task/find/letter/file/contents", params={"type": "text"}).text
    tour.expect(text, "Draft 2 of a letter")
    tour.show(f'"{text}"')

    tour.step("Read only characters 13 to 18 of that version")
    version = tour.api.json("GET", f"/rest/files/{file_id}/versions")["items"][0]
    piece = tour.api.request("GET", f"/view/versions/{version['id']}/text/chars/13/18").text
    tour.expect(piece, "letter")
    tour.show(f'"{piece}"')
