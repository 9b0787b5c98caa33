"""The lists of the documents API: publications, drafts, revisions and events."""
