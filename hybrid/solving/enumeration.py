"""One solution after another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..result import Result
from .hints import start_from
from .monitor import Monitor
from .problem import Problem
from .solver import solve_one_aim


def solutions(problem: Problem, atoms: Sequence[int], options: dict[str, Any]) -> Iterator[Result]:
    """They differ in these 0-1 variables and pinned integers. Each is from its own solve."""
    hidden, distinct = problem.lowered.hidden, problem.indices_of(atoms)
    for atom in atoms:
        for terms in hidden.one_spelling(atom) if hidden and atom < 0 else ():
            problem = problem.with_row(terms, 0)
    while (result := _solve(problem, options)).solution is not None:
        yield result
        if result.stats.stopped_by == "interrupt":
            raise KeyboardInterrupt
        values = start_from(problem, result)[distinct].tolist()
        terms = [(index, 1 - 2 * value) for index, value in zip(distinct.tolist(), values, strict=True)]
        problem = problem.with_row(terms, 1 - sum(values))
    yield result


def _solve(problem: Problem, options: dict[str, Any]) -> Result:
    return solve_one_aim(lambda _: problem, options, Monitor(prints=False))
