"""Views: each cuts a piece out of a version's bytes, read as text, as XML or as a list of segments."""
