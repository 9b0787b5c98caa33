"""The media library: adding entries, reading and changing them, and serving their assets."""
