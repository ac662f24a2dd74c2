"""The steps from a model's graph to linear rows, in their order."""

from __future__ import annotations

from ..modelling.nodes import Different
from ..modelling.statement import Statement
from . import conditions, functions
from .alike import settle_decisions
from .bounds import tighten
from .definitions import substitute_defined
from .demands import take_apart
from .digits import Digits
from .draft import LOW, Draft
from .encoder import Encoder
from .encodings import Encodings
from .endless import bound_endless
from .mapping import Hidden
from .meetings import write_meetings
from .needs import Needs
from .penalties import charge_soft_rules
from .program import Program


def linearise(statement: Statement, needs: Needs) -> Hidden:
    draft, program = Draft(statement, needs), Program(statement.size)
    take_apart(draft)
    bound_endless(draft)
    tighten(draft)
    charge_soft_rules(draft)
    substitute_defined(draft)
    encodings = Encodings(draft, program)
    _encode(Encoder(draft, program, encodings, functions.encode, conditions.require))
    write_meetings(draft, program)
    encodings.decisions = settle_decisions(draft, program, encodings.decisions)
    return Hidden(draft, program, encodings, Digits(program))


def _encode(encoder: Encoder) -> None:
    """What must differ goes first, since the rest is shorter where it is known what excludes what."""
    demands, clauses, graph = encoder.draft.demands, encoder.draft.clauses, encoder.graph
    for code, origin in sorted(demands, key=lambda own: not isinstance(graph.node(own.code >> 1), Different)):
        encoder.origin = origin
        encoder.require(code)
    for code, origin in clauses:
        encoder.origin = origin
        conditions.require_clause(encoder, code)
    encoder.program.objective = encoder.linear(encoder.draft.objective, LOW)
    encoder.finish()
