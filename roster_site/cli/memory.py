"""Keeping the garbage collector out of a short command's way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def long_lived() -> Iterator[None]:
    """For making many objects and little garbage, such as numba's or a MIP's.

    Looking through them again and again would take a quarter of the command's time.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
