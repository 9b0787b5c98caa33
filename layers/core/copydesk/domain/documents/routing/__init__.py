"""Where a document is on a website: its path, the paths that it had, and what a path leads to."""
