"""Undoing an import: a job of its own, whose entries come from the import's logs."""
