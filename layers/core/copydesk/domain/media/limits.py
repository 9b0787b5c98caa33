"""The limits of the media library. docs/reference/media.md lists them for users."""

IMAGE_BYTES = 100_000_000
# For videos and files. One waits on a function's disk, which holds 512 MiB.
ASSET_BYTES = 500_000_000
# A JPEG is decoded at a fraction of its size. The other formats take up to 12 bytes of memory for each pixel.
JPEG_PIXELS = 100_000_000
PIXELS = 50_000_000
# An animation with more frames, or with more than `PIXELS` in all of them, is scaled to a still.
FRAMES = 1000
SVG_DEPTH = 1000

# The widths that images are scaled to. With any width allowed, a caller could fill the bucket.
WIDTHS = (100, 200, 300, 400, 600, 800, 1000, 1200, 1600, 2000, 2400, 3200)
# How long a browser or a CDN may keep an asset, and so how long a revoked one can still show.
CACHE_SECONDS = 300
# How long a redirect to a video works. A player keeps coming back to it for more.
VIDEO_LINK_SECONDS = 3600

ITEMS_PER_JOB = 5000
ENTRIES_PER_REQUEST = 100
# Each may be a write, and all go into one transaction.
PATCHES_PER_REQUEST = 99
METADATA_BYTES = 32_000
FILENAME_BYTES = 1024
URL_CHARACTERS = 8192
ASSETS_PER_ENTRY = 1000
ENTRIES_PER_ASSET = 100
NOTE_CHARACTERS = 200

REDIRECTS = 5
FETCH_TRIES = 3
# How long a host may say nothing, and how long all tries for an image, or for a video or file, may take.
SILENCE_SECONDS = 15
IMAGE_FETCH_SECONDS = 60
FETCH_SECONDS = 200
