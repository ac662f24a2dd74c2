"""Switches off each search and each presolve rule in turn, where it seems to matter most."""

from __future__ import annotations

import math
import multiprocessing
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from hybrid.annealing import repertoire, tables
from hybrid.presolve import cliques, simplify, unordering
from hybrid.presolve.big_m import Respelling
from hybrid.proofs import ordering
from hybrid.solving import solver
from hybrid.stage_one.screening import Screen
from hybrid.stage_two import board, lineups

from .harness import Settings, table
from .planning import FAMILIES, PLANNING, Trace, read_public, reference, traces_of

FILES_EACH = 5  # all parts on all files would take a day
PROVERS = {search.name for search in lineups.FOR_THE_WHOLE if search.proves}
SLOWER = 1.5  # times as long to the same proof counts as worse


class Rule(NamedTuple):
    owner: object
    function: str
    idle: Callable[..., Any]  # what it gives where it finds nothing


RULES = {
    "big-M": Rule(solver, "respell_links", Respelling),
    "unordering": Rule(unordering, "drop_order", lambda *_: None),
    "equivalences": Rule(simplify, "substitute_equivalents", lambda *_: None),
    "defined variables": Rule(simplify, "eliminate_defined", lambda *_: None),
    "conflicts": Rule(simplify, "join_conflicts", lambda form, _: form),
    "none": Rule(simplify, "complete_choices", lambda *_: None),
    "implied rows": Rule(simplify, "implied_rows", lambda form: np.zeros(form.rows, bool)),
    "dominated columns": Rule(simplify, "replaceable_literals", lambda form: np.full(2 * form.variables, -1)),
    "satellites": Rule(board, "fold_satellites", lambda *_: None),
    "budgets": Rule(board, "budget_rows", lambda form: np.zeros(form.rows, bool)),
    "cliques": Rule(cliques, "merge_cliques", lambda form: form),
    "ordering": Rule(ordering, "comparisons", lambda *_: []),
    "tables of pairs": Rule(tables, "_worthwhile", lambda pair, *_: np.full_like(pair, -1)),
    "Kempe chains": Rule(repertoire, "read_options", lambda *_: None),
    "cycles": Rule(repertoire, "read_partitions", lambda *_: None),
    "blocks": Rule(repertoire, "read_grid", lambda *_: None),
    "cuts from the duals": Rule(Screen, "_by_lp", lambda *_: None),
}


def ablation(settings: Settings) -> None:
    """Each part is left out on the files where a search found most, or a rule applied. A solve has one worker."""
    names = [*reference(FAMILIES, settings), *reference(PLANNING, settings)]
    with ProcessPoolExecutor(settings.workers, multiprocessing.get_context("spawn")) as pool:
        run = partial(_run, replace(settings, workers=1, seeds=1))
        whole = dict(zip(names, pool.map(run, names), strict=True))

        def rows() -> Iterator[list[object]]:
            for part in dict.fromkeys([*(search.name for search in lineups.FOR_THE_WHOLE), *RULES]):
                used = [name for name in names if whole[name][1][part]]
                files = _one_of_each_family(sorted(used, key=lambda name: -whole[name][1][part]))[:FILES_EACH]
                without = pool.map(run, files, [part] * len(files))
                verdicts = {name: _verdict(whole[name][0], own) for name, (own, _) in zip(files, without, strict=True)}
                listed = ([name[:16] for name in files if verdicts[name] == sign] for sign in (1, -1, 0))
                yield [part, len(used), *(", ".join(own) or "-" for own in listed)]

        table(["Part", "Files where it acts", "Worse without", "Better without", "The same"], rows())


def _run(settings: Settings, name: str, left_out: str | None = None) -> tuple[Trace, Counter[str]]:
    """The solve, and how much each part did in it."""
    model, acts = read_public(name), Counter[str]()
    with ExitStack() as stack:
        for part, rule in RULES.items():
            stand_in = rule.idle if part == left_out else _watched(rule, partial(acts.update, [part]))
            stack.enter_context(patch.object(rule.owner, rule.function, stand_in))
        for searches in ("FOR_THE_WHOLE", "FOR_RESIDUALS"):
            stack.enter_context(_without(searches, left_out))
        [trace] = traces_of(model, settings)
    acts.update(search for *_, search in trace.improvements[-10:])
    acts.update({search: seconds / settings.limit / 10 for search, seconds in trace.seconds_by_search.items()})
    if trace.proved_after < math.inf:
        spent = ((search, seconds) for search, seconds in trace.seconds_by_search.items() if search in PROVERS)
        acts.update({search: 10 * seconds / trace.proved_after for search, seconds in spent})
    return trace, acts


def _without(searches: str, name: str | None) -> AbstractContextManager[object]:
    return patch.object(lineups, searches, [own for own in getattr(lineups, searches) if own.name != name])


def _watched(rule: Rule, note: Callable[[], None]) -> Callable[..., Any]:
    function = getattr(rule.owner, rule.function)

    def watched(*arguments: Any) -> Any:
        found, idle = function(*arguments), rule.idle(*arguments)
        if isinstance(found, np.ndarray):
            differs = (found != idle).any()
        else:
            differs = found.form is not idle.form if isinstance(idle, Respelling) else found and found is not idle
        if differs:
            note()
        return found

    return watched


def _one_of_each_family(names: list[str]) -> list[str]:
    """Those first, and then the others."""
    seen = Counter[str]()

    def earlier_relatives(name: str) -> int:
        family = name if name.startswith("mixed") else name.partition("-")[0]
        seen[family] += 1
        return seen[family]

    return sorted(names, key=earlier_relatives)


def _verdict(whole: Trace, without: Trace) -> int:
    """1 if it is worse without, by the cost, the bound or the time to a proof; -1 if it is better."""
    for ours, theirs in ((whole.cost, without.cost), (-whole.bound, -without.bound)):
        if ours != theirs:
            return 1 if theirs > ours else -1
    return (without.proved_after > SLOWER * whole.proved_after) - (whole.proved_after > SLOWER * without.proved_after)
