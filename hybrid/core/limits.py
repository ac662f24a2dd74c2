"""How large a problem may be. Anything larger is refused before memory is spent on it."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import UnsupportedError

MAX_VARIABLES = 20_000_000
MAX_TERMS = 200_000_000
MAX_CONDITIONS = 5_000_000  # that are made one by one, such as one for each two items; so many take minutes
MAX_FILE_BYTES = 10**9  # after decompression
MAX_WORKERS = 1024
HUGE = 800_000  # in a form of this size each search takes some 100 MB, and a second to reach what a greedy pass does
MAX_AUTO_SIZE = 5_000_000  # in a larger form, to look for structure takes a noticeable part of a short limit

# Row sums and costs stay below this, so that no sum or difference of two of them can wrap.
MAX_MAGNITUDE = 2**62
NO_BOUND = 10**100  # stands for the bound that a file's integer lacks, until the lowering has found one
WIDE = 2**40  # a range found for it beyond this would soon overflow a row, so a guess goes first


def require_at_most(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise UnsupportedError(f"{count:,} {things} exceed the limit of {limit:,}")


@contextmanager
def overflow_refused() -> Iterator[None]:
    """Turn a float's overflow into a clear error, in work that mixes exact numbers with floats."""
    try:
        yield
    except OverflowError:
        raise UnsupportedError("the model's numbers span too many orders of magnitude; scale them") from None
