"""The objectives of a party, their order, and what counting says that they come to at least."""

from __future__ import annotations

from enum import Enum

from ..repeats import least_cost, least_cost_of_meetings
from .layout import Layout
from .party import Party
from .reasons import plain_bound


class Criterion(Enum):
    SHAPE = "table sizes, or turns in the smaller groups"
    MIX = "kinds spread over the hosts"
    REPEATS = "the cost of the repeats"
    LOST = "earlier visits that are not kept"
    THIRDS = "third meetings"
    RELUCTANT = "hosts that did not offer"
    HOSTS = "hosts"
    WISHES = "homes that host another course than they asked for"
    EVEN = "distance from level head counts"


Values = dict[Criterion, float]  # in the order of the objectives


def lower_bounds(party: Party, layout: Layout) -> Values:
    """Return a bound for each objective of this party, in their order."""
    rules = party.rules
    is_asked = {
        Criterion.SHAPE: rules.rotate or bool(rules.groups_of),
        Criterion.MIX: bool(rules.mix) and party.has_given_hosts,
        Criterion.REPEATS: rules.allow_repeats,
        Criterion.LOST: party.earlier is not None,
        Criterion.THIRDS: rules.allow_repeats,
        Criterion.RELUCTANT: bool(party.is_reluctant.any()),
        Criterion.HOSTS: True,
        Criterion.WISHES: bool(party.wishes.any()),
    }
    # What is even depends on the hosts, so these wait until those are known.
    criteria = [criterion for criterion, asked in is_asked.items() if asked]
    criteria += [Criterion.MIX] * bool(rules.mix) + [Criterion.EVEN] * rules.even
    least: Values = dict.fromkeys(criteria, 0)
    least[Criterion.HOSTS] = plain_bound(party.units)[0]
    if rules.allow_repeats and rules.rotate:
        least[Criterion.REPEATS] = least_cost_of_meetings(len(party.names), layout.tables)
    elif rules.allow_repeats:
        least[Criterion.REPEATS] = least_cost(party.units.fleet, party.periods)
    if Criterion.WISHES in least:
        demand = party.wishes[party.wishes.sum(1) == 1].sum(0)
        least[Criterion.WISHES] = int((demand - layout.tables).clip(0).sum())
    return least
