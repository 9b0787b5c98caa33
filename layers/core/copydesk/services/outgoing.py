"""One request to an address that a user chose: to public hosts only, and never for longer than it was given.

Webhooks and the fetching of media both go through here. It is `http.client` on a socket of our own, as the
higher-level clients resolve names themselves, heed proxy settings, and time each read, not the whole.
"""

import base64
import socket
import ssl
import threading
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from contextlib import closing, contextmanager, suppress
from functools import cache
from http.client import HTTP_PORT, HTTPS_PORT, HTTPConnection, HTTPException, HTTPResponse, HTTPSConnection
from urllib.parse import SplitResult, quote, unquote_to_bytes, urlsplit

from copydesk import settings
from copydesk.domain import addresses

_LEFT_AS_TYPED = "%/:?@!$&'()*+,;=[]"
_loading_certificates = threading.Lock()


class NotPublic(Exception):
    """The address is not one that requests go to, so trying again is pointless."""


class Unreachable(Exception):
    """There was no whole answer. The message is only the kind of failure, as the original's may quote the address."""


def post(url: str, body: bytes, headers: Mapping[str, str], seconds: float) -> int:
    """Returns the answer's status. Its body is not read."""
    with exchange("POST", url, headers, body, seconds=seconds) as response:
        return response.status


@contextmanager
def exchange(
    method: str,
    url: str,
    headers: Mapping[str, str],
    body: bytes | None = None,
    *,
    seconds: float,
    silence: float | None = None,
) -> Iterator[HTTPResponse]:
    """Gives the answer, whose body the caller may read. A redirect is not followed.

    The connection is cut after `seconds`, or once the host has said nothing for `silence` seconds.
    """
    deadline = time.monotonic() + seconds
    silence = min(silence or seconds, seconds)
    connected_by = time.monotonic() + silence
    parts = urlsplit(url)
    is_tls = parts.scheme == "https"
    host, port = _ascii_host(parts), parts.port or (HTTPS_PORT if is_tls else HTTP_PORT)
    target = quote((parts.path or "/") + (f"?{parts.query}" if parts.query else ""), safe=_LEFT_AS_TYPED)
    try:
        connection = HTTPSConnection(host, port, context=tls_context()) if is_tls else HTTPConnection(host, port)
        with _connect(_checked_addresses(host, connected_by), port, connected_by) as plain, _cut_off(plain, deadline):
            plain.settimeout(silence)
            # With a socket in place, the connection neither resolves nor connects.
            connection.sock = tls_context().wrap_socket(plain, server_hostname=host) if is_tls else plain
            with closing(connection):
                connection.request(method, target, body, {**headers, **_credentials(parts), "Connection": "close"})
                with connection.getresponse() as response:
                    yield response
    except (OSError, HTTPException, ValueError) as error:
        raise Unreachable("TimeoutError" if time.monotonic() >= deadline else type(error).__name__) from None


def resolve(host: str) -> list[str]:
    return list(dict.fromkeys(str(found[4][0]) for found in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)))


def tls_context() -> ssl.SSLContext:
    # Loading the certificates is slow enough that a batch's threads, each doing it, would miss their deadline.
    with _loading_certificates:
        return _verifying_context()


@cache
def _verifying_context() -> ssl.SSLContext:
    return ssl.create_default_context()


def _ascii_host(parts: SplitResult) -> str:
    try:
        return (parts.hostname or "").encode("idna").decode()
    except UnicodeError:
        raise NotPublic from None


def _checked_addresses(host: str, deadline: float) -> list[str]:
    found: Future[list[str]] = Future()

    def look_up() -> None:
        try:
            found.set_result(resolve(host))
        except OSError as error:
            found.set_exception(error)

    # A look-up takes no timeout, so a slow one is left behind.
    threading.Thread(target=look_up, daemon=True).start()
    candidates = found.result(_left(deadline))
    allow_loopback = settings.current().allow_loopback_webhooks
    if not candidates or not all(addresses.is_allowed(one, allow_loopback=allow_loopback) for one in candidates):
        raise NotPublic
    return candidates


def _connect(candidates: list[str], port: int, deadline: float) -> socket.socket:
    *others, last = candidates
    for address in others:
        with suppress(OSError):
            return socket.create_connection((address, port), _left(deadline) / 2)
    return socket.create_connection((last, port), _left(deadline))


@contextmanager
def _cut_off(connected: socket.socket, deadline: float) -> Iterator[None]:
    """Ends the connection at the deadline, which a receiver that drips bytes would keep a read timeout from doing."""
    # TLS takes the original's descriptor over.
    with connected.dup() as handle:

        def cut() -> None:
            with suppress(OSError):
                handle.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(_left(deadline), cut)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def _left(deadline: float) -> float:
    left = deadline - time.monotonic()
    if left <= 0:
        raise TimeoutError
    return left


def _credentials(parts: SplitResult) -> dict[str, str]:
    if parts.username is None:
        return {}
    pair = unquote_to_bytes(f"{parts.username}:{parts.password or ''}")
    return {"Authorization": f"Basic {base64.b64encode(pair).decode()}"}
