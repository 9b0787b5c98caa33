"""Downloading the file at an address that a user gave. Whatever goes wrong is `Invalid`, with its cause."""

import gzip
import time
import zlib
from http import HTTPStatus
from http.client import HTTPResponse, IncompleteRead
from typing import IO
from urllib.parse import quote, urljoin

from copydesk import clock
from copydesk.domain.errors import Invalid
from copydesk.domain.media import limits
from copydesk.domain.media.jobs import check_url
from copydesk.domain.media.kinds import Kind
from copydesk.services import outgoing
from copydesk.services.media.received import copy_limited, too_large

_HEADERS = {"User-Agent": "Copydesk", "Accept": "*/*"}
_REDIRECTS = {301, 302, 303, 307, 308}
_PHRASES = {status.value: f" ({status.phrase})" for status in HTTPStatus}
_LONGEST_PAUSE_SECONDS = 10
_ASCII = "".join(map(chr, range(32, 127)))
# By the kind of failure that `outgoing` names. The others may pass, and are tried again.
_LASTING_FAILURES = {
    "gaierror": "The host's name was not found",
    "ConnectionRefusedError": "The host refused the connection",
    "SSLCertVerificationError": "The host's TLS certificate is not valid",
}


class _Passing(Invalid):
    """A failure that another try may not meet."""

    def __init__(self, message: str, asked_pause: str = "") -> None:
        super().__init__(message)
        self.pause = int(asked_pause) if asked_pause.isdecimal() and len(asked_pause) < 9 else 0


def fetch(url: str, kind: Kind, into: IO[bytes]) -> str:
    """Returns the Content-Type that the host declared. No message quotes the address, which may hold a secret."""
    seconds = limits.IMAGE_FETCH_SECONDS if kind is Kind.IMAGE else limits.FETCH_SECONDS
    download = _Download(kind, into, seconds)
    tries = 0
    while True:
        tries += 1
        try:
            return download.follow(url)
        except _Passing as error:
            pause = min(max(error.pause, tries), _LONGEST_PAUSE_SECONDS)
            if tries == limits.FETCH_TRIES or pause >= download.seconds_left:
                raise Invalid(f"{error}. It was tried {tries} times" if tries > 1 else str(error)) from None
            clock.sleep(pause)


class _Download:
    def __init__(self, kind: Kind, into: IO[bytes], seconds: float) -> None:
        self._kind, self._into, self._seconds = kind, into, seconds
        self._deadline = time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def follow(self, url: str) -> str:
        for redirects in range(limits.REDIRECTS + 1):
            try:
                with outgoing.exchange(
                    "GET", url, _HEADERS, seconds=self.seconds_left, silence=limits.SILENCE_SECONDS
                ) as response:
                    if response.status not in _REDIRECTS:
                        return self._save(response)
                    url = _next_address(url, response.headers.get("Location", ""))
            except outgoing.NotPublic:
                subject = "The address redirects" if redirects else "The address leads"
                raise Invalid(f"{subject} to a host that is not public, and Copydesk fetches only from those") from None
            except outgoing.Unreachable as error:
                raise self._failure(str(error)) from None
        raise Invalid(f"The address redirects more than {limits.REDIRECTS} times")

    def _save(self, response: HTTPResponse) -> str:
        if response.status != HTTPStatus.OK:
            message = f"The host answered {response.status}{_PHRASES.get(response.status, '')}"
            if response.status == HTTPStatus.TOO_MANY_REQUESTS or response.status >= 500:
                raise _Passing(message, response.headers.get("Retry-After", ""))
            raise Invalid(message)
        if (response.length or 0) > self._kind.most_bytes:
            raise too_large(self._kind)
        # An object in S3 that was stored gzipped comes that way, asked for or not.
        is_gzipped = response.headers.get("Content-Encoding", "").strip().lower() in {"gzip", "x-gzip"}
        try:
            copy_limited(gzip.GzipFile(fileobj=response) if is_gzipped else response, self._into, self._kind)
        except (EOFError, zlib.error):
            raise IncompleteRead(b"") from None
        # A body that is cut off just ends, with some of its declared length left over or with the time used up.
        if response.length or self.seconds_left <= 0:
            raise IncompleteRead(b"")
        return response.headers.get("Content-Type", "")

    def _failure(self, kind: str) -> Invalid:
        if self.seconds_left <= 0:
            return Invalid(f"The download timed out: it took more than {self._seconds} seconds")
        if kind == "TimeoutError":
            return Invalid(f"The download timed out: the host sent nothing for {limits.SILENCE_SECONDS} seconds")
        if kind in _LASTING_FAILURES:
            return Invalid(_LASTING_FAILURES[kind])
        return _Passing("The download was cut off" if kind == "IncompleteRead" else f"The connection failed ({kind})")


def _next_address(url: str, location: str) -> str:
    try:
        # Headers are read as Latin-1, which gives back the bytes that were sent.
        return check_url(urljoin(url, quote(location.encode("latin-1"), safe=_ASCII)) if location else "")
    except ValueError:
        raise Invalid("The address redirects to something that is not an http or https address") from None
