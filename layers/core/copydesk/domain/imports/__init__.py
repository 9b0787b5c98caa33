"""Import entries, what they do to documents, and their logs."""
