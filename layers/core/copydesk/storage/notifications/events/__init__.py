"""Each project's log of publication events.

Events are numbered from 1 without gaps, and kept in pages. The tail item holds the page that is still open, and every
append is conditional on it. So whoever has read the tail can see each event up to its last id, and none beyond.
"""
