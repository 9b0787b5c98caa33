import gzip
import json
from typing import Any

from copydesk_cli.api import DOCUMENTS
from copydesk_cli.demo.tour import Tour, article

TITLE = "Import by copying a file to S3"

KEY = "default/documents/archive/1999.jsonl.gz"


def run(tour: Tour) -> None:
    s3, bucket = tour.stack.client("s3"), tour.stack.drop_bucket
    lines = [
        json.dumps(article("1999/03/18", "The lighthouse is sold", "For one pound.", flags={"autoPublish": True})),
        '{"id": "1999/03/19", "title": "A line that was cut',
        json.dumps(article("1999/03/20", "Spring tide", "The quay is under water.")),
    ]

    tour.step(f"Copy a file of three articles, one of them broken, to incoming/{KEY}")
    s3.put_object(Bucket=bucket, Key=f"incoming/{KEY}", Body=gzip.compress("\n".join(lines).encode()))

    def written_result() -> Any:
        try:
            return json.load(s3.get_object(Bucket=bucket, Key=f"results/{KEY}.json")["Body"])
        except s3.exceptions.NoSuchKey:
            return None

    result = tour.wait_for(written_result)
    counts = {state: count for state, count in result["overview"]["details"].items() if count}
    tour.show(f"results/{KEY}.json: " + ", ".join(f"{count} {state}" for state, count in counts.items()))
    tour.expect((result["state"], counts), ("success", {"imported": 1, "published": 1, "failed": 1}))

    tour.step("Ask what failed")
    status = tour.api.json(
        "GET", f"{DOCUMENTS}/import/documents/status", params={"id": result["id"], "state": "failed"}
    )
    for log in status["logs"]:
        tour.show(log["reason"])
    tour.expect([log["line"] for log in status["logs"]], [2])
