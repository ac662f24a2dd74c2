"""Leaves out each search, move and presolve rule in turn, on the problems where it acts most."""

from __future__ import annotations

import itertools
import math
import multiprocessing
import pkgutil
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import cache, partial
from statistics import mean, median_high
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

import hybrid
from hybrid.engine.local_search.annealing import neighbourhoods
from hybrid.engine.local_search.flips import FlipSearch
from hybrid.engine.presolve.big_m import Reformulation
from hybrid.engine.stage_two import registry

from . import instances, spellings, stages
from .harness import Settings, table
from .planning import FAMILIES, PLANNING, Trace, read_public, trace_of
from .rosters import natural_roster

PROBLEMS_EACH = 5  # all parts on all problems would take a day
SLOWER = 1.5  # times as long to the same result counts as worse
LEAST_SECONDS = 0.1  # is added to both times, since imports blur anything shorter
CLEAR = 1.5  # standard deviations of the Mann-Whitney statistic; with 3 seeds, that is 8 pairs of runs of the 9
PROVERS = {search.name for search in registry.FOR_THE_WHOLE if search.proves}
MOVES = ("RepairViolated", "ReassignGreedily", "ReleaseDependent", "LowerEntry", "BlockSwap", "BlockShift")
IN_CPMPY = ("colour-DSJC125.5-24", "cars-200_01", "steel-22_33_44", "bins-t60_3", "roster-12", "courses-comp04")
IN_PULP = ("median-pmedcap11", "colour-DSJC125.5-24", "bins-t60_3")
GENERATED: dict[str, Callable[[], hybrid.Model]] = {
    **stages.GENERATED,
    "radar": lambda: hybrid.read(instances.DATA / "radar" / "2100-even-98.opb.gz"),
    "radar, uneven": lambda: hybrid.read(instances.DATA / "radar" / "2100-uneven-100.opb.gz"),
    "party": lambda: instances.rung("1-13", 9),
    "party with free hosts": lambda: instances.party.encode(instances.rally(10, must="1-3")).model,
    "colouring, 5 colours": lambda: instances.colouring(450, 5, 25),
    "colouring, 18 colours": lambda: instances.colouring(125, 18, 62),
    "bookings by pairs": lambda: instances.bookings_by_pairs(400),
    "too few colours": lambda: instances.colouring(60, 4, 16, planted=5),
    **{f"PuLP {name}": partial(spellings.from_pulp, name) for name in IN_PULP},
    "natural roster-5": lambda: natural_roster(PLANNING / "roster-5.txt"),
    **{f"CPMpy {name}": partial(spellings.from_cpmpy, name) for name in IN_CPMPY},
}


class Rule(NamedTuple):
    function: str  # its dotted path below `hybrid.engine`, or below `hybrid` if it is called from `solving`
    idle: Callable[..., Any] = lambda *_: None  # gives what the function does where it finds nothing

    @property
    def path(self) -> str:
        return ("hybrid." if self.function.startswith("solving") else "hybrid.engine.") + self.function


RULES = {
    "neighbouring selections": Rule("stage_one.sources.Levels._neighbour"),
    "nogoods": Rule("stage_one.nogoods.Nogoods.rule_out"),
    "Lagrangian selections": Rule("bounds.lagrangian.subproblem.lagrangian_of"),
    "supply against demand": Rule("bounds.supply.supply_rows", lambda _: []),
    "Kempe chains": Rule("local_search.annealing.neighbourhoods.read_colouring"),
    "cycles": Rule("local_search.annealing.neighbourhoods.read_partitions"),
    "tables of pairs": Rule("local_search.annealing.tables._worthwhile", lambda pair, *_: np.full_like(pair, -1)),
    "RWLS": Rule(
        "stage_two.lagrangian.CoverSearch", lambda core, seed: FlipSearch(core.with_cost_as_rows, seed, uniform=True)
    ),
    "dual ascent": Rule("stage_two.shared_state.charge_to_rows", lambda form: form),
    "cutting planes": Rule("bounds.cuts.Separator.best", lambda *_: []),
    "big-M": Rule("solving.single_objective.reformulate_big_m", Reformulation),
    "unordering": Rule("presolve.unordering.drop_order"),
    "equivalences": Rule("presolve.simplify.substitute_equivalents"),
    "defined variables": Rule("presolve.simplify.eliminate_defined"),
    "none": Rule("presolve.simplify.complete_choices"),
    "dominated columns": Rule("presolve.simplify.dominating_literals", lambda form: np.full(2 * form.variables, -1)),
    "column singletons": Rule("stage_two.shared_state.fold_singletons"),
    "budgets": Rule("stage_two.shared_state.budget_rows", lambda form: np.zeros(form.rows, bool)),
    "cliques": Rule("presolve.cliques.merge_cliques", lambda form: form),
    "symmetry breaking": Rule("bounds.symmetry_breaking.lex_orders", lambda *_: []),
}
PARTS = list(dict.fromkeys([*(search.name for search in registry.FOR_THE_WHOLE), *RULES, *MOVES]))


class Run(NamedTuple):
    trace: Trace
    activity: Counter[str]  # how much each part did


def ablation(settings: Settings) -> None:
    """The median cost (bound) with a part and without it, where the seeds agree. --only names parts, and problems."""
    with ProcessPoolExecutor(settings.workers, multiprocessing.get_context("spawn")) as pool:
        runs = cache(partial(_runs, pool, settings))
        problems = list(filter(settings.wants, _problems())) or _problems()
        # This seed is used for nothing else, or a lucky run would be compared with ordinary ones.
        first_runs = pool.map(partial(_run, settings, left_out=(), seed=settings.seeds), problems)
        activity = {name: own.activity for name, own in zip(problems, first_runs, strict=True)}

        def rows() -> Iterator[list[object]]:
            for part in [part for part in PARTS if part in settings.only] or PARTS:
                acted_on = sorted(
                    (name for name in problems if activity[name][part]), key=lambda name: -activity[name][part]
                )
                chosen = _families_first(acted_on)[:PROBLEMS_EACH]
                yield [part, len(acted_on), *_compared({name: (runs(name), runs(name, part)) for name in chosen})]

        table(["Part", "Acts on", "Worse without", "Better without", "Within the noise"], rows())


def _problems() -> list[str]:
    paths = [*sorted(FAMILIES.glob("*.opb.xz")), *sorted(PLANNING.glob("*.opb.xz"))]
    return [*(path.name.removesuffix(".opb.xz") for path in paths), *GENERATED]


def _runs(pool: Executor, settings: Settings, name: str, *left_out: str) -> list[Trace]:
    return [run.trace for run in pool.map(partial(_run, settings, name, left_out), range(settings.seeds))]


def _run(settings: Settings, name: str, left_out: tuple[str, ...], seed: int) -> Run:
    """One solve with one worker. Its clock is the processor's, so that runs side by side do not disturb each other."""
    model, activity = GENERATED[name]() if name in GENERATED else read_public(name), Counter[str]()
    with ExitStack() as stack:
        stack.enter_context(patch.object(time, "monotonic", time.process_time))
        stack.enter_context(patch.object(neighbourhoods, "Annealer", _annealer_without(left_out, activity)))
        for part, rule in RULES.items():
            stand_in = rule.idle if part in left_out else _watched(rule, partial(activity.update, [part]))
            stack.enter_context(patch(rule.path, stand_in))
        for searches in ("FOR_THE_WHOLE", "FOR_RESIDUALS"):
            kept = [search for search in getattr(registry, searches) if search.name not in left_out]
            stack.enter_context(patch.object(registry, searches, kept))
        trace = trace_of(model, replace(settings, workers=1), seed)
    activity.update(search for *_, search in trace.improvements[-10:])
    activity.update({search: seconds / settings.limit for search, seconds in trace.seconds_by_search.items()})
    if trace.proved_after < math.inf:
        spent = ((search, seconds) for search, seconds in trace.seconds_by_search.items() if search in PROVERS)
        activity.update({search: 10 * seconds / trace.proved_after for search, seconds in spent})
    for move in MOVES:
        activity[move] = bool(activity[move]) * activity["annealing"]
    return Run(trace, activity)


def _annealer_without(left_out: tuple[str, ...], activity: Counter[str]) -> Callable[..., Any]:
    annealer = neighbourhoods.Annealer

    def make(state: Any, ejection: Any, singles: list[Any], exchanges: list[Any], parameters: Any) -> Any:
        activity.update(type(move).__name__ for move in singles + exchanges)
        kept = [[move for move in moves if type(move).__name__ not in left_out] for moves in (singles, exchanges)]
        return annealer(state, ejection, *(kept if any(kept) else (singles, exchanges)), parameters)

    return make


def _watched(rule: Rule, note: Callable[[], None]) -> Callable[..., Any]:
    function = pkgutil.resolve_name(rule.path)

    def watched(*arguments: Any) -> Any:
        found, idle = function(*arguments), rule.idle(*arguments)
        if isinstance(found, np.ndarray):
            differs = idle is None or (found != idle).any()
        else:
            differs = found.form is not idle.form if isinstance(idle, Reformulation) else found and found is not idle
        if differs:
            note()
        return found

    return watched


def _families_first(names: list[str]) -> list[str]:
    """The first problem of each family, then the second of each, and so on."""
    seen = Counter[str]()

    def earlier_relatives(name: str) -> int:
        family = name if name.startswith("mixed") else name.partition("-")[0]
        seen[family] += 1
        return seen[family]

    return sorted(names, key=earlier_relatives)


def _compared(runs: dict[str, tuple[list[Trace], list[Trace]]]) -> list[str]:
    """The problems that are clearly worse without the part, those that are clearly better, and the others."""
    worse, better, level = [], [], []
    for name, (whole, without) in runs.items():
        lead, figure = _lead(whole, without)
        if not lead:
            level.append(name[:16])
        else:
            (worse if lead > 0 else better).append(f"{name[:16]} ({figure})")
    return [", ".join(names) or "-" for names in (worse, better, level)]


def _lead(whole: Sequence[Trace], without: Sequence[Trace]) -> tuple[float, str]:
    """The share of pairs of runs that the whole solver wins, less that which it loses, or 0 if that is not clear.

    The cost decides. Where that is not clear the bound does, and then the time to the same result. It also returns
    the medians of what decided.
    """
    measures: list[tuple[str, Callable[[Trace], float], Callable[[Trace, Trace], bool]]] = [
        ("{:.12g} to {:.12g}", lambda own: own.cost, lambda one, other: one.cost < other.cost),
        ("bound {:.12g} to {:.12g}", lambda own: own.bound, lambda one, other: one.bound > other.bound),
        ("{:.2f} to {:.2f} s", _seconds, _is_faster),
    ]
    for shown, measure, beats in measures:
        lead = mean(beats(one, other) - beats(other, one) for one, other in itertools.product(whole, without))
        if abs(lead) >= CLEAR * math.sqrt((2 * len(whole) + 1) / 3) / len(whole):
            return lead, shown.format(*(median_high(map(measure, traces)) for traces in (whole, without)))
    return 0, ""


def _is_faster(one: Trace, other: Trace) -> bool:
    return one.cost <= other.cost and SLOWER * (_seconds(one) + LEAST_SECONDS) < _seconds(other) + LEAST_SECONDS


def _seconds(trace: Trace) -> float:
    """To the proof, or else to the last improvement."""
    return trace.proved_after if trace.proved_after < math.inf else trace.seconds_to(trace.cost)
