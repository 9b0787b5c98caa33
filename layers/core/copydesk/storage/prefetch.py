"""Reading items in the same round trip as a request's token.

A storage module offers one function that makes a `Prefetch`, and one that takes its result from the `Prefetched`. Code
above `storage/` only passes them along.
"""

from typing import TypeAlias

from copydesk.storage import table
from copydesk.storage.items import Item, Key

Prefetch: TypeAlias = Key[Item]
Prefetched: TypeAlias = table.Found
