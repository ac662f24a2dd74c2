"""`hybrid check`: verifies any solver's output against its problem."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated

from typer import Argument

from ..formats.reader import read_problem
from ..formats.solutions import read_claim
from ..formats.source import Text
from ..modelling.listing import spell_rule
from ..modelling.printing import spell_number
from ..modelling.reals import Number, plain
from ..modelling.statement import Point, Statement
from ..modelling.sums import Sum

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
        statement, point = file.model._statement(), claim.point(file)
        broken, _, cost = statement.judge(point)
        objective = plain(-cost if statement.maximises else cost) if statement.optimises else None
        faults = [_describe(statement, rule, point) for rule in broken[:SHOWN]] + [""] * len(broken[SHOWN:])
        faults += _cost_faults(statement, cost, objective, claim.objective)
        if not faults:
            print("valid" + ("" if objective is None else f", objective {objective}"))
            return 0
    print("\n".join(["invalid", *faults[:SHOWN]]))
    if len(faults) > SHOWN:
        print(f"and {len(faults) - SHOWN} more")
    return 1


def _describe(statement: Statement, rule: int, point: Point) -> str:
    rows, catalog = statement.rows, statement.catalog
    if rule in rows.rules:
        amount = statement.shortfall(rows.rules[rule].code, point)
        return f"{rows.names[rule]} is violated by {spell_number(amount)}: {spell_rule(statement, rule)}"
    terms, lower, upper, _ = rows.row(rule)
    total = sum(factor for index, factor in terms if point.variables[index])
    distance = max(sign * (side - total) for sign, side in ((1, lower), (-1, upper)) if side is not None)
    if rule in rows.scales or statement.integers:  # in the file's own terms
        return f"{rows.names[rule]} is violated by {spell_number(distance)}: {spell_rule(statement, rule)}"
    words = [f"{factor:+} {catalog.name(at)}" for at, factor in Sum.of(terms).terms[:7]]
    bounds = (
        [f"= {lower}"]
        if lower == upper
        else [f">= {lower}"] * (lower is not None) + [f"<= {upper}"] * (upper is not None)
    )
    text = " ".join([*(words[:6] or ["0"]), *["..."] * (len(words) > 6), " and ".join(bounds)])
    return f"{rows.names[rule]} is violated by {distance}: {text}"


def _cost_faults(
    statement: Statement, cost: Number, objective: float | None, claimed: Fraction | None
) -> Iterator[str]:
    if statement.cutoff is not None and cost >= statement.cutoff:
        yield f"the cost {cost} is not below the top cost {statement.cutoff}"
    if objective is None or claimed is None:
        return
    is_whole = isinstance(objective, int) and claimed.denominator == 1
    if abs(claimed - Fraction(objective)) > (0 if is_whole else PRINTED_ERROR * max(abs(objective), 1e-3)):
        yield f"the objective is {objective}, not {spell_number(plain(claimed))} as claimed"
