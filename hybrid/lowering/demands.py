"""Takes the hard rules apart, so that the later steps see each thing that must hold by itself."""

from __future__ import annotations

from collections.abc import Iterator

from ..modelling import building
from ..modelling.graph import Graph
from ..modelling.nodes import All, Allowed, AnyOf, Equals, Junction, Node
from ..modelling.sums import TRUE
from .draft import Demand, Draft


def take_apart(draft: Draft) -> None:
    graph, demands = draft.graph, list[Demand]()
    for demand in draft.demands:
        node = graph.node(demand.code >> 1)
        if type(node) is AnyOf and not demand.code & 1 and _only_names_values(graph, demand.code >> 1):
            draft.clauses.append(demand)
        elif isinstance(node, Allowed) or _is_conjunction(node, demand.code):
            parts = (own for part in conjuncts(graph, demand.code) for own in _by_key_column(graph, part))
            demands += (Demand(code, demand.origin) for code in parts if code != TRUE)
        else:
            demands.append(demand)
    draft.demands = demands


def conjuncts(graph: Graph, code: int) -> Iterator[int]:
    """Conditions that together say the same, and of which none is a conjunction."""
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


def _only_names_values(graph: Graph, atom: int) -> bool:
    """And of more than one thing, or else it would rule values out."""
    subjects = [node.atom if type(node) is Equals else None for node in map(graph.__getitem__, graph.parts(atom))]
    return None not in subjects and len(subjects) > 1 and subjects[0] != subjects[1]


def _is_conjunction(node: Node | None, code: int) -> bool:
    return type(node) is (AnyOf if code & 1 else All)


def _by_key_column(graph: Graph, code: int) -> Iterator[int]:
    """Where one column of allowed tuples has no value twice, the others are lookups by it."""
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
