"""Plans a party as one model."""

from __future__ import annotations

import time
from typing import Any, NamedTuple

import numpy as np

from hybrid import Order, PluginError, Progress, Result, SolveOptions, Status

from ...timing import deduct_time_since
from ..encoding import Encoding, encode_with
from ..evenness import fair_band
from ..fleet import Fleet
from ..repeats import least_cost
from ..rules import Rules, Units
from ..timetable import Timetable
from . import heuristics

EVEN_STEPS = (0, 1, 3)  # beyond each of these distances from the fair head count, a further person costs more


class Draft(NamedTuple):
    """What a search found and proved."""

    status: Status
    timetable: Timetable | None
    result: Result
    least_hosts: int = 0
    least_repeats: int = 0  # as a cost


class RepeatProgress(Progress):
    """Its objective and its bound are the cost of the repeats, and not a number of hosts."""


class _Prices(NamedTuple):
    """Each outweighs all that the later ones can come to. A person too many or too few costs 1."""

    repeat: int
    lost_visit: int
    reluctant_host: int
    host: int


def hosts_are_fixed(fleet: Fleet) -> bool:
    return all(boat.host or not boat.can_host for boat in fleet)


def plan_whole(
    fleet: Fleet, rules: Rules, earlier: Timetable | None, options: SolveOptions, start: Timetable | None = None
) -> Draft:
    """It levels head counts only if the hosts are fixed. A `PluginError` carries the `draft` so far."""
    began, options = time.monotonic(), options.copy()
    units, periods = Units(fleet, rules).fleet, fleet.periods or 1
    heuristic = options.get("heuristic")
    own = heuristics.BUILT_IN.get(heuristic or "capacity") if isinstance(heuristic, str | None) else None
    levels = rules.even and hosts_are_fixed(units)
    host_price = 1 + levels * 2 * len(EVEN_STEPS) * periods * sum(boat.crew for boat in fleet)
    reluctant = [boat.name for boat in units if boat._is_last_resort]
    reluctant_price = host_price * (1 if hosts_are_fixed(units) else len(fleet) + 1)
    visit_price = reluctant_price * (1 + len(reluctant))
    prices = _Prices(visit_price * (1 + bool(earlier) * len(fleet) * periods), visit_price, reluctant_price, host_price)
    # Another's heuristic or a hint may tell identical boats apart, and so does an earlier timetable.
    skip_twins = bool(own) and not (earlier or start or options.get("hint"))
    encoding, cost = encode_with(fleet, rules, skip_twins=skip_twins, repeat_price=prices.repeat)
    fixed = sum(bool(boat.host) for boat in units)
    cost += prices.host * (encoding.host.sum() - fixed) + fixed
    cost += prices.reluctant_host * sum(encoding.host[name] for name in reluctant)
    options["principal"] = encoding.host
    if own:
        options["heuristic"] = own(units)
    if levels:
        _aim_to_level(encoding, units)
    if earlier:
        cost += prices.lost_visit * sum(~visit for visit in encoding.visits_in(earlier))
    if guide := start or earlier:
        hosted = {variable: int(name in guide.hosts) for name, variable in encoding.host.items()}
        options["hint"] = hosted | dict.fromkeys(encoding.visits_in(guide), 1)
        if heuristic is None:
            options["heuristic"] = Order(lambda host: (-hosted[host], -fleet[host.key].capacity))
    least_repeats = least_cost(units, periods) if rules.allow_repeats else 0
    if rules.allow_repeats and not hosts_are_fixed(units) and any(not (boat.host or boat.is_table) for boat in units):
        crews = [variable for name, variable in encoding.host.items() if not units[name].is_table]
        encoding.model.add(sum(crews) < len(crews), "somebody visits")
    encoding.model.minimize(cost)
    floor = prices.repeat * least_repeats + fixed
    counts_hosts = not (earlier or reluctant)
    _translate_reports(options, rules, prices, fixed, floor if least_repeats else None, counts_hosts=counts_hosts)
    deduct_time_since(began, options)

    def draft_of(result: Result) -> Draft:
        timetable = encoding.timetable(result.solution) if result.solution else None
        bound = 0 if result.bound is None else int(result.bound)
        status = Status.OPTIMAL if result.objective == floor else result.status
        if rules.allow_repeats:
            return Draft(status, timetable, result, fixed, max(least_repeats, (bound - fixed) // prices.repeat))
        return Draft(status, timetable, result, bound if counts_hosts and not levels else fixed)

    try:
        return draft_of(encoding.model.solve(**options))
    except PluginError as error:
        error.draft = None if error.result is None else draft_of(error.result)  # type: ignore[attr-defined]
        raise


def _aim_to_level(encoding: Encoding, units: Fleet) -> None:
    band = fair_band([boat for boat in units if boat.host], sum(boat.crew for boat in units))
    pairs = [pair for pair, period in encoding.visit.keys() if not period]  # noqa: SIM118
    hosts, crews = np.array([host for host, _ in pairs], object), np.array([units[guest].crew for _, guest in pairs])
    for name, (least, most) in band.items():
        visits, own = encoding.visit.indices[hosts == name].T, units[name].crew
        for step in EVEN_STEPS if visits.size else ():
            bounds: dict[str, Any] = {"lower": least - own - step, "upper": most - own + step}
            encoding.model.add_rows(visits, crews[hosts == name], weight=1, name="even", **bounds)


def _translate_reports(
    options: SolveOptions, rules: Rules, prices: _Prices, fixed: int, floor: int | None, *, counts_hosts: bool
) -> None:
    """Progress counts repeats where they are allowed, and else hosts. The search ends at the counting bound."""
    on_solution, on_progress = options.get("on_solution"), options.get("on_progress")

    def counted(cost: float | None) -> float | None:
        if cost is None:
            return None
        if rules.allow_repeats:
            return max(cost - fixed, 0) // prices.repeat
        return fixed if prices.reluctant_host == prices.host else fixed + (cost - fixed) % prices.reluctant_host

    def report(progress: Progress) -> object:
        assert on_progress is not None
        bound = (
            counted(progress.bound and max(progress.bound, floor or 0)) if counts_hosts or rules.allow_repeats else None
        )
        figures = vars(progress) | {"objective": counted(progress.objective), "bound": bound}
        return on_progress((RepeatProgress if rules.allow_repeats else Progress)(**figures))

    if on_progress is not None:
        options["on_progress"] = report
    if floor is not None:
        options["on_solution"] = lambda result: (
            (on_solution is not None and on_solution(result) is True) or result.objective == floor
        )
