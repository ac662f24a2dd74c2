"""`hybrid check`: verifies any solver's output against its problem."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from typer import Argument

from ..formats.reader import read_problem
from ..formats.solutions import read_claim
from ..formats.source import Text
from ..modelling.printing import spell_number, spell_row
from ..modelling.reals import plain
from ..solving.problem import Problem

SHOWN = 50
PRINTED_ERROR = 1e-8  # relative: what a solver's floats, printed to nine digits, leave of a real objective


def check(
    problem: Annotated[str, Argument(help="The problem file.")],
    solution: Annotated[str, Argument(help="A solver's output: 'v' lines or our JSON, or - for standard input.")],
) -> int:
    """Verify a solution in exact integers. The exit code is 0 if it is valid, and 1 if not."""
    file = read_problem(problem)
    claim = read_claim(Text.read(solution), file)
    declared = {*file.names, *file.model._catalog.integers, *(f"x{at + 1}" for at in range(file.numbered))}
    if unknown := claim.values.keys() - declared:
        print(f"ignored: {len(unknown)} variables that the problem does not use, such as {min(unknown)!r}")
    faults = list(claim.faults(file))
    if not faults:
        frozen = file.model._freeze()
        values = claim.assignment(file, frozen)
        violated, cost = frozen.system.evaluate(values)
        faults = [*_describe(frozen, violated, values), *_cost_faults(frozen, values, cost, claim.objective)]
        if not faults:
            print("valid" + (f", objective {frozen.objective_at(values, cost)}" if frozen.optimises else ""))
            return 0
    print("\n".join(["invalid", *faults[:SHOWN]]))
    if len(faults) > SHOWN:
        print(f"and {len(faults) - SHOWN} more")
    return 1


def _describe(problem: Problem, rows: NDArray[np.intp], values: NDArray[np.uint8]) -> Iterator[str]:
    for row, distance in zip(rows.tolist(), problem.system.distances(values)[rows].tolist(), strict=True):
        variables, coefficients, lower, upper = problem.system.row(row)
        if row in problem.row_scales or problem.catalog.helpers:  # in the file's own terms
            unit = Fraction(1, problem.row_scales.get(row, 1))
            low, high = (None if side is None else side * unit for side in (lower, upper))
            text = spell_row(
                problem.catalog, [(at, k * unit) for at, k in zip(variables, coefficients, strict=True)], low, high
            )
            yield f"{problem.row_names[row]} is violated by {spell_number(distance * unit)}: {text}"
            continue
        terms = [
            f"{factor:+} {problem.catalog.name(at)}" for at, factor in zip(variables[:6], coefficients, strict=False)
        ]
        bounds = (
            [f"= {lower}"]
            if lower == upper
            else [f">= {lower}"] * (lower is not None) + [f"<= {upper}"] * (upper is not None)
        )
        text = " ".join([*(terms or ["0"]), *["..."] * (len(variables) > 6), " and ".join(bounds)])
        yield f"{problem.row_names[row]} is violated by {distance}: {text}"


def _cost_faults(problem: Problem, values: NDArray[np.uint8], cost: int, claimed: Fraction | None) -> Iterator[str]:
    if problem.cutoff is not None and cost >= problem.cutoff:
        yield f"the cost {cost} is not below the top cost {problem.cutoff}"
    objective = problem.objective_at(values, cost)
    if objective is None or claimed is None:
        return
    is_whole = isinstance(objective, int) and claimed.denominator == 1
    if abs(claimed - Fraction(objective)) > (0 if is_whole else PRINTED_ERROR * max(abs(objective), 1e-3)):
        yield f"the objective is {objective}, not {spell_number(plain(claimed))} as claimed"
