"""Keeps the garbage collector out of a function's start. Imports make many objects, and hardly any garbage."""

import gc
import os


def begin() -> None:
    """Call it before the function's other imports, and `end` in its handler. Outside Lambda it does nothing."""
    if "AWS_LAMBDA_FUNCTION_NAME" in os.environ:
        gc.disable()


def end() -> None:
    if not gc.isenabled() and "AWS_LAMBDA_FUNCTION_NAME" in os.environ:
        # Otherwise the next request would pay for looking at all that was imported.
        gc.freeze()
        gc.enable()
