import gzip
import json
from urllib.parse import quote

import pytest

from copydesk.domain.files import limits
from copydesk.storage.files import local_copies, objects
from support.files import UNKNOWN, Files

TEI = b'<TEI xmlns="urn:tei"><title n="2">Tides</title></TEI>'
LOG = {"_ordered_segments": ["anchor up", "sails set"], "_anchors": [{"identifier": "a"}, {"identifier": "b"}]}


@pytest.fixture(autouse=True)
def no_copies():
    yield
    local_copies.clear()


def views_of(files, data, external_id="doc"):
    return f"/view/versions/{files.add(data, external_id)['versionId']}"


def refusal(files, url, status):
    return files.call("GET", url, status).json()["message"]


def test_text_views(files):
    view = views_of(files, b"fog\nhail\nsun")
    for path, text in {"chars/2/5": "g\nha", "lines/1/2": "hail\nsun\n", "range/0/1/1/2": "og\nhai"}.items():
        answer = files.call("GET", f"{view}/text/{path}")
        assert (answer.text, answer.headers["content-type"]) == (text, "text/plain; charset=utf-8")
        assert "Accept-Encoding" in answer.headers["vary"]
    packed = files.call("GET", f"{view}/text/chars/0/2", headers={"Accept-Encoding": "gzip"})
    assert (packed.headers["content-encoding"], gzip.decompress(packed.content)) == ("gzip", b"fog")
    assert "the last line is 2" in refusal(files, f"{view}/text/lines/0/{2**32}", 404)
    assert "after the end" in refusal(files, f"{view}/text/chars/99/full", 400)
    assert "not a position" in refusal(files, f"{view}/text/chars/-1/2", 400)
    assert files.status(f"{view}/poetry/lines/0/1") == files.status(f"/view/versions/{UNKNOWN}/text/lines/0/1") == 404


def test_xml_and_segment_views(files):
    xml, segments = views_of(files, TEI), views_of(files, json.dumps(LOG).encode(), "log")
    assert files.get(f"{xml}/xml/xpath/t/%2F%2Ft:title[@n+=+1%2B1]") == ['<title n="2">Tides</title>']
    assert files.get(f"{segments}/segments/index/0/7/1/4") == ["up", "sails"]
    assert files.get(f"{segments}/segments/anchor/b,1,b,3")["segments"]["_ordered_segments"] == ["ail"]
    assert "not well-formed XML" in refusal(files, f"{segments}/xml/xpath/%2F*", 400)
    assert "JSON" in refusal(files, f"{xml}/segments/index/0/0", 400)
    assert "the last segment is 1" in refusal(files, f"{segments}/segments/index/0/2", 404)


def test_what_is_past_a_limit_is_refused(files, monkeypatch):
    view = views_of(files, b"<a>" + b"<b/>" * 2000 + b"</a>")
    monkeypatch.setattr(limits, "PARSED_VIEW_SECONDS", 0.3)
    endless = quote("//*[//*[//*[//*[@x]]]]", safe="")
    assert "was stopped" in refusal(files, f"{view}/xml/xpath/{endless}", 400)
    monkeypatch.setattr(limits, "PARSED_VIEW_BYTES", 100)
    monkeypatch.setattr(limits, "TEXT_VIEW_BYTES", 100)
    for path in ("xml/xpath/a", "segments/index/0/0", "text/lines/0/0"):
        assert "files of up to 100 bytes" in refusal(files, f"{view}/{path}", 413)


def test_a_version_is_fetched_once_but_served_only_while_the_caller_may_read_it(files, world, monkeypatch):
    version = files.add(b"fog\nhail")["versionId"]
    url = f"/view/versions/{version}/text/lines/1/1"
    assert files.call("GET", url).text == "hail\n"
    monkeypatch.delattr(objects, "open_stream")
    assert files.call("GET", url).text == "hail\n"
    assert Files(world.project("other")).status(url) == 404
    files.call("DELETE", f"/rest/versions/{version}", 204)
    assert files.status(url) == 404
