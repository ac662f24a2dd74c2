"""Products of two sums."""

from __future__ import annotations

from collections.abc import Iterator

from ..errors import UnsupportedError
from ..modelling import building, nodes
from ..modelling.graph import Graph
from ..modelling.sums import ONE, Sum
from .draft import LOW
from .encoder import Branch, Encoder
from .uses import FEW_VALUES

MAX_CROSS_TERMS = 20_000  # of two sums of 0-1 terms that are multiplied out
MAX_SPAN = 2**256  # of a product; saturation lets some past 62 bits fit, but to try takes a column for every four bits


def multiplied(encoder: Encoder, atom: int, one: Sum, other: Sum, polarity: int) -> Sum:
    graph = encoder.graph
    if encoder.draft.span(Sum.of_atom(atom)) > MAX_SPAN:
        raise UnsupportedError(f"{encoder.draft.describe(atom)} is too large: its numbers need far more than 64 bits")
    one, other = sorted((one, other), key=lambda factor: (not graph.is_whole(factor), encoder.draft.span(factor)))
    are_flags = all(map(graph.is_binary, one.atoms + other.atoms))
    if are_flags and len(one.terms) * len(other.terms) <= MAX_CROSS_TERMS:
        return encoder.linear(_multiplied_out(graph, one, other), polarity)
    if not graph.is_whole(one):
        return encoder.linear(_term_by_term(graph, one, other), polarity)
    least, most = map(int, graph.range_of(one))
    if most - least >= FEW_VALUES and encoder.exact_cases(one) is None:
        high, low = (part(graph, one.shifted(-least), FEW_VALUES) for part in (building.quotient, building.remainder))
        parts = (
            (least, other),
            (FEW_VALUES, building.product(graph, high, other)),
            (1, building.product(graph, low, other)),
        )
        return encoder.linear(Sum.weighted(parts), polarity)

    def branches() -> Iterator[Branch]:
        for value, case in encoder.cases(one, LOW, range(least, most + 1)).items():
            amount = other.times(value)
            yield ONE.minus(case), encoder.linear(amount, polarity), graph.range_of(amount)

    return encoder.by_branches(atom, polarity, branches)


def _multiplied_out(graph: Graph, one: Sum, other: Sum) -> Sum:
    both = (
        (factor * second_factor, Sum.of_code(building.all_of(graph, sorted([2 * first, 2 * second]))))
        for first, factor in one.terms
        for second, second_factor in other.terms
    )
    return Sum.weighted([*both, (one.constant, other), (other.constant, Sum(one.terms))])


def _term_by_term(graph: Graph, one: Sum, other: Sum) -> Sum:
    """Multiply out two factors with real numbers. The terms of one must be whole, or come from tables."""
    for first, second in ((one, other), (other, one)):
        if all(not graph.is_real(atom) or isinstance(graph[atom], nodes.Lookup) for atom in first.atoms):
            parts = ((factor, _times(graph, atom, second)) for atom, factor in first.terms)
            return Sum.weighted([*parts, (first.constant, second)])
    raise UnsupportedError("cannot multiply two functions of irrational numbers, such as two maxima; round one of them")


def _times(graph: Graph, atom: int, other: Sum) -> Sum:
    node = graph.node(atom)
    if graph.is_real(atom) and isinstance(node, nodes.Lookup):
        return building.element(graph, node.operands, node.keys, [other.times(entry) for entry in node.entries])
    return building.product(graph, Sum.of_atom(atom), other)
