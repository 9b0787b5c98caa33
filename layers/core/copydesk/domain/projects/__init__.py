"""Projects: their configs, and what their tokens may do."""
