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
from ..solving.problem import Problem

SHOWN = 50


def check(
    problem: Annotated[str, Argument(help="The problem file.")],
    solution: Annotated[str, Argument(help="A solver's output: 'v' lines or our JSON, or - for standard input.")],
) -> int:
    """Verify a solution in exact integers. The exit code is 0 if it is valid, and 1 if not."""
    file = read_problem(problem)
    claim = read_claim(Text.read(solution), file)
    if unknown := claim.values.keys() - file.names:
        print(f"ignored: {len(unknown)} variables that the problem does not use, such as {min(unknown)!r}")
    faults = [f"{name} has no value" for name in file.names if name not in claim.values]
    if not faults:
        frozen, values = file.model._freeze(), claim.assignment(file)
        violated, cost = frozen.system.evaluate(values)
        faults = [*_describe(frozen, violated, values), *_cost_faults(frozen, cost, claim.objective)]
        if not faults:
            print("valid" + (f", objective {frozen.objective_of(cost)}" if frozen.optimises else ""))
            return 0
    print("\n".join(["invalid", *faults[:SHOWN]]))
    if len(faults) > SHOWN:
        print(f"and {len(faults) - SHOWN} more")
    return 1


def _describe(problem: Problem, rows: NDArray[np.intp], values: NDArray[np.uint8]) -> Iterator[str]:
    for row, distance in zip(rows.tolist(), problem.system.distances(values)[rows].tolist(), strict=True):
        variables, coefficients, lower, upper = problem.system.row(row)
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


def _cost_faults(problem: Problem, cost: int, claimed: Fraction | None) -> Iterator[str]:
    if problem.cutoff is not None and cost >= problem.cutoff:
        yield f"the cost {cost} is not below the top cost {problem.cutoff}"
    objective = problem.objective_of(cost)
    if objective is not None and claimed is not None and claimed != Fraction(str(objective)):
        yield f"the objective is {objective}, not {claimed if claimed.denominator == 1 else float(claimed)} as claimed"
