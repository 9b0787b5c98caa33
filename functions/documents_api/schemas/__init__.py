"""What the documents API sends, by subject."""
