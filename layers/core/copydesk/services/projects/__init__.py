"""Projects, their configs and their tokens."""
