"""Small helps for sentences."""

from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def listed(items: Sequence[str], most: int = 12) -> str:
    """As in "a, b and c". A long list is cut short."""
    *first, last = items if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f"{', '.join(first)} and {last}" if first else last
