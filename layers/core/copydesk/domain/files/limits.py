"""The limits on files. docs/reference/files-api.md lists them for users."""

_MIB = 1024 * 1024

# What a client can count on to fit into one request, whatever its headers. The gateway refuses about 4.4 MiB.
DIRECT_BYTES = 4_000_000
# An upload is read twice, to hash it and to store it, within the gateway's 29 seconds. A drop has five minutes.
UPLOAD_BYTES = 512 * _MIB
DROP_BYTES = 4096 * _MIB
INFLATED_BYTES = 256 * _MIB

TYPES = 500
TYPE_NAME_CHARACTERS = 32
MIMETYPE_CHARACTERS = 100
TYPE_IDS = range(-(2**15), 2**15)
# Deleting a document marks all of its files in one transaction.
FILES_PER_DOCUMENT = 90

# One owner's metadata is one item.
METADATA_BYTES = 350_000
METADATA_KEYS = 1000
METADATA_KEY_BYTES = 512
FILENAME_BYTES = 1024

PAGE_ITEMS = 10_000
REGISTERED_IDS = 5000

# The largest file for a text view, which reads it in chunks, and for an XML or segment view, which parses all of it.
TEXT_VIEW_BYTES = 256 * _MIB
PARSED_VIEW_BYTES = 64 * _MIB
# What the process that parses it may use.
PARSED_VIEW_SECONDS = 15
PARSED_VIEW_MEMORY_BYTES = 1024 * _MIB
VIEW_ANSWER_BYTES = 16 * _MIB

# The dashboard reads up to two items for each document, within the gateway's 29 seconds.
DASHBOARD_DOCUMENTS = 100_000
DASHBOARD_SECONDS = 24
