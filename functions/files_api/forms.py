"""Reading multipart/form-data."""

import binascii
from dataclasses import dataclass, field

from copydesk.domain.errors import Invalid
from copydesk.http.requests import Request
from files_api.dispositions import filename_in

MULTIPART = "multipart/form-data"
_MOST_PARTS = 100


@dataclass(frozen=True)
class Part:
    data: bytes
    content_type: str
    filename: str | None


@dataclass
class _Collector:
    """Takes the parser's callbacks."""

    parts: list[tuple[dict[bytes, bytes], bytearray]] = field(default_factory=list)
    header_name: bytes = b""
    header_value: bytes = b""
    is_complete: bool = False

    def begin_part(self) -> None:
        if len(self.parts) == _MOST_PARTS:
            raise Invalid(f"The multipart body has more than {_MOST_PARTS} parts")
        self.parts.append(({}, bytearray()))

    def add_to_header_name(self, data: bytes, start: int, end: int) -> None:
        self.header_name += data[start:end]

    def add_to_header_value(self, data: bytes, start: int, end: int) -> None:
        self.header_value += data[start:end]

    def end_header(self) -> None:
        self.parts[-1][0][self.header_name.lower()] = self.header_value
        self.header_name = self.header_value = b""

    def add_data(self, data: bytes, start: int, end: int) -> None:
        self.parts[-1][1].extend(data[start:end])

    def end(self) -> None:
        self.is_complete = True


def read_form(request: Request, *names: str) -> dict[str, Part]:
    """Those of the named parts that the body has. Powertools' reader would cut a file short at the boundary's text."""
    from python_multipart.multipart import parse_options_header

    request.expect_media(MULTIPART)
    if not request.raw_body:
        return {}
    _, options = parse_options_header(request.header("Content-Type").encode("utf-8", "replace"))
    form: dict[str, Part] = {}
    for headers, data in _split(request.body, options.get(b"boundary")):
        _, disposition = parse_options_header(headers.get(b"content-disposition"))
        name = _text(disposition.get(b"name", b""))
        if name in form:
            raise Invalid(f"The multipart body has more than one part named {name}: send one at a time")
        if name in names:
            filename = filename_in(_text(headers[b"content-disposition"]))
            form[name] = Part(_decoded(data, headers), _text(headers.get(b"content-type", b"")), filename)
    return form


def _split(body: bytes, boundary: bytes | None) -> list[tuple[dict[bytes, bytes], bytearray]]:
    from python_multipart.exceptions import FormParserError
    from python_multipart.multipart import MultipartParser

    if not boundary:
        raise Invalid(f"The Content-Type must be {MULTIPART} with a boundary")
    if body.count(b"\r\n--%b--" % boundary) > 1:
        raise Invalid("The multipart body ends twice, as a part holds its boundary: choose another boundary")
    collector = _Collector()
    try:
        parser = MultipartParser(
            boundary,
            {
                "on_part_begin": collector.begin_part,
                "on_header_field": collector.add_to_header_name,
                "on_header_value": collector.add_to_header_value,
                "on_header_end": collector.end_header,
                "on_part_data": collector.add_data,
                "on_end": collector.end,
            },
        )
        parser.write(body)
        parser.finalize()
    except FormParserError as error:
        raise Invalid(f"The multipart body is malformed: {error}") from None
    if not collector.is_complete:
        raise Invalid("The multipart body is cut off: its closing boundary is missing")
    return collector.parts


def _decoded(data: bytearray, headers: dict[bytes, bytes]) -> bytes:
    """Clients built on mail libraries encode a part for transfer."""
    encoding = headers.get(b"content-transfer-encoding", b"").strip().lower()
    if encoding == b"quoted-printable":
        return binascii.a2b_qp(data)
    if encoding != b"base64":
        return bytes(data)
    try:
        return binascii.a2b_base64(data.translate(None, b" \t\r\n"), strict_mode=True)
    except binascii.Error:
        raise Invalid("A part says that it is base64, and is not") from None


def _text(value: bytes) -> str:
    """A part's headers declare no charset. Most clients send UTF-8, and older ones Windows' Latin-1."""
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value.decode("cp1252", "replace")
