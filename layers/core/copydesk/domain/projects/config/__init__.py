"""A project's config: its shape, the rules that it sets, and what changes between two of them."""
