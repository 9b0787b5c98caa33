"""What a token may do."""

import re
from collections.abc import Iterable
from enum import StrEnum

PROJECT_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,62}")


class Scope(StrEnum):
    READ = "public-api:read"
    DRAFTS_READ = "public-api:drafts:read"
    WRITE = "public-api:write"
    CONFIG_READ = "public-api:config:read"
    CONFIG_WRITE = "public-api:config:write"


def granted_by(scopes: Iterable[str]) -> frozenset[Scope]:
    granted = frozenset(map(Scope, scopes))
    return granted | {Scope.READ, Scope.DRAFTS_READ} if Scope.WRITE in granted else granted
