"""Backing a project up, restoring it, and checking it. The command line runs these; no function does."""
