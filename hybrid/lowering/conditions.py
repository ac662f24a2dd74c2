"""The half-reified encoding of each kind of condition: rows that make it hold, or fail, unless a guard is 1 or more."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterable, Sequence
from functools import singledispatch

from ..modelling import building, nodes
from ..modelling.sums import FALSE, ONE, TRUE, ZERO, Sum
from ..modelling.tolerance import shortage
from .conjunctions import conjuncts
from .draft import HIGH
from .encoder import Encoder
from .pairs import count_apart, require_apart, require_by_table

SHORT = 4  # literals of a clause that goes in as an array; terms of a comparison that is copied for a function's parts


@singledispatch
def require(node: nodes.GraphNode, encoder: Encoder, code: int, guard: Sum) -> None:
    raise NotImplementedError(node)


@require.register
def _junction(node: nodes.Junction, encoder: Encoder, code: int, guard: Sum) -> None:
    is_conjunction = isinstance(node, nodes.All) != code & 1
    if not is_conjunction and _add_short_clause(encoder, [part ^ (code & 1) for part in node.codes], guard):
        return
    if is_conjunction:
        _require_all(encoder, list(conjuncts(encoder.graph, code)), guard)
    else:
        _require_any(encoder, [part ^ 1 for part in conjuncts(encoder.graph, code ^ 1)], guard)


@require.register
def _equals(node: nodes.Equals, encoder: Encoder, code: int, guard: Sum) -> None:
    compared = building.compare(encoder.graph, node.operands[0], "==")
    require(encoder.graph[compared >> 1], encoder, compared + (code & 1), guard)


@require.register
def _comparison(node: nodes.Compare, encoder: Encoder, code: int, guard: Sum) -> None:
    graph, zero, terms = encoder.graph, encoder.draft.zero_of(code >> 1), node.operands[0].terms
    are_flags = len(terms) == 2 and all(graph.is_binary(atom) for atom, _ in terms)
    if zero and code & 1 and not are_flags and require_apart(encoder, zero, guard):
        return
    pair = encoder.pair(encoder.scopes.of_atom(code >> 1))
    is_linear = not pair or (len(node.operands) == 1 and all(encoder.exact(atom) is not None for atom, _ in terms))
    if not is_linear and require_by_table(encoder, code, guard):
        return
    if zero and are_flags:
        for values in itertools.product((0, 1), repeat=2):
            total = zero.constant + sum(factor * own for (_, factor), own in zip(terms, values, strict=True))
            if bool(total) != code & 1:
                _require_any(encoder, [2 * atom + own for (atom, _), own in zip(terms, values, strict=True)], guard)
    elif (surpluses := encoder.draft.surpluses(code)) is not None:
        for surplus in surpluses:
            _require_surplus(encoder, surplus, guard)
    else:
        _require_any(encoder, [_not_negative(encoder, shortage(graph, side)) for side in node.operands], guard)


@require.register
def _element(node: nodes.Element, encoder: Encoder, code: int, guard: Sum) -> None:
    """Encode an element constraint whose entries are 0 or 1."""
    for elsewhere, entry in encoder.entries(node):
        holds = building.condition(encoder.graph, entry.shifted(-1), ">=") ^ (code & 1)
        either = guard.plus(elsewhere)
        if not _add_short_clause(encoder, [holds], either):
            encoder.require(holds, either)


@require.register
def _different(node: nodes.Different, encoder: Encoder, code: int, guard: Sum) -> None:
    graph, items = encoder.graph, node.operands
    if not all(map(encoder.is_tabulated, items)):
        encoder.require(building.pairwise_different(graph, items) ^ (code & 1), guard)
    elif code & 1:
        _require_surplus(encoder, Sum((), len(items) - 1).minus(building.distinct(graph, items)), guard)
    else:
        may_count = encoder.draft.hands_over and not guard.terms and not any(map(encoder.grouped, items))
        if not (may_count and count_apart(encoder, items)):
            _require_each_value_once(encoder, items, guard)


def _require_each_value_once(encoder: Encoder, items: Sequence[Sum], guard: Sum) -> None:
    counts = encoder.value_counts(items)
    needs_all = len(counts) == len(items) and not guard.terms and all(map(encoder.grouped, items))
    is_worth_noting = not guard.terms and len(encoder.scopes.of(items[0]) or ()) == 1  # pairs have too many cells
    for count in counts.values():
        encoder.add_non_negative(count.times(-1).shifted(1), 1 - len(items), guard)
        if is_worth_noting:
            encoder.note_clique(count, encoder.origin)
        if needs_all:
            encoder.add_clause(count)


@require.register
def _allowed(node: nodes.Allowed, encoder: Encoder, code: int, guard: Sum) -> None:
    graph, items = encoder.graph, node.operands
    if require_by_table(encoder, code, guard):
        return
    if code & 1:
        for row in sorted(node.tuples):
            _require_any(encoder, [building.equals(graph, *own) ^ 1 for own in zip(items, row, strict=True)], guard)
    else:
        # Each beginning of some tuples allows only their next values. A value with no alternative is not repeated.
        beginnings: list[tuple[list[int], Iterable[tuple[int, ...]]]] = [([], sorted(node.tuples))]
        for at, item in enumerate(items):
            longer = []
            for elsewhere, rows in beginnings:
                groups = [(value, list(own)) for value, own in itertools.groupby(rows, operator.itemgetter(at))]
                codes = [building.equals(graph, item, value) for value, _ in groups]
                _require_any(encoder, elsewhere + codes, guard)
                for taken, (_, own) in zip(codes, groups, strict=True):
                    longer.append(([*elsewhere, taken ^ 1] if len(codes) > 1 else elsewhere, own))
            beginnings = list(longer)


def require_constraint(encoder: Encoder, code: int) -> None:
    """Encode a hard constraint, with a fast path for the short clauses that large models mostly have."""
    graph, node = encoder.graph, encoder.graph.node(code >> 1)
    if type(node) is nodes.AnyOf and not code & 1:
        names_values = all(type(graph[part]) is nodes.Equals for part in graph.parts(code >> 1))
        if names_values and _add_short_clause(encoder, node.codes, ZERO):
            return
    encoder.require(code)


def _add_short_clause(encoder: Encoder, codes: Sequence[int], guard: Sum) -> bool:
    """Add a clause if it is just a few literals, and say whether it was."""
    literals = list(map(encoder.literal, codes)) if len(codes) <= SHORT else [None]
    literals += [guard.as_code()] if guard != ZERO else []
    if None in literals:
        return False
    if TRUE not in literals:
        encoder.program.add_clause([own for own in literals if own is not None and own >= 0], encoder.origin)
    return True


def _require_all(encoder: Encoder, codes: Sequence[int], guard: Sum) -> None:
    encoder.add_all_true((encoder.truth(code, HIGH) for code in codes if not encoder.needs_rows(code)), guard)
    for code in filter(encoder.needs_rows, codes):
        encoder.require(code, guard)


def _require_any(encoder: Encoder, codes: Sequence[int], guard: Sum) -> None:
    """Encode a disjunction. The other parts guard the rows of the last that needs any, so that one needs no column."""
    last = next(filter(encoder.needs_rows, reversed(codes)), FALSE)
    others = [encoder.truth(code, HIGH) for code in codes if code != last]
    if ONE not in others:
        encoder.require(last, Sum.total([guard, *others]))


def _require_surplus(encoder: Encoder, surplus: Sum, guard: Sum) -> None:
    """Encode `surplus >= 0`. A short one with a maximum or an element is stated on their parts, with no column."""
    graph = encoder.graph
    least, most = graph.range_of(surplus)
    if least >= 0 or most < 0:
        encoder.require(TRUE if least >= 0 else FALSE, guard)
        return
    functions = [term for term in surplus.terms[: SHORT + 1] if _is_function(encoder, term[0])]
    if len(functions) == 1 and len(surplus.terms) <= SHORT:
        (atom, factor), rest = functions[0], surplus.without(functions[0][0])
        node = graph[atom]
        if isinstance(node, nodes.Greatest) and not encoder.is_shared(atom):
            parts = [_not_negative(encoder, rest.plus(part, factor)) for part in node.operands]
            (_require_any if factor > 0 else _require_all)(encoder, parts, guard)
            return
        if isinstance(node, nodes.Element) and not encoder.is_shared(atom):
            for elsewhere, entry in encoder.entries(node):
                encoder.require(_not_negative(encoder, rest.plus(entry, factor)), guard.plus(elsewhere))
            return
    encoder.add_non_negative(encoder.linear(surplus, HIGH), least, guard)


def _is_function(encoder: Encoder, atom: int) -> bool:
    return encoder.exact(atom) is None and not isinstance(encoder.graph[atom], nodes.Condition | nodes.Alias)


def _not_negative(encoder: Encoder, surplus: Sum) -> int:
    """Return the code of `surplus >= 0`, with no further tolerance."""
    graph = encoder.graph
    if not surplus.terms:
        return TRUE if surplus.constant >= 0 else FALSE
    if graph.is_whole(surplus):
        return building.condition(graph, surplus, ">=")
    return 2 * graph.add(nodes.Compare((surplus,), surplus, ">="))
