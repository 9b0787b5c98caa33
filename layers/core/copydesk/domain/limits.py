"""The limits on requests, documents and imports. docs/reference/limits.md lists them for users."""

# Lambda carries 6 MiB either way, and a body travels as base64 next to its headers.
RESPONSE_BYTES = 4_600_000
# Leaves room for the envelope and the headers.
PAGE_BYTES = RESPONSE_BYTES - 10_000
INFLATED_REQUEST_BYTES = 32 * 1024 * 1024
JSON_DEPTH = 128
# Parsed, a value of three bytes can take a hundred of the function's memory.
JSON_VALUES = 3_000_000
JSON_ARRAYS_AND_OBJECTS = 1_500_000

# Leaves room in a response for the system data.
DOCUMENT_BYTES = 4_000_000
COMPONENT_DEPTH = 32
TITLE_CHARACTERS = 4096
# A revision's id holds its version in the last six digits.
VERSIONS = 999_999
EXTERNAL_ID_BYTES = 512
SYSTEM_NAME_BYTES = 256
RUN_BYTES = 128
CHECKSUM_BYTES = 1024
CUSTOM_IDS_BELOW = 2**31

PATH_BYTES = 1024
FORMER_PATHS = 50
# Together. They are in the head, and a transaction of many heads must stay under 4 MB.
FORMER_PATHS_BYTES = 16 * 1024
EARLIER_PATHS = 10
# How many linked documents are looked up for one document's HTML.
RENDERED_LINKS = 1000

ENTRIES_PER_REQUEST = 50_000
# Above a document's limit, as an entry holds more than its document and is measured before it is checked.
ENTRY_BYTES = 6_000_000
# How many different documents one entry can refer to by external id.
EXTERNAL_REFERENCES = 2000
CONTEXT_BYTES = 8192
WEBHOOK_URL_CHARACTERS = 2048
LOGS_PER_PAGE = 10_000

COMMANDS_PER_REQUEST = 1000
# Each checks a whole document again.
RESTORES_PER_REQUEST = 5
CONFIG_BYTES = 2_000_000
