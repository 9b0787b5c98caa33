"""The search index: Tantivy segments in S3. docs/internals/search.md explains how the parts work together."""
