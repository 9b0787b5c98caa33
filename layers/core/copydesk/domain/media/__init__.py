"""The media library: images, videos and other files, with their metadata."""
