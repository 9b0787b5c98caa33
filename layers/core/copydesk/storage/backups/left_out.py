"""What a backup leaves out. Every other item under `<project>#` and object under `<prefix>/<project>/` is in it."""

# Notes on work under way in one stack: they guard against messages that another stack will never get.
KINDS = frozenset({"drop", "event-receipt", "file-receipt", "rehearsal", "restore", "shared-event-receipt", "suspect"})

# Input that has not been imported yet, and what can be made again.
PREFIXES = frozenset({"batches", "renditions", "sitemaps", "uploads"})
