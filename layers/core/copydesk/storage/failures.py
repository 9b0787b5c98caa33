"""Telling an AWS call that may succeed later from one that won't."""

from copydesk.storage.aws import is_transient

__all__ = ["is_transient"]
