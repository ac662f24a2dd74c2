"""The steps from a model's graph to linear rows, in their order."""

from __future__ import annotations

from ..core.checkpoints import paced
from ..modelling.nodes import Different
from ..modelling.statement import Statement
from . import conditions, functions
from .bounds import tighten
from .conjunctions import flatten_conjunctions
from .definitions import substitute_defined
from .digits import Digits
from .draft import LOW, Draft
from .encoder import Encoder
from .encodings import Encodings
from .interchangeable import merge_interchangeable
from .mapping import Auxiliaries
from .meetings import write_meetings
from .needs import Needs
from .penalties import charge_soft_constraints
from .polarity import refuse_lost_values
from .program import Program
from .size import estimate_size
from .unbounded import bound_integers
from .uses import Uses


def linearise(statement: Statement, needs: Needs) -> Auxiliaries:
    draft, program = Draft(statement, needs), Program(statement.size)
    refuse_lost_values(draft)
    flatten_conjunctions(draft)
    bound_integers(draft)
    tighten(draft)
    charge_soft_constraints(draft)
    substitute_defined(draft)
    uses = Uses(draft)
    estimate_size(draft, uses)
    encodings = Encodings(draft, program, uses)
    _encode(Encoder(draft, program, encodings, functions.encode, conditions.require))
    write_meetings(draft, program)
    encodings.decisions = merge_interchangeable(draft, program, encodings.decisions)
    return Auxiliaries(draft, program, encodings, Digits(program))


def _encode(encoder: Encoder) -> None:
    """Encode the constraints and the objective. All-different goes first, since its cliques shorten the rest."""
    graph = encoder.graph
    in_order = sorted(encoder.draft.constraints, key=lambda own: type(graph.node(own.code >> 1)) is not Different)
    for code, origin in paced(in_order):
        encoder.origin = origin
        conditions.require_constraint(encoder, code)
    encoder.program.objective = encoder.linear(encoder.draft.objective, LOW)
    encoder.finish()
