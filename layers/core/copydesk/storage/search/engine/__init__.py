"""All that speaks to Tantivy. It knows folders of files, and nothing of AWS."""
