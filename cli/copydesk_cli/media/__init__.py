"""Putting files into the media library, from this machine or by their addresses."""
