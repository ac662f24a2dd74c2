"""Each kind of function as a sum of columns, where it is no small table."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import partial, singledispatch

from ..errors import UnsupportedError
from ..modelling import building, nodes
from ..modelling.meetings import possible_pairs
from ..modelling.reals import Number
from ..modelling.sums import ONE, ZERO, Sum
from ..modelling.valuation import Valuation
from .curves import piecewise_linear, steps_of
from .draft import HIGH, LOW
from .encoder import Branch, Encoder
from .pairs import function_by_table
from .products import multiplied
from .squares import square_by_folding
from .uses import MAX_KEYS, MAX_VALUES

MAX_ENCODED = 200_000  # possible meetings in an expression, which then takes some seconds to build
MAX_KINKS = 1000  # of a square as a curve, which searches better than its folds do while it stays this small
MAX_SQUARED = 2**31  # steps, whose square still fits a row; irrational factors make far more
MAX_SPARSENESS = 100  # values between the keys of a table, per key, beyond which only the keys are looked at


@singledispatch
def encode(node: nodes.GraphNode, encoder: Encoder, atom: int, polarity: int) -> Sum:
    raise NotImplementedError(node)


@encode.register
def _alias(node: nodes.Alias, encoder: Encoder, atom: int, polarity: int) -> Sum:
    return encoder.linear(node.operands[0], polarity)


@encode.register
def _repeats(node: nodes.Repeats, encoder: Encoder, atom: int, polarity: int) -> Sum:
    graph, meetings = encoder.graph, node.meetings
    if (count := meetings.possible_meetings) > MAX_ENCODED:
        raise UnsupportedError(
            f"the cost of {count:,} possible meetings cannot stand in a rule or be scaled, since the limit is "
            f"{MAX_ENCODED:,}; make it an aim of its own, or give the rule another weight"
        )
    code, steps = 2 * meetings.variable, list[Sum]()
    for _, _, limit, ones, others in possible_pairs(meetings):
        pairs = zip(code[ones].tolist(), code[others].tolist(), strict=True)
        times = Sum.total(Sum.of_code(building.all_of(graph, pair)) for pair in pairs)
        steps += (building.greatest(graph, [ZERO, times.shifted(-max(free, 0))]) for free in range(limit, len(ones)))
    return encoder.linear(Sum.total(steps), polarity)


@encode.register
def _greatest(node: nodes.Greatest, encoder: Encoder, atom: int, polarity: int) -> Sum:
    graph = encoder.graph
    parts = [node.operands[at] for at in building.contenders(graph, node.operands)]
    if len(parts) == 1:
        return encoder.linear(parts[0], polarity)
    if node.is_absolute:  # the excess and the shortfall each stand in one row, so the search leaves both to follow
        return encoder.linear(Sum.total(building.greatest(graph, [ZERO, part]) for part in parts), polarity)
    if graph.is_binary(atom):
        reached = (building.condition(graph, part.shifted(-1), ">=") for part in parts)
        return encoder.truth(building.any_of(graph, reached), polarity)
    if len(parts) > 2 and not graph.is_real(atom) and all(map(encoder.exact_cases, parts)):
        cases_by_value = encoder.cases_by_value(parts, polarity)
        if len(cases_by_value) <= MAX_VALUES:
            return _by_levels(encoder, atom, cases_by_value, polarity)

    def branches() -> Iterator[Branch]:
        passed_over = [ZERO] * len(parts) if polarity == LOW else _passed_over(encoder, parts)
        for guard, part in zip(passed_over, parts, strict=True):
            yield guard, encoder.linear(part, polarity), graph.range_of(part)

    return encoder.by_branches(atom, polarity, branches)


@encode.register
def _distinct(node: nodes.Distinct, encoder: Encoder, atom: int, polarity: int) -> Sum:
    """Encode a count of distinct values by an indicator for each value."""
    items = node.operands
    if not all(map(encoder.is_tabulated, items)):
        return encoder.linear(building.first_of_their_values(encoder.graph, items), polarity)
    cases_by_value = encoder.cases_by_value(items, polarity)
    shared = [value for value, cases in cases_by_value.items() if len(cases) > 1]

    def meaning(values: Valuation) -> list[bool]:
        return list(map(set(map(values.of, items)).__contains__, shared))

    indicators = list(map(Sum.of_atom, encoder.program.add_columns((f"has {value}" for value in shared), meaning)))
    for value, indicator in zip(shared, indicators, strict=True):
        encoder.later(atom, partial(_tie_indicator, encoder, indicator, cases_by_value[value], polarity))
    return Sum.total([*indicators, *(cases[0] for cases in cases_by_value.values() if len(cases) == 1)])


@encode.register
def _lookup(node: nodes.Lookup, encoder: Encoder, atom: int, polarity: int) -> Sum:
    graph = encoder.graph
    if (tabled := function_by_table(encoder, atom, polarity)) is not None:
        return tabled
    (*leading, index), (*outer, keys) = node.operands, node.keys
    if leading:
        lines = (node.entries[at : at + len(keys)] for at in range(0, len(node.entries), len(keys)))
        entries = [building.lookup(graph, [index], [keys], line) for line in lines]
        for entry in entries:
            encoder.draft.reasons[entry.atoms[0]].add(atom)
        return encoder.linear(building.element(graph, leading, outer, entries), polarity)
    least, most = encoder.reach(index, atom)
    reach = max(least, min(keys)), min(most, max(keys))
    steps = steps_of(graph, index, reach)
    stays_within = not encoder.draft.is_verbatim or reach == (least, most)  # else the constraint that sees to it may go
    if steps and stays_within and steps.span < MAX_SPARSENESS * len(keys):
        return piecewise_linear(encoder, atom, steps, node.apply, polarity)
    by_keys = nodes.Element((index, *(Sum((), entry) for entry in node.entries)), node.keys)
    return _element(by_keys, encoder, atom, polarity)


@encode.register
def _element(node: nodes.Element, encoder: Encoder, atom: int, polarity: int) -> Sum:
    def branches() -> Iterator[Branch]:
        for elsewhere, entry in encoder.entries(node):
            yield elsewhere, encoder.linear(entry, polarity), encoder.graph.range_of(entry)

    return encoder.by_branches(atom, polarity, branches)


@encode.register
def _power(node: nodes.Power, encoder: Encoder, atom: int, polarity: int) -> Sum:
    (base,) = node.operands
    steps = steps_of(encoder.graph, base, encoder.reach(base, atom))
    if steps and node.exponent == 2 and polarity == LOW and MAX_KINKS < steps.span < MAX_SQUARED:
        first, step, place, span = steps
        linear = encoder.linear(place.times(2 * first * step).shifted(first * first), polarity)
        return linear.plus(square_by_folding(encoder, atom, place, span), step * step)
    if steps and steps.span < MAX_KEYS:
        return piecewise_linear(encoder, atom, steps, node.apply, polarity)
    return multiplied(encoder, atom, base, building.power(encoder.graph, base, node.exponent - 1), polarity)


@encode.register
def _product(node: nodes.Product, encoder: Encoder, atom: int, polarity: int) -> Sum:
    return multiplied(encoder, atom, node.operands[0], node.operands[1], polarity)


@encode.register
def _quotient(node: nodes.Quotient, encoder: Encoder, atom: int, polarity: int) -> Sum:
    number = encoder.number(atom, polarity)

    def tie() -> None:
        rest = encoder.linear(node.operands[0], polarity).plus(number, -node.divisor)
        encoder.add_non_negative(rest if polarity == HIGH else Sum((), node.divisor - 1).minus(rest), -1)

    encoder.later(atom, tie)
    return number


@encode.register
def _remainder(node: nodes.Remainder, encoder: Encoder, atom: int, polarity: int) -> Sum:
    (total,) = node.operands
    return encoder.linear(total.plus(building.quotient(encoder.graph, total, node.divisor), -node.divisor), polarity)


def _passed_over(encoder: Encoder, parts: Sequence[Sum]) -> list[Sum]:
    """Return a guard for each part, which lets it off being the greatest. Not all of them are true."""

    def meaning(values: Valuation) -> list[bool]:
        amounts = list(map(values.of, parts))
        greatest = max(amounts)
        return [amount < greatest for amount in amounts[: len(labels)]]

    labels = ["is less"] * (len(parts) if len(parts) > 2 else 1)
    flags = list(map(Sum.of_atom, encoder.program.add_columns(labels, meaning)))
    if len(parts) == 2:
        return [flags[0], ONE.minus(flags[0])]
    encoder.add_clause(Sum((), len(parts)).minus(Sum.total(flags)))
    return flags


def _by_levels(encoder: Encoder, atom: int, cases_by_value: dict[Number, list[Sum]], polarity: int) -> Sum:
    """Encode the greatest of some choices by an indicator for each value that it can reach."""
    base = encoder.graph.range(atom)[0] - 1  # so that the lowest has one too, and all are symmetric
    levels = sorted(value for value in cases_by_value if value > base)
    labels = (f"reaches {at}" for at in range(1, len(levels) + 1))
    columns = encoder.program.add_columns(labels, lambda values: [values[atom] >= level for level in levels])
    indicators = list(map(Sum.of_atom, columns))
    for at, (level, indicator) in enumerate(zip(levels, indicators, strict=True)):
        encoder.later(
            atom,
            partial(_tie_indicator, encoder, indicator, cases_by_value[level] + indicators[at + 1 : at + 2], polarity),
        )
    rises = (after - before for before, after in itertools.pairwise([base, *levels]))
    return Sum.weighted(zip(rises, indicators, strict=True), base)


def _tie_indicator(encoder: Encoder, indicator: Sum, cases: list[Sum], polarity: int) -> None:
    if polarity == LOW:
        encoder.add_all_true((ONE.minus(case) for case in cases), indicator)
    else:
        encoder.add_clause(Sum.total([ONE.minus(indicator), *cases]))
