"""Pauses Python's garbage collector, which has nothing to find while a model is lowered or modules load."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

MANY_NEW = 200_000  # objects, which a collection takes some 20 ms for


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turn the garbage collector off in this block. Among millions of new objects, it takes a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on and gc.get_count()[0] > MANY_NEW and not gc.get_freeze_count():
            gc.freeze()  # these two make all objects old at once, where the next collection would go through them all
            gc.unfreeze()
        if was_on:
            gc.enable()
