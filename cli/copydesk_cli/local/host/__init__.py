"""The emulator's process: MiniStack, the front, and the places where we adjust MiniStack.

Only this package touches MiniStack's internals, which is why its version is pinned exactly.
"""

import logging

# On import it warns of a missing library for signing, which the stack doesn't use.
logging.getLogger("kms").setLevel(logging.ERROR)

# A POST here makes the emulator write a snapshot.
SAVE_PATH = "/_copydesk/save"
