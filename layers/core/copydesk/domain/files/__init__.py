"""Files: a document has at most one of each type, and a file keeps every version of its bytes."""
