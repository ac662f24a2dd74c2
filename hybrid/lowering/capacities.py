"""Ties a capacity to the switch that all its users need: an unused bin holds nothing. That is what bounds the bins."""

from __future__ import annotations

from collections import defaultdict

from ..modelling.sums import Sum
from .draft import Draft
from .program import Ban, Program


def tie_to_switches(draft: Draft, program: Program) -> None:
    needs = {} if draft.is_literal else _switches_needed(program)
    priced, implied = set(program.objective.atoms), defaultdict[int | None, set[int]](set)
    for at, row in enumerate(program.rows if needs else ()):
        terms, capacity = row.total
        if row.is_equality or len(terms) < 3 or capacity <= 1 or terms[0][0] not in needs:
            continue
        for switch in needs[terms[0][0]]:
            if all(factor < 0 and switch in needs.get(column, ()) for column, factor in terms):
                program.rows[at] = row._replace(total=Sum(terms).plus(Sum.of_code(switch), capacity))
                draft.reasons[row.origin].update(needs[column][switch] for column, _ in terms)
                implied[switch].update(row.total.atoms if priced.isdisjoint(row.total.atoms) else ())
                break
    # A clause for each user now only tightens the LP's view of their prices. Without any, it slows the search.
    for at, (columns, excuse, origin) in enumerate(program.bans if implied else ()):
        left = tuple(term for term in columns.terms if term[0] not in implied[excuse.as_code()])
        program.bans[at] = Ban(Sum(left), excuse, origin)


def _switches_needed(program: Program) -> dict[int, dict[int, int]]:
    """By column: the literals that must be true where it is, each with the origin of the row that says so."""
    needs: dict[int, dict[int, int]] = defaultdict(dict)
    for columns, excuse, origin in program.bans:
        if (switch := excuse.as_code()) is not None:
            for column in columns.atoms:
                needs[column][switch] = origin
    for codes, origin in program.clauses:
        if len(codes) == 2 and codes[0] & 1 != codes[1] & 1:
            user, switch = codes if codes[0] & 1 else reversed(codes)
            needs[user >> 1][switch] = origin
    return needs
