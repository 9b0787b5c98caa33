"""Keeps the search index up to date. All of one project's messages in a batch make one commit."""

import json
from typing import Any

from copydesk import cold_start
from copydesk.domain.search.work import Work, by_project
from copydesk.services.search import indexing, requests
from copydesk.telemetry import logger


def handle(event: dict[str, Any], _context: Any) -> dict[str, Any]:
    cold_start.end()
    received = [(record, Work.parse(json.loads(record["body"]))) for record in event["Records"]]
    failed = []
    for work in by_project(work for _, work in received):
        try:
            indexing.work_on(work)
        except Exception:  # noqa: BLE001
            logger.exception("indexing failed", project=work.project)
            failed += [record for record, one in received if one.project == work.project]
    requests.retry_soon({one["receiptHandle"]: int(one["attributes"]["ApproximateReceiveCount"]) for one in failed})
    return {"batchItemFailures": [{"itemIdentifier": record["messageId"]} for record in failed]}
