"""Serving views of a version."""
