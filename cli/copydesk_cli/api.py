"""The HTTP connection of the commands that speak to the API."""

import ipaddress
from pathlib import Path
from typing import Any, Self

import httpx

from copydesk_cli.errors import CliError
from copydesk_cli.local.folder import DEFAULT_FOLDER, DataFolder

DOCUMENTS = "/api/2026-11"
# The gateway gives up after 29 seconds.
TIMEOUT = httpx.Timeout(60, connect=10)


class Unreachable(CliError):
    """No answer came. The request may or may not have taken effect."""


class Refused(CliError):
    """The API answered with an error."""

    def __init__(self, response: httpx.Response) -> None:
        super().__init__(f"The API answered {response.status_code}: {_reason(response)}")
        self.response = response


class Api:
    """Safe to share between threads. `http` is the plain client, with the base URL and the token."""

    def __init__(self, url: str, token: str) -> None:
        self.url = url.strip().rstrip("/")
        token = token.strip()
        if not (token.isascii() and token.isprintable()):
            raise CliError("The token has invalid characters: copy it again")
        self.http = httpx.Client(
            base_url=self.url,
            headers={"Authorization": f"Bearer {token}"},
            timeout=TIMEOUT,
            # A proxy from the environment can't reach this machine's loopback.
            trust_env=not is_loopback(self.url),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.http.close()

    def request(self, method: str, path: str, **arguments: Any) -> httpx.Response:
        """Takes httpx's arguments. Raises `Refused` for a status of 400 or more, and `Unreachable`."""
        try:
            response = self.http.request(method, path, **arguments)
        except httpx.RequestError as error:
            raise Unreachable(f"Can't reach {self.url}: {str(error) or type(error).__name__}") from error
        if response.is_error:
            raise Refused(response)
        return response

    def json(self, method: str, path: str, **arguments: Any) -> Any:
        response = self.request(method, path, **arguments)
        try:
            return response.json()
        except ValueError as error:
            raise CliError(f"{self.url} answered {response.status_code} without JSON: is it Copydesk's API?") from error


def connect(url: str | None, token: str | None, data: Path | None = None) -> Api:
    """Takes the options, or their variables, and fills in what is missing from the local stack's connection file."""
    if url and token:
        return Api(url, token)
    folder = DataFolder(data or DEFAULT_FOLDER)
    local = folder.read_connection()
    if url:
        # The local stack's token goes to no other address.
        if local is None or url.rstrip("/").replace("//localhost:", "//127.0.0.1:") != local["url"]:
            raise CliError(f"No token for {url}: give --token or set COPYDESK_TOKEN")
    elif local is None:
        raise CliError(
            f"No local stack is running on {folder.path}: start `copydesk serve`, or give --url or set COPYDESK_URL"
        )
    return Api(local["url"], token or local["token"])


def is_loopback(url: str) -> bool:
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL as error:
        raise CliError(f"{url} is not an address: {error}") from error
    if address.scheme not in ("http", "https") or not address.host:
        raise CliError(f"{url} is not an address: it must start with https:// or http://")
    try:
        return ipaddress.ip_address(address.host).is_loopback
    except ValueError:
        return address.host == "localhost"


def _reason(response: httpx.Response) -> str:
    try:
        body = response.json()
    except ValueError:
        return response.text.strip()[:200] or response.reason_phrase
    if not isinstance(body, dict):
        return response.reason_phrase
    details = body.get("error_details")
    if isinstance(details, dict) and details:
        return "; ".join(str(text) if name == "message" else f"{name}: {text}" for name, text in details.items())
    return str(body.get("message") or body.get("error") or response.reason_phrase)
