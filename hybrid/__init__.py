"""Hard 0-1 planning problems, solved by enumeration, propagation and local search.

Start with `Model`, which states a problem and solves it, and `Result`. A solve goes down through `modelling`,
`lowering`, `solving` and `engine`; docs/architecture.md has the map.
"""

from .core.collector import collector_paused as _collector_paused

with _collector_paused():  # imports make no garbage, and looking for it would take a tenth of their time
    from . import released as _released  # noqa: F401 - it teaches the classes to open old pickles
    from .core.settings import Wsat
    from .errors import InputError
    from .formats.reader import read
    from .model import Model
    from .modelling.arrays import ExpressionArray
    from .modelling.expressions import Constraint, Expression, Integer, Literal, Variable
    from .modelling.functions import count_distinct, max_of, min_of
    from .modelling.logic import all_different, allowed, at_least_one, at_most_one, exactly_one, implies
    from .modelling.lookups import lookup
    from .modelling.rules import Rule
    from .modelling.sequences import runs
    from .modelling.variables import Choice, VariableArray
    from .result import Assignment, Explanation, Milestone, PluginError, Progress, Result, Stats, Status
    from .solving.heuristics.adapters import suggest_only
    from .solving.heuristics.builtin import Order
    from .solving.heuristics.node import Node, Outcome, Verdict
    from .solving.options import SolveOptions
    from .solving.plugin import Answer, StageTwo
    from .system import System

__version__ = "0.3.0"

__all__ = [
    "Answer",
    "Assignment",
    "Choice",
    "Constraint",
    "Explanation",
    "Expression",
    "ExpressionArray",
    "InputError",
    "Integer",
    "Literal",
    "Milestone",
    "Model",
    "Node",
    "Order",
    "Outcome",
    "PluginError",
    "Progress",
    "Result",
    "Rule",
    "SolveOptions",
    "StageTwo",
    "Stats",
    "Status",
    "System",
    "Variable",
    "VariableArray",
    "Verdict",
    "Wsat",
    "all_different",
    "allowed",
    "at_least_one",
    "at_most_one",
    "count_distinct",
    "exactly_one",
    "implies",
    "lookup",
    "max_of",
    "min_of",
    "read",
    "runs",
    "suggest_only",
]
