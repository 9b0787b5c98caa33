"""Where this process finds its stack. Read from the environment on first use, never at import."""

import os
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Settings:
    table: str
    bucket: str = ""
    aws_endpoint: str | None = None
    region: str | None = None
    credentials: tuple[str, str] | None = field(default=None, repr=False)
    lanes: int = 8
    public_url: str = ""
    allow_loopback_webhooks: bool = False
    import_queue: str = ""
    media_queue: str = ""
    timer_queue: str = ""
    drop_bucket: str = ""
    drop_queue: str = ""
    webhook_queue: str = ""
    webhook_retry_queue: str = ""
    index_bucket: str = ""
    index_queue: str = ""
    search_function: str = ""


_current: Settings | None = None


def current() -> Settings:
    return _current or use(_from_environment())


def use(settings: Settings) -> Settings:
    """Points this process at a stack, for callers that don't run in Lambda."""
    global _current  # noqa: PLW0603
    _current = settings
    return settings


def _from_environment() -> Settings:
    def variable(name: str) -> str:
        return os.environ.get(f"COPYDESK_{name}", "")

    return Settings(
        table=os.environ["COPYDESK_TABLE"],
        bucket=variable("BUCKET"),
        aws_endpoint=variable("AWS_ENDPOINT") or None,
        lanes=int(variable("LANES") or Settings.lanes),
        public_url=variable("PUBLIC_URL").rstrip("/"),
        allow_loopback_webhooks=variable("ALLOW_LOOPBACK_WEBHOOKS") == "true",
        import_queue=variable("IMPORT_QUEUE"),
        media_queue=variable("MEDIA_QUEUE"),
        timer_queue=variable("TIMER_QUEUE"),
        drop_bucket=variable("DROP_BUCKET"),
        drop_queue=variable("DROP_QUEUE"),
        webhook_queue=variable("WEBHOOK_QUEUE"),
        webhook_retry_queue=variable("WEBHOOK_RETRY_QUEUE"),
        index_bucket=variable("INDEX_BUCKET"),
        index_queue=variable("INDEX_QUEUE"),
        search_function=variable("SEARCH_FUNCTION"),
    )
