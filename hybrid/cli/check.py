"""`hybrid check`: verifies any solver's output against its problem."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from ..formats.reader import read_problem
from ..formats.solutions import Claim, out_of_range, read_claim
from ..formats.source import ProblemFile, Text
from ..mip.problem import PRINTED_ERROR
from ..modelling.listing import format_constraint
from ..modelling.printing import format_number
from ..modelling.reals import plain
from ..modelling.statement import Point, Statement
from ..modelling.sums import Sum

if TYPE_CHECKING:
    from ..mip.translation import Translation

SHOWN = 50


def check(
    problem: Annotated[str, Argument(help="The problem file.")],
    solution: Annotated[str, Argument(help="A solver's output: 'v' lines or our JSON, or - for standard input.")],
) -> int:
    """Verify a solution in exact integers. The exit code is 0 if it is valid, and 1 if not."""
    file = read_problem(problem)
    claim = read_claim(Text.read(solution), file)
    declared = {*file.names, *file.amounts, *(f"x{at + 1}" for at in range(file.numbered))}
    if unknown := claim.values.keys() - declared:
        print(f"ignored: {len(unknown)} variables that the problem does not use, such as {min(unknown)!r}")
    faults, objective = _judge_mixed(file, file.mixed, claim) if file.mixed else _judge(file, claim)
    if objective is not None and claim.objective is not None and _differ(objective, claim.objective):
        faults.append(f"the objective is {objective}, not {format_number(plain(claim.objective))} as claimed")
    if not faults:
        print("valid" + ("" if objective is None else f", objective {objective}"))
        return 0
    print("\n".join(["invalid", *faults[:SHOWN]]))
    if len(faults) > SHOWN:
        print(f"and {len(faults) - SHOWN} more")
    return 1


def _judge(file: ProblemFile, claim: Claim) -> tuple[list[str], float | None]:
    """The faults, and the objective."""
    if faults := list(claim.faults(file)):
        return faults, None
    statement, point = file.model._statement(), claim.point(file)
    broken, _, cost = statement.judge(point)
    faults = [_describe(statement, rule, point) for rule in broken[:SHOWN]] + [""] * len(broken[SHOWN:])
    if statement.cutoff is not None and cost >= statement.cutoff:
        faults.append(f"the cost {cost} is not below the top cost {statement.cutoff}")
    return faults, plain(-cost if statement.maximises else cost) if statement.optimises else None


def _judge_mixed(file: ProblemFile, translation: Translation, claim: Claim) -> tuple[list[str], float | None]:
    """Judge by the file's own rows, since another solver's continuous values need not be ours. Ours fill the gaps."""
    problem, values = translation.problem, claim.values
    if not any(claim.faults(file)):
        values = translation.values_at(claim.point(file)) | values
    if faults := [f"{name} has no value" for name in problem.columns if name not in values]:
        return faults, None
    faults = [out_of_range(own.name, values[own.name], own.lower, own.upper) for own in problem.out_of_bounds(values)]
    faults += (f"{row.name} is violated by {format_number(by)}" for row, by in problem.violations(values, problem.rows))
    objective, has_floats = problem.objective_at(values), any(type(values[name]) is float for name in problem.objective)
    return faults, None if file.model._objective is None else float(objective) if has_floats else plain(objective)


def _describe(statement: Statement, rule: int, point: Point) -> str:
    rows, catalog = statement.rows, statement.catalog
    if rule in rows.rules:
        amount = statement.shortfall(rows.rules[rule].code, point)
        return f"{rows.names[rule]} is violated by {format_number(amount)}: {format_constraint(statement, rule)}"
    terms, lower, upper, _ = rows.row(rule)
    total = sum(factor for index, factor in terms if point.variables[index])
    distance = max(sign * (side - total) for sign, side in ((1, lower), (-1, upper)) if side is not None)
    if rule in rows.scales or statement.integers:  # in the file's own terms
        return f"{rows.names[rule]} is violated by {format_number(distance)}: {format_constraint(statement, rule)}"
    words = [f"{factor:+} {catalog.name(at)}" for at, factor in Sum.of(terms).terms[:7]]
    bounds = (
        [f"= {lower}"]
        if lower == upper
        else [f">= {lower}"] * (lower is not None) + [f"<= {upper}"] * (upper is not None)
    )
    text = " ".join([*(words[:6] or ["0"]), *["..."] * (len(words) > 6), " and ".join(bounds)])
    return f"{rows.names[rule]} is violated by {distance}: {text}"


def _differ(objective: float, claimed: Fraction) -> bool:
    is_whole = isinstance(objective, int) and claimed.denominator == 1
    return abs(claimed - Fraction(objective)) > (0 if is_whole else PRINTED_ERROR * max(abs(objective), 1e-3))
