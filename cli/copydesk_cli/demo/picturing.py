import io
from typing import Any

import httpx

from copydesk_cli.api import DOCUMENTS
from copydesk_cli.demo.tour import Tour, article

TITLE = "Keep and serve pictures"

_EXIF_ORIENTATION, _ON_ITS_SIDE = 0x0112, 6


def run(tour: Tour) -> None:
    from PIL import Image

    def get(url: str, **params: Any) -> httpx.Response:
        return httpx.get(url, params=params, trust_env=False, timeout=60)

    tour.step("Upload a photo that the camera stored on its side, as 1200 × 1800")
    photo, exif = io.BytesIO(), Image.Exif()
    exif[_EXIF_ORIENTATION] = _ON_ITS_SIDE
    Image.linear_gradient("L").resize((1200, 1800)).save(photo, "JPEG", exif=exif)
    names = {"systemName": "demo", "externalId": "ferry.jpg"}
    media = tour.api.json("POST", f"{DOCUMENTS}/mediaLibrary/upload", params=names, content=photo.getvalue())
    tour.expect((media["asset"]["width"], media["asset"]["height"]), (1800, 1200))
    tour.show("it is in the media library, and counts as 1800 × 1200")

    tour.step('Import an article that names the picture only as "ferry.jpg"')
    content = [{"component": "image", "content": {"image": {"externalId": "ferry.jpg"}}}]
    (log,) = tour.import_documents([article("ferry", "The new ferry", "", content=content)])
    draft = tour.api.json("GET", f"{DOCUMENTS}/documents/{log['document_id']}/latestDraft")
    url = draft["content"][0]["content"]["image"]["url"]
    tour.expect(url, media["asset"]["url"])
    tour.show("the article has the picture's address, size and type")

    tour.step("Fetch a smaller copy as a browser would, by adding ?w=600&format=webp")
    answer = get(url, w=600, format="webp")
    scaled = Image.open(io.BytesIO(answer.content))
    tour.expect((scaled.format, scaled.size), ("WEBP", (600, 400)))
    tour.show(f"a WebP of 600 × 400 and {len(answer.content):,} bytes")

    tour.step("Take the picture down, and fetch it again")
    tour.api.request(
        "PATCH", f"{DOCUMENTS}/mediaLibrary/{media['id']}", json={"patches": [{"operation": "revokeAsset"}]}
    )
    tour.expect([get(url).status_code, get(url, w=600, format="webp").status_code], [403, 403])
    tour.show("refused (403), both the original and the copy")
