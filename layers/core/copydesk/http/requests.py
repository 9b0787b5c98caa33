"""One HTTP request, read from API Gateway's event."""

import base64
import re
from functools import cached_property
from typing import Any
from urllib.parse import unquote

from copydesk import settings
from copydesk.domain.errors import Invalid, Malformed, Unauthorized, UnsupportedMedia, shorten
from copydesk.domain.json_values import Json, check_value_count, parse_json
from copydesk.http import bodies
from copydesk.services.projects.projects import Project
from copydesk.services.projects.tokens import Caller

_BRACKETED = re.compile(r"(\w+)\[(?:[0-9]*|([a-z]+))\]")


class Request:
    # The router sets these. A route without scopes has no caller.
    caller: Caller
    route: str | None = None
    is_origin_allowed = False

    def __init__(self, event: dict[str, Any]) -> None:
        self._event = event
        self.method: str = event["httpMethod"].upper()
        self.id: str = event.get("requestContext", {}).get("requestId", "")
        # Still percent-encoded.
        self.path = _route_path(event)
        # With any stage or base path.
        self.full_path: str = event.get("requestContext", {}).get("path") or event["path"]
        # Decoded, by the names in the route.
        self.params: dict[str, str] = {}
        self._headers = {name.lower(): value for name, value in (event.get("headers") or {}).items()}

    @property
    def project(self) -> Project:
        return self.caller.project

    def header(self, name: str) -> str:
        return str(self._headers.get(name.lower()) or "")

    @property
    def token(self) -> str:
        """TextRepo's client sends its key after `Basic`, as it is."""
        scheme, _, token = self.header("Authorization").strip().partition(" ")
        if scheme.lower() not in {"bearer", "basic"} or not token.strip():
            raise Unauthorized("The request has no access token: send the header 'Authorization: Bearer <token>'.")
        return token.strip()

    @cached_property
    def query(self) -> dict[str, list[str]]:
        single = {name: [value] for name, value in (self._event.get("queryStringParameters") or {}).items()}
        merged = single | (self._event.get("multiValueQueryStringParameters") or {})
        query: dict[str, list[str]] = {}
        for name, values in merged.items():
            query.setdefault(_plain_name(name), []).extend(value or "" for value in values or [""])
        return query

    @cached_property
    def raw_body(self) -> bytes:
        body: str = self._event.get("body") or ""
        return base64.b64decode(body) if self._event.get("isBase64Encoded") else body.encode("utf-8", "surrogatepass")

    @property
    def body(self) -> bytes:
        return bodies.inflate(self.raw_body, self.header("Content-Encoding"))

    @property
    def media_type(self) -> str:
        return self.header("Content-Type").partition(";")[0].strip().lower()

    def expect_media(self, media_type: str) -> None:
        """A request that declares no Content-Type gets the benefit of the doubt."""
        if self.media_type not in {"", media_type}:
            raise UnsupportedMedia(f'Content-Type "{shorten(self.media_type)}" is not supported: send {media_type}')

    def text(self) -> str:
        return bodies.decode(self.body, self.header("Content-Type"))

    def json(self) -> Json:
        try:
            text = self.text()
            check_value_count(text)
            return parse_json(text)
        except Invalid as error:
            raise UnreadableJson({"body": str(error)}) from None

    @property
    def accepts_gzip(self) -> bool:
        offers = (
            offer.replace(" ", "").partition(";q=") for offer in self.header("Accept-Encoding").lower().split(",")
        )
        return any(name == "gzip" and (not weight or weight.strip("0.")) for name, _, weight in offers)

    def has_cached(self, tag: str) -> bool:
        """Whether `If-None-Match` names this ETag, which is given without its quotes. A weak one counts."""
        tags = {one.strip().removeprefix("W/") for one in self.header("If-None-Match").split(",")}
        return not tags.isdisjoint({f'"{tag}"', "*"})

    @cached_property
    def base_url(self) -> str:
        """The address that the client used, with any stage or base path, and no final slash."""
        if settings.current().public_url:
            return settings.current().public_url
        context = self._event.get("requestContext", {})
        # Counting segments, as one path may be decoded where the other isn't.
        segments = self.full_path.rstrip("/").split("/")
        prefix = "/".join(segments[: len(segments) - self.path.rstrip("/").count("/")])
        host = self.header("Host") or context.get("domainName", "")
        return f"{self.header('X-Forwarded-Proto') or 'https'}://{host}{prefix}"


class UnreadableJson(Malformed):
    pass


def _plain_name(name: str) -> str:
    """JavaScript clients write a list as `id[0]=…` and an object as `id[gt]=…`. Ignoring those would drop a filter."""
    parts = _BRACKETED.fullmatch(name)
    return ".".join(filter(None, parts.groups())) if parts else name


def _route_path(event: dict[str, Any]) -> str:
    """The path without the base path that a custom domain puts before it."""
    path: str = event["path"]
    resource: str = event.get("resource") or path
    if "{" not in resource:
        return resource
    prefix, is_proxy, _ = resource.partition("{proxy+}")
    if not is_proxy or prefix == "/":
        return path
    rest = (event.get("pathParameters") or {}).get("proxy") or ""
    candidates = [path[start:] for start in range(min(len(path), 300)) if path.startswith(prefix, start)]
    matching = (one for one in candidates if prefix + rest in {one, unquote(one)})
    return next(matching, candidates[0] if candidates else path)
