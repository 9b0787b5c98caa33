import sys

import pytest

from copydesk.domain.errors import Malformed
from copydesk.http.errors import MethodNotAllowed, UnknownRoute
from copydesk.http.route_index import RouteIndex

MODULE = """
from copydesk.http.routes import Routes
routes = Routes("/<version>", None)
for method, path in {routes}:
    routes.add(method, path, responses={{}})(lambda request: None)
"""
ROUTES = {
    "wide_routes": [("GET", "/<name+>/contents"), ("DELETE", "/<name+>")],
    "narrow_routes": [("GET", "/<id>"), ("GET", "/search")],
}


@pytest.fixture
def index(tmp_path, monkeypatch):
    (tmp_path / "sample_api").mkdir()
    for name, routes in ROUTES.items():
        (tmp_path / "sample_api" / f"{name}.py").write_text(MODULE.format(routes=routes))
    monkeypatch.syspath_prepend(tmp_path)
    made = RouteIndex("sample_api", {"version": ["v1"]})
    made.file.write_text(made.render())
    for name in ROUTES:
        del sys.modules[f"sample_api.{name}"]
    yield made
    del sys.modules["sample_api"]
    for name in ROUTES:
        sys.modules.pop(f"sample_api.{name}", None)


@pytest.mark.parametrize(
    ("method", "path", "pattern", "params"),
    [
        ("GET", "/v1/search/", "/<version>/search", {}),
        ("GET", "/v1/a%2Fb%20%E2%82%AC", "/<version>/<id>", {"id": "a/b €"}),
        ("GET", "/v1/a/contents/b/contents", "/<version>/<name+>/contents", {"name": "a/contents/b"}),
        ("DELETE", "/v1/search", "/<version>/<name+>", {"name": "search"}),
    ],
)
def test_the_most_specific_route_for_the_method_is_found(index, method, path, pattern, params):
    route, found = index.find(method, path)
    assert (route.path, found) == (pattern, {"version": "v1", **params})


def test_only_the_module_that_serves_a_request_is_imported(index):
    index.find("GET", "/v1/7")
    assert [name for name in ROUTES if f"sample_api.{name}" in sys.modules] == ["narrow_routes"]


def test_a_refusal_says_what_is_wrong(index):
    with pytest.raises(UnknownRoute):
        index.find("GET", "/v2/7")
    with pytest.raises(MethodNotAllowed, match="DELETE, GET"):
        index.find("PUT", "/v1/7")
    with pytest.raises(Malformed):
        index.find("GET", "/v1/%FF")
