"""Hard 0-1 planning problems, solved by enumeration, propagation and local search."""

from .core.settings import Wsat
from .errors import InputError
from .formats.reader import read
from .model import Model
from .modelling.arrays import ExpressionArray
from .modelling.constraints import Constraint
from .modelling.expressions import Expression, Literal, Variable
from .modelling.integers import Integer
from .modelling.logic import all_different, at_least_one, at_most_one, exactly_one, implies
from .modelling.nonlinear import max_of, min_of
from .modelling.variables import Choice, VariableArray
from .result import Assignment, Explanation, PluginError, Progress, Result, Stats, Status
from .solving.heuristics.builtin import Order
from .solving.heuristics.node import Node, Outcome, Verdict
from .solving.options import SolveOptions
from .solving.plugin import Answer, StageTwo
from .system import System

__version__ = "0.2.0"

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
    "all_different",
    "at_least_one",
    "at_most_one",
    "exactly_one",
    "implies",
    "max_of",
    "min_of",
    "read",
]
