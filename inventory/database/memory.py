"""Work on many rows at once."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 300_000


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """A batch keeps some 100,000 objects alive, which Python's collector would go through again and again."""
    before = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        if before[0] != _OBJECTS_BETWEEN_COLLECTIONS:
            gc.set_threshold(*before)
