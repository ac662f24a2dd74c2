"""Hard 0-1 planning problems, solved by enumeration, propagation and local search."""

from .core.settings import Wsat
from .errors import InputError
from .formats.reader import read
from .model import Model
from .modelling.expressions import Constraint, Expression, Literal, Variable
from .modelling.logic import at_most_one, exactly_one, implies
from .modelling.variables import Choice, VariableArray
from .result import Assignment, PluginError, Progress, Result, Stats, Status
from .solving.heuristics.builtin import Order
from .solving.heuristics.node import Node, Outcome, Verdict
from .solving.options import SolveOptions
from .solving.plugin import Answer, StageTwo
from .system import System

__version__ = "0.1.0"

__all__ = [
    "Answer",
    "Assignment",
    "Choice",
    "Constraint",
    "Expression",
    "InputError",
    "Literal",
    "Model",
    "Node",
    "Order",
    "Outcome",
    "PluginError",
    "Progress",
    "Result",
    "SolveOptions",
    "StageTwo",
    "Stats",
    "Status",
    "System",
    "Variable",
    "VariableArray",
    "Verdict",
    "Wsat",
    "at_most_one",
    "exactly_one",
    "implies",
    "read",
]
