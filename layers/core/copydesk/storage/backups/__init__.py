"""A whole project as it is stored: copying it out, checking it and writing it back."""
