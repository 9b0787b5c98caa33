"""What is indexed, and what a search can ask. docs/reference/search.md describes both for users."""
