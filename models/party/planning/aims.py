"""The aims of a party, their order, and what counting says that they come to at least."""

from __future__ import annotations

from enum import Enum

from ..repeats import least_cost, least_cost_of_meetings
from .layout import Layout
from .party import Party
from .reasons import plain_bound


class Aim(Enum):
    SHAPE = "table sizes, or turns in the smaller groups"
    MIX = "kinds spread over the hosts"
    REPEATS = "the cost of the repeats"
    LOST = "earlier visits that are not kept"
    THIRDS = "third meetings"
    RELUCTANT = "hosts that did not offer"
    HOSTS = "hosts"
    WISHES = "homes that host another course than they asked for"
    EVEN = "distance from level head counts"


Values = dict[Aim, float]  # in the order of the aims


def floors(party: Party, layout: Layout) -> Values:
    """For each aim of this party, in their order: no timetable does better."""
    rules = party.rules
    is_asked = {
        Aim.SHAPE: rules.rotate or bool(rules.groups_of),
        Aim.MIX: bool(rules.mix) and party.has_given_hosts,
        Aim.REPEATS: rules.allow_repeats,
        Aim.LOST: party.earlier is not None,
        Aim.THIRDS: rules.allow_repeats,
        Aim.RELUCTANT: bool(party.is_reluctant.any()),
        Aim.HOSTS: True,
        Aim.WISHES: bool(party.wishes.any()),
    }
    # What is even depends on the hosts, so these wait until those are known.
    aims = [aim for aim, asked in is_asked.items() if asked] + [Aim.MIX] * bool(rules.mix) + [Aim.EVEN] * rules.even
    least: Values = dict.fromkeys(aims, 0)
    least[Aim.HOSTS] = plain_bound(party.units)[0]
    if rules.allow_repeats and rules.rotate:
        least[Aim.REPEATS] = least_cost_of_meetings(len(party.names), layout.tables)
    elif rules.allow_repeats:
        least[Aim.REPEATS] = least_cost(party.units.fleet, party.periods)
    if Aim.WISHES in least:
        demand = party.wishes[party.wishes.sum(1) == 1].sum(0)
        least[Aim.WISHES] = int((demand - layout.tables).clip(0).sum())
    return least
