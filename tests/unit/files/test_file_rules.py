import gzip
import io
import random
import tomllib
from contextlib import nullcontext
from dataclasses import replace
from uuid import UUID

import pytest
from hypothesis import given
from hypothesis import strategies as st

import copydesk
from copydesk.domain.errors import Conflict, Invalid, TooLarge
from copydesk.domain.files import limits
from copydesk.domain.files.id_lists import parse_id_list
from copydesk.domain.files.metadata import with_entry
from copydesk.domain.files.pages import Window
from copydesk.domain.files.records import File, next_version, number_in, version_number_in, version_uuid
from copydesk.domain.files.types import STARTER_TYPES, FileType
from copydesk.http.requests import Request
from copydesk.services.files.payloads import Payload, Source
from copydesk.storage.files.objects import ObjectChanged
from files_api.forms import read_form
from support.files import BOUNDARY, form, sha
from support.in_process import ROOT, gateway_event, template


def parts_of(arguments):
    return read_form(Request(gateway_event("POST", "/task/x", arguments["content"], arguments["headers"])), "contents")


@given(st.integers(0, 2**48 - 1), st.integers(1, 2**32 - 1), st.uuids(version=4))
def test_a_version_uuid_says_where_it_is(file_number, number, entropy):
    uuid = UUID(version_uuid(file_number, number, entropy))
    assert (number_in(uuid), version_number_in(uuid), uuid.version) == (file_number, number, 4)


def test_a_slow_clock_cannot_put_a_version_before_the_last():
    file = File("daily", 1, "file", 1, "document", 1, updated_at="2030-01-01T12:00:05.000Z")
    assert next_version(file, "sha", "2030-01-01T12:00:04.000Z", UUID(int=0)).created_at == file.updated_at


def test_type_ids_are_reused_only_when_they_run_out():
    assert STARTER_TYPES.without(5).free_id() == 6
    assert STARTER_TYPES.without(2).including(FileType(32767, "last", "a/b")).free_id() == 2


def test_a_project_has_a_most_types():
    full = replace(STARTER_TYPES, types=tuple(FileType(n, str(n), "a/b") for n in range(limits.TYPES)))
    assert full.including(FileType(1, "renamed", "a/b")).with_id(1).name == "renamed"
    with pytest.raises(Conflict, match="at most 500"):
        full.including(FileType(-1, "more", "a/b"))


def test_metadata_limits():
    full = dict.fromkeys(map(str, range(limits.METADATA_KEYS)), "")
    assert with_entry(full, "0", "changed")["0"] == "changed"
    with pytest.raises(TooLarge, match="1000 keys"):
        with_entry(full, "more", "")
    with pytest.raises(Invalid, match="512 bytes"):
        with_entry({}, "é" * 257, "")


def test_a_page_that_is_cut_short_says_so():
    window = Window(limit=50_000, offset=5)
    assert len(window.of(range(20_000))) == window.page([], 20_000)["page"]["limit"] == 10_000
    assert window.page([], 100)["page"]["limit"] == 50_000


def test_id_lists():
    assert parse_id_list(" a \r\nb\rc\u2028d\n\n \ne") == [" a ", "b", "c\u2028d", "e"]
    with pytest.raises(Invalid, match="line 3: Longer"):
        parse_id_list("a\n\n" + "x" * 513)
    with pytest.raises(TooLarge):
        parse_id_list("a\n" * 5001)


@given(st.lists(st.sampled_from([b"\r", b"\n", b"-", b"--", b"\xff", b"x--" + BOUNDARY.encode()])).map(b"".join))
def test_a_part_comes_out_as_it_went_in(data):
    assert parts_of(form(contents=data))["contents"].data == data


def test_a_part_sent_twice_is_refused():
    arguments = form(contents=b"one", contentz=b"two")
    with pytest.raises(Invalid, match="more than one part"):
        parts_of(arguments | {"content": arguments["content"].replace(b"contentz", b"contents")})


@pytest.mark.parametrize("data", [b"", b"\x1f", random.Random(1).randbytes(2_500_000)], ids=len)
def test_a_payload_is_the_same_plain_or_gzipped(data):
    half = len(data) // 2
    for sent in (data, gzip.compress(data[:half], 1) + gzip.compress(data[half:], 1)):
        payload = Payload.measure(Source.of(sent))
        assert (payload.sha, payload.size, payload.reopen().read()) == (sha(data), len(data), data)


def test_bytes_replaced_after_hashing_never_reach_their_end():
    states = iter([b"hashed", b"others"])
    payload = Payload.measure(Source(lambda: nullcontext((io.BytesIO(next(states)), 6))))
    with pytest.raises(ObjectChanged):
        payload.reopen().read(100)


def test_abandoned_uploads_expire():
    rules = template()["Resources"]["StoreBucket"]["Properties"]["LifecycleConfiguration"]["Rules"]
    assert [rule["ExpirationInDays"] for rule in rules if rule.get("Prefix") == "uploads/"] == [1]


def test_the_api_reports_the_packages_version():
    assert copydesk.__version__ == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
