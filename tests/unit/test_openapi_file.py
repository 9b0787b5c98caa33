import json

import schemathesis

from documents_api.reference_routes import OPENAPI_FILE
from scripts.openapi.document import render, routers


def test_the_file_is_current():
    is_current = OPENAPI_FILE.read_text(encoding="utf-8") == render()
    assert is_current, "The routes have changed: run `make openapi`"


def test_each_index_of_routes_is_current():
    stale = [router.index.file for router in routers() if router.index.file.read_text() != router.index.render()]
    assert not stale, "The routes have changed: run `make openapi`"


def test_the_file_is_valid_openapi_with_a_name_for_every_operation():
    document = json.loads(OPENAPI_FILE.read_bytes())
    schemathesis.openapi.from_dict(document).validate()
    operations = [operation for methods in document["paths"].values() for operation in methods.values()]
    assert all(operation["summary"] for operation in operations)
    assert len({operation["operationId"] for operation in operations}) == len(operations)
