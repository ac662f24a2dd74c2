"""Flattens the conjunctions among the hard constraints, so that the later steps see each part by itself."""

from __future__ import annotations

from collections.abc import Iterator

from ..core.checkpoints import paced
from ..modelling import building
from ..modelling.graph import Graph
from ..modelling.nodes import All, Allowed, AnyOf, GraphNode, Junction
from ..modelling.statement import HardConstraint
from ..modelling.sums import TRUE
from .draft import Draft


def flatten_conjunctions(draft: Draft) -> None:
    graph, constraints = draft.graph, list[HardConstraint]()
    for constraint in paced(draft.constraints):
        node = graph.node(constraint.code >> 1)
        if type(node) is Allowed or _is_conjunction(node, constraint.code):
            parts = (own for part in conjuncts(graph, constraint.code) for own in _by_key_column(graph, part))
            constraints += (HardConstraint(code, constraint.origin) for code in parts if code != TRUE)
        else:
            constraints.append(constraint)
    draft.constraints = constraints


def conjuncts(graph: Graph, code: int) -> Iterator[int]:
    """Yield conditions that together say the same as this one, and of which none is a conjunction."""
    stack, seen = [code], {code}
    while stack:
        code = stack.pop()
        node = graph.node(code >> 1)
        if isinstance(node, Junction) and _is_conjunction(node, code):
            parts = [own for part in node.codes if (own := part ^ (code & 1)) not in seen]
            seen.update(parts)
            stack += reversed(parts)
        else:
            yield code


def _is_conjunction(node: GraphNode | None, code: int) -> bool:
    return type(node) is (AnyOf if code & 1 else All)


def _by_key_column(graph: Graph, code: int) -> Iterator[int]:
    """Restate a table constraint as lookups by one of its columns, if that has no value twice."""
    node = graph.node(code >> 1)
    columns = list(zip(*sorted(node.tuples), strict=True)) if isinstance(node, Allowed) and not code & 1 else []
    key = next((at for at, column in enumerate(columns) if len(set(column)) == len(column)), None)
    if node is None or key is None or len(columns) == 1 or not node.operands[key].terms:
        yield code
        return
    index = node.operands[key]
    yield from conjuncts(graph, building.within_keys(graph, index, columns[key]))
    for item, column in zip(node.operands, columns, strict=True):
        if column is not columns[key]:
            yield building.compare(graph, item.minus(building.lookup(graph, [index], [columns[key]], column)), "==")
