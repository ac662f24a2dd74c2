"""The public name of the python-constraint back end: `constraint.Problem(HybridSolver())`."""

from .backends.python_constraint import HybridSolver, IncompleteSearchWarning

__all__ = ["HybridSolver", "IncompleteSearchWarning"]
