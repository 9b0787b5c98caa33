"""Names are resolved by a stand-in, and only this file's host is reached."""

import gzip
import io
import socket

import pytest

from copydesk import clock, settings
from copydesk.domain.errors import Invalid, TooLarge
from copydesk.domain.media import limits
from copydesk.domain.media.kinds import Kind
from copydesk.services import outgoing
from copydesk.services.media.fetching import fetch
from support.media import Host


@pytest.fixture
def pauses(monkeypatch):
    made = []
    monkeypatch.setattr(clock, "sleep", made.append)
    return made


@pytest.fixture
def host(monkeypatch, pauses):
    names = {"photos.test": ["127.0.0.1"], "inner.test": ["10.0.0.1"]}
    monkeypatch.setattr(outgoing, "resolve", lambda name: names[name])
    monkeypatch.setattr(settings, "_current", settings.Settings("table", allow_loopback_webhooks=True))
    connect = socket.create_connection
    with Host() as running:

        def connect_to_the_host_only(address, timeout):
            assert address == ("127.0.0.1", running.port)
            return connect(address, timeout)

        monkeypatch.setattr(socket, "create_connection", connect_to_the_host_only)
        yield running


def get(host, answer, path="/a"):
    host.answers["/a"] = answer
    file = io.BytesIO()
    fetch(f"http://photos.test:{host.port}{path}", Kind.IMAGE, file)
    return file.getvalue()


def redirect(location):
    return 302, {"Location": location}, b""


def never_answer(handler):
    handler.server.host.closing.wait()


def drip(handler):
    handler.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
    while not handler.server.host.closing.wait(0.01):
        handler.wfile.write(b"x")


def test_five_redirects_are_followed_and_no_more(host):
    host.answers |= {f"/{n}": redirect(f"/{n + 1}") for n in range(5)} | {"/5": b"bytes"}
    assert get(host, redirect("/1")) == b"bytes"
    with pytest.raises(Invalid, match="redirects more than 5 times"):
        get(host, redirect("/0"))


def test_spaces_and_accents_in_an_address_are_encoded(host):
    host.answers["/caf%C3%A9%201.jpg"] = b"bytes"
    assert get(host, None, "/café 1.jpg") == get(host, redirect("/café 1.jpg".encode().decode("latin-1"))) == b"bytes"


def test_a_busy_host_is_asked_again_when_it_says(host, pauses):
    assert get(host, [(429, {"Retry-After": "7"}, b""), (503, {}, b"junk"), b"bytes"]) == b"bytes"
    assert pauses == [7, 2]


def test_a_second_try_starts_the_file_afresh(host):
    assert get(host, [(200, {"Content-Length": 100}, b"the first half"), b"whole"]) == b"whole"


def test_a_gzipped_answer_is_unpacked(host):
    assert get(host, (200, {"Content-Encoding": "gzip"}, gzip.compress(b"bytes"))) == b"bytes"


@pytest.mark.parametrize(
    ("answer", "cause", "requests"),
    [
        ((404, {}, b""), r"answered 404 \(Not Found\)$", 1),
        ((500, {}, b""), "answered 500 .* tried 3 times", 3),
        ((200, {"Content-Length": 100}, b"short"), "cut off", 3),
        ((200, {"Content-Encoding": "gzip"}, gzip.compress(b"bytes")[:-5]), "cut off", 3),
        (redirect("http://inner.test/secret"), "redirects to a host that is not public", 1),
        (redirect("ftp://photos.test/a"), "not an http or https address", 1),
        ((302, {}, b""), "not an http or https address", 1),
    ],
)
def test_a_failure_names_its_cause(host, answer, cause, requests):
    with pytest.raises(Invalid, match=cause):
        get(host, answer)
    assert len(host.asked) == requests


@pytest.mark.parametrize(
    ("answer", "limit", "cause"),
    [(never_answer, "SILENCE_SECONDS", "sent nothing"), (drip, "IMAGE_FETCH_SECONDS", "took more than")],
)
def test_a_silent_or_endless_host_is_given_up_on(host, monkeypatch, answer, limit, cause):
    monkeypatch.setattr(limits, limit, 0.2)
    with pytest.raises(Invalid, match=cause):
        get(host, answer)


def test_a_file_over_the_limit_is_refused_whether_or_not_it_says_so(host, monkeypatch):
    monkeypatch.setattr(limits, "IMAGE_BYTES", 100)
    for answer in (bytes(101), (200, {"Content-Encoding": "gzip"}, gzip.compress(bytes(101)))):
        with pytest.raises(TooLarge, match="the limit for images is 100 bytes"):
            get(host, answer)


def test_a_deployed_stack_does_not_fetch_from_its_own_machine(host, monkeypatch):
    monkeypatch.setattr(settings, "_current", settings.Settings("table"))
    with pytest.raises(Invalid, match="not public"):
        get(host, b"bytes")
    assert not host.asked
