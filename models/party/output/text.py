"""A plan as text for the terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hybrid import Status

from ..evenness import head_counts
from ..fleet import Fleet
from ..planner import Plan
from ..planning.needs import why_nobody_visits
from ..planning.reasons import plain_obstacle
from ..repeats import Repeat, summary
from ..rules import pairs_met_at
from ..timetable import Timetable
from ..wording import counted, listed

GAP = "  "
OFFER = "With --allow-repeats, you get the timetable with the fewest second visits and meetings."


def to_text(plan: Plan, width: int | None = None) -> str:
    """With a width, the table is cut into blocks of periods that fit, and sentences are wrapped."""
    timetable = plan.timetable
    table = list(_blocks(timetable, width)) if timetable and timetable.schedule else []
    sentences = _without_timetable(plan) if timetable is None else _about(plan, timetable)
    if width is not None:
        sentences = (textwrap.fill(line, width, subsequent_indent="    ", break_on_hyphens=False) for line in sentences)
    return "\n".join([*table, *sentences])


def about_repeats(repeats: Sequence[Repeat], bound: int | None) -> Iterator[str]:
    if repeats:
        yield "Repeats:"
        yield from (f"  {repeat}" for repeat in repeats)
        cost = f"a cost of {sum(repeat.cost for repeat in repeats)}, where a second time counts 1 and a third 2 more"
        yield f"{summary(repeats)}: {cost}." + f" No timetable can cost less than {bound}." * (bound is not None)
    else:
        yield "No visit and no meeting is repeated."


def about_head_counts(fleet: Fleet, timetable: Timetable) -> str:
    counts = head_counts(fleet, timetable).values()
    least, most = min(counts, default=0), max(counts, default=0)
    return f"Each host has {least if least == most else f'from {least} to {most}'} people aboard."


def about_earlier_event(fleet: Fleet, event: Timetable) -> str:
    """A host that is not in the fleet is taken for a table, and so for no name that should have matched."""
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


def _without_timetable(plan: Plan) -> Iterator[str]:
    if plan.lower_bound is None:
        yield f"The party is infeasible: {plan.reason}."
    else:
        yield (
            f"No timetable was found in {plan.result.stats.seconds:.1f} s, though one may exist. "
            "Allow more time, fewer periods or more hosts."
        )
        yield _bound(plan)
    if not plan._rules.allow_repeats and not plain_obstacle(plan.fleet, replace(plan._rules, allow_repeats=True)):
        yield OFFER


def _about(plan: Plan, timetable: Timetable) -> Iterator[str]:
    if not timetable.schedule:
        yield why_nobody_visits(plan.fleet)
        if not plan._rules.allow_repeats and "At most" in why_nobody_visits(plan.fleet):
            yield OFFER
    yield f"Hosts: {', '.join(timetable.hosts)}"
    if reluctant := [boat.name for boat in plan.fleet if boat._is_last_resort]:
        asked = [name for name in reluctant if name in timetable.hosts]
        yield f"Hosting without having offered: {listed(asked)}." if asked else "Only those that offered are hosts."
    if plan.changes is not None:
        yield "Changes:"
        yield from (f"  {change}" for change in plan.changes or ["none"])
    if plan._rules.allow_repeats:
        yield from about_repeats(plan.repeats, plan.repeat_bound)
    if plan._rules.even:
        yield about_head_counts(plan.fleet, timetable)
    proved = "optimal" if plan.changes is None else "optimal: no timetable keeps more visits"
    standing = proved if plan.status is Status.OPTIMAL else "the best found, not proved optimal"
    hosts, boats = counted(len(timetable.hosts), "host"), counted(len(plan.fleet), "boat")
    yield f"{hosts} for {boats} over {counted(timetable.periods, 'period')} ({standing})."
    yield _bound(plan)


def _bound(plan: Plan) -> str:
    return f"Lower bound: {counted(plan.lower_bound or 0, 'host')}, because {plan.reason}."


def _blocks(timetable: Timetable, width: int | None) -> Iterator[str]:
    from rich.cells import cell_len  # some scripts take two columns a letter

    rows = [["Guest", *timetable._headings()], *([guest, *visits] for guest, visits in timetable.schedule.items())]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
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
        yield from (
            GAP.join(row[at] + " " * (widths[at] - cell_len(row[at])) for at in columns).rstrip() for row in rows
        )
        yield ""
