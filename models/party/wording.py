"""An event's own words, and small helps for sentences."""

from collections.abc import Sequence
from typing import NamedTuple

_PLURALS = {"person": "people", "family": "families", "party": "parties", "child": "children"}


class Words(NamedTuple):
    member: str = "boat"  # one that takes part
    place: str = "host"  # where they gather; or "table", or "group"
    period: str = "period"
    title: str = "Progressive party"

    @property
    def crew(self) -> str:
        return "crew" if self.member == "boat" else self.member

    @property
    def crews(self) -> str:
        return plural(self.crew)

    @property
    def venue(self) -> str:
        """The word for a member of the fleet that could be a place."""
        return self.member if self.place == "host" else self.place

    @property
    def aboard(self) -> str:
        return " aboard" * (self.member == "boat")

    def label(self, name: str) -> str:
        return f"{self.member} {name}" if name.isdigit() else name

    def during(self, periods: Sequence[int]) -> str:
        return f"in {self.period}{'s' * (len(periods) > 1)} {' and '.join(map(str, periods))}"


def plural(noun: str) -> str:
    return _PLURALS.get(noun, noun + "s")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun if number == 1 else plural(noun)}"


def listed(items: Sequence[str], most: int = 12) -> str:
    """Join items as in "a, b and c". A long list is cut short."""
    *first, last = items if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f"{', '.join(first)} and {last}" if first else last
