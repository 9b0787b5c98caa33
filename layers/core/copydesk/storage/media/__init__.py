"""The media library's items and objects."""
