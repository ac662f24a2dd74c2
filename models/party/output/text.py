"""A plan as text for the terminal."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hybrid import Status

from ..courses import wishes_of
from ..evenness import head_counts
from ..fleet import Fleet
from ..mixing import kinds_in
from ..planner import Plan
from ..planning.needs import why_nobody_visits
from ..planning.reasons import plain_obstacle
from ..repeats import Repeat, summary
from ..rules import Rules, pairs_met_at
from ..timetable import Timetable
from ..units import Units
from ..wording import Words, counted, listed, plural

GAP = "  "
OFFER = "With --allow-repeats, you get the timetable with the fewest second visits and meetings."


def to_text(plan: Plan, width: int | None = None) -> str:
    """Write a plan as text. With a width, the table is cut into blocks of periods, and sentences are wrapped."""
    timetable, words = plan.timetable, plan._rules.words(plan.fleet)
    if timetable is None:
        table, sentences = list[str](), list(_without_timetable(plan, words))
    elif plan._rules.groups_of:
        table, sentences = [], [*_groups(timetable, words), *_about(plan, timetable, words)]
    else:
        table = list(_blocks(timetable, words, width)) if timetable.schedule else []
        sentences = list(_about(plan, timetable, words))
    if width is not None:
        wrapper = textwrap.TextWrapper(width, subsequent_indent="    ", break_on_hyphens=False, break_long_words=False)
        sentences = list(map(wrapper.fill, sentences))
    return "\n".join([*table, *sentences])


def about_repeats(repeats: Sequence[Repeat], bound: int | None, words: Words) -> Iterator[str]:
    if repeats:
        yield "Repeats:"
        yield from (f"  {repeat._in_words(words)}" for repeat in repeats)
        cost = f"a cost of {sum(repeat.cost for repeat in repeats)}, where a second time counts 1 and a third 2 more"
        yield f"{summary(repeats)}: {cost}." + f" No timetable can cost less than {bound}." * (bound is not None)
    else:
        yield "No two meet twice." if words.period != "period" else "No visit and no meeting is repeated."


def about_head_counts(fleet: Fleet, timetable: Timetable, words: Words) -> str:
    counts = head_counts(fleet, timetable).values()
    least, most = min(counts, default=0), max(counts, default=0)
    return f"Each {words.place} has {_span(least, most)} people{words.aboard}."


def about_mix(fleet: Fleet, timetable: Timetable, rules: Rules) -> Iterator[str]:
    """How many of one kind are together at most."""
    most = dict.fromkeys(rules.mix, 1)
    for kind in kinds_in(fleet, rules):
        places = (place for name in kind.members for place in list(enumerate(timetable._places(name)))[rules.keep :])
        most[kind.heading] = max([most[kind.heading], *Counter(place for place in places if place[1]).values()])
    for heading, count in most.items():
        limit = "two" if count == 1 else f"more than {count}"
        yield f"No {rules.words(fleet).place} has {limit} of the same {heading}."


def about_earlier_event(fleet: Fleet, event: Timetable) -> str:
    """Describe how an earlier event matches the fleet. A host that is not in the fleet is taken for a table."""
    visited = {host for visits in event.schedule.values() for host in visits}
    names = list(dict.fromkeys([*event.schedule, *(host for host in event.hosts if host not in visited)]))
    names += (host for host in event.hosts if host in fleet and not fleet[host].is_table and host not in names)
    strangers = [name for name in names if name not in fleet]
    pairs = pairs_met_at(event, fleet)
    return (
        f"{counted(event.periods, 'period')}; {len(names) - len(strangers)} of {counted(len(names), 'name')} matched "
        f"the fleet, and {counted(pairs, 'pair')} {'has' if pairs == 1 else 'have'} met."
        + (f" Not in the fleet: {listed(strangers, 8)}." if strangers else "")
    )


def _without_timetable(plan: Plan, words: Words) -> Iterator[str]:
    if plan.lower_bound is None:
        yield f"The {'party' if words.period == 'period' else 'event'} is infeasible: {plan.reason}."
    else:
        more = " or more hosts" * (words.period == "period")
        yield (
            f"No timetable was found in {plan.result.stats.seconds:.1f} s, though one may exist. "
            f"Allow more time{',' if more else ' or'} fewer {plural(words.period)}{more}."
        )
        yield from [_bound(plan)] * bool(more)
    if not plan._rules.allow_repeats and not plain_obstacle(
        Units(plan.fleet, replace(plan._rules, allow_repeats=True))
    ):
        yield OFFER


def _about(plan: Plan, timetable: Timetable, words: Words) -> Iterator[str]:
    rules, chooses_hosts = plan._rules, words.period == "period"
    if not timetable.schedule:
        yield (why := why_nobody_visits(plan.fleet, words))
        yield from [OFFER] * (not rules.allow_repeats and "At most" in why)
    if chooses_hosts:
        yield f"Hosts: {', '.join(timetable.hosts)}"
    if reluctant := [boat.name for boat in plan.fleet if boat._is_last_resort]:
        asked = [name for name in reluctant if name in timetable.hosts]
        yield f"Hosting without having offered: {listed(asked)}." if asked else "Only those that offered are hosts."
    if timetable.kept:
        yield f"The first {counted(timetable.kept, words.period).removeprefix('1 ')} stayed as before."
    if plan.changes is not None:
        yield "Changes:"
        yield from (f"  {change}" for change in plan.changes or ["none"])
    if rules.allow_repeats:
        yield from about_repeats(plan.repeats, plan.repeat_bound, words)
    if rules.even:
        yield about_head_counts(plan.fleet, timetable, words)
    yield from about_mix(plan.fleet, timetable, rules)
    if rules.rotate:
        yield from _about_wishes(plan.fleet, timetable)
    proved = "optimal" if plan.changes is None else "optimal: no timetable keeps more visits"
    standing = proved if plan.status is Status.OPTIMAL else "the best found, not proved optimal"
    members = counted(sum(words.place == "host" or not boat.is_table for boat in plan.fleet), words.member)
    hosts, periods = counted(len(timetable.hosts), words.place), counted(timetable.periods, words.period)
    yield f"{hosts} for {members} over {periods} ({standing})."
    yield from [_bound(plan)] * chooses_hosts


def _about_wishes(fleet: Fleet, timetable: Timetable) -> Iterator[str]:
    wishes = {boat.name: wishes_of(boat, timetable.period_names, timetable.periods) for boat in fleet}
    asked = [name for name in timetable.hosts if wishes[name]]
    if refused := [name for name in asked if timetable._places(name).index(name) not in wishes[name]]:
        yield f"Hosting another course than they asked for: {listed(refused)}."
    elif asked:
        yield "All host a course that they asked for."


def _groups(timetable: Timetable, words: Words) -> Iterator[str]:
    members = timetable._gatherings()
    for period, heading in enumerate(timetable._headings(words.period)):
        yield heading
        groups = dict.fromkeys([*timetable.hosts, *(group for group, _ in members)])
        yield from (f"  {own}: {', '.join(members[own, period])}" for own in groups if (own, period) in members)
        yield ""


def _span(least: int, most: int) -> str:
    return str(least) if least == most else f"from {least} to {most}"


def _bound(plan: Plan) -> str:
    return f"Lower bound: {counted(plan.lower_bound or 0, plan._rules.words(plan.fleet).place)}, because {plan.reason}."


def _blocks(timetable: Timetable, words: Words, width: int | None) -> Iterator[str]:
    first_heading = words.member.capitalize() if words.period == "course" else "Guest"
    rows = [[first_heading, *timetable._headings(words.period)]]
    rows += (
        [guest, *("(hosts)" if own == guest else own for own in hosts)] for guest, hosts in timetable.schedule.items()
    )
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * own for own in widths])
    fitting = timetable.periods
    while (
        width is not None
        and fitting > 1
        and widths[0] + sum(sorted(widths[1:])[-fitting:]) + fitting * len(GAP) > width
    ):
        fitting -= 1
    size = -(-timetable.periods // -(-timetable.periods // fitting))  # blocks of one size
    for first in range(1, len(widths), size):
        columns = [0, *range(first, min(first + size, len(widths)))]
        yield from (GAP.join(row[at] + " " * (widths[at] - _width(row[at])) for at in columns).rstrip() for row in rows)
        yield ""


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # some scripts take two columns a letter

    return cell_len(text)
