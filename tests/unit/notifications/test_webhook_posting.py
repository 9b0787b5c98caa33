"""The address guard and the deadline. Names are resolved by a stand-in, and only this file's servers are reached."""

import datetime
import socket
import ssl
import threading
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from copydesk import settings
from copydesk.domain.addresses import is_allowed
from copydesk.services import outgoing
from support.receiver import Receiver

OK = b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n"
PUBLIC = ["93.184.216.34", "2606:2800:220:1::1"]
LOOPBACK = ["127.0.0.1", "127.9.9.9", "::1"]
NOT_PUBLIC = [
    *("0.0.0.0", "10.0.0.1", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1", "198.18.0.1", "192.0.0.9"),
    *("192.0.2.1", "192.88.99.1", "224.0.0.1", "240.0.0.1", "255.255.255.255"),
    *("::", "fe80::1", "fe80::1%eth0", "fec0::1", "fd00::1", "ff0e::1", "2001:db8::1", "3fff::1"),
    *("::ffff:127.0.0.1", "::ffff:10.0.0.1", "::ffff:93.184.216.34", "::10.0.0.1", "::ffff:0:10.0.0.1"),
    *("64:ff9b::a00:1", "64:ff9b:1::a00:1", "2002:a00:1::", "2001:0:a00:1::"),
]


@pytest.fixture
def names(monkeypatch):
    """The resolver's answers, on a stack that allows loopback."""
    answers = {"hook.test": ["127.0.0.1"]}
    monkeypatch.setattr(outgoing, "resolve", lambda host: answers[host])
    monkeypatch.setattr(settings, "_current", settings.Settings("table", allow_loopback_webhooks=True))
    return answers


@pytest.fixture
def dialled(names, monkeypatch):
    """Where a deployed stack would have connected to. Nothing is connected to."""
    addresses = []

    def refuse(address, _timeout):
        addresses.append(address)
        raise ConnectionRefusedError

    monkeypatch.setattr(socket, "create_connection", refuse)
    monkeypatch.setattr(settings, "_current", settings.Settings("table"))
    return addresses


@contextmanager
def serving(answer):
    """Hands one connection to `answer`, and gives the port."""

    def serve():
        with suppress(OSError), listener.accept()[0] as connection:
            answer(connection)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield listener.getsockname()[1]


def read_request(connection):
    request = b""
    while not request.endswith(b"{}") and (more := connection.recv(4096)):
        request += more
    return request


def post(url, seconds=5):
    return outgoing.post(url, b"{}", {}, seconds)


@pytest.mark.parametrize("address", PUBLIC + LOOPBACK + NOT_PUBLIC)
def test_only_public_addresses_are_allowed_and_loopback_by_a_setting(address):
    assert is_allowed(address, allow_loopback=False) == (address in PUBLIC)
    assert is_allowed(address, allow_loopback=True) == (address not in NOT_PUBLIC)


@pytest.mark.parametrize("answer", [["10.0.0.1"], ["127.0.0.1"], [PUBLIC[0], "10.0.0.1"], []])
def test_a_name_with_any_address_that_is_not_public_is_never_dialled(names, dialled, answer):
    names["hook.test"] = answer
    with pytest.raises(outgoing.NotPublic):
        post("https://hook.test/")
    assert dialled == []


def test_each_checked_address_is_dialled_and_never_the_name(names, dialled):
    names["xn--bcher-kva.test"] = PUBLIC
    with pytest.raises(outgoing.Unreachable, match=r"^ConnectionRefusedError$"):
        post("https://Bücher.test/")
    assert dialled == [(address, 443) for address in PUBLIC]


def test_the_request_has_the_host_path_and_credentials_of_its_address(names, monkeypatch):
    with Receiver() as receiver, Receiver() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        port = urlsplit(receiver.url).port
        assert post(f"http://ann:p%40ss@hook.test:{port}/ü/a%2Fb?x=é&y#part") == 200
    (delivery,) = receiver.deliveries
    assert delivery.path == "/%C3%BC/a%2Fb?x=%C3%A9&y"
    assert delivery.headers["Host"] == f"hook.test:{port}"
    assert delivery.headers["Authorization"] == "Basic YW5uOnBAc3M="
    assert proxy.deliveries == []


def test_a_redirect_is_not_followed(names):
    def redirect(connection):
        read_request(connection)
        connection.sendall(f"HTTP/1.1 307 Moved\r\nLocation: {elsewhere.url}\r\n\r\n".encode())

    with Receiver() as elsewhere, serving(redirect) as port:
        assert post(f"http://hook.test:{port}/") == 307
    assert elsewhere.deliveries == []


def test_a_dripping_receiver_is_cut_off(names):
    def drip(connection):
        for byte in b" " * 100 + OK:
            connection.send(bytes([byte]))
            time.sleep(0.05)

    with serving(drip) as port, pytest.raises(outgoing.Unreachable, match="TimeoutError"):
        post(f"http://hook.test:{port}/", seconds=0.2)


def test_a_slow_look_up_is_left_behind(dialled, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(outgoing, "resolve", lambda _host: released.wait(10) and PUBLIC)
    with pytest.raises(outgoing.Unreachable, match="TimeoutError"):
        post("http://hook.test/", seconds=0.05)
    released.set()
    assert dialled == []


def self_signed(name, path):
    key, subject = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string(f"CN={name}")
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.DNSName(name)]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(private + certificate.public_bytes(pem))
    return path


def test_tls_names_and_verifies_the_host(names, monkeypatch, tmp_path):
    certificate = self_signed("hook.test", tmp_path / "hook.pem")
    server, asked_for = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    server.load_cert_chain(certificate)
    server.sni_callback = lambda _socket, name, _context: asked_for.append(name)

    def answer(connection):
        with server.wrap_socket(connection, server_side=True) as secured:
            read_request(secured)
            secured.sendall(OK)

    with serving(answer) as port, pytest.raises(outgoing.Unreachable, match="SSLCertVerificationError"):
        post(f"https://hook.test:{port}/")

    trusting = ssl.create_default_context(cafile=certificate)
    monkeypatch.setattr(outgoing, "tls_context", lambda: trusting)
    with serving(answer) as port:
        assert post(f"https://hook.test:{port}/") == 200

    names["other.test"] = ["127.0.0.1"]
    with serving(answer) as port, pytest.raises(outgoing.Unreachable, match="SSLCertVerificationError"):
        post(f"https://other.test:{port}/")
    assert asked_for == ["hook.test", "hook.test", "other.test"]
