"""The limits of search. docs/reference/search.md lists them for users."""

FILTER_DEPTH = 16
FILTER_NODES = 200
FILTER_VALUES = 1000
SORT_FIELDS = 8
# A longer keyword is found by its whole value, but only this much of it decides its order.
KEYWORD_CHARACTERS = 200
FILE_BYTES = 10_000_000
