"""Lagrangian relaxation of the demand rows in a facility-location network, which leaves a knapsack for each supplier.

Start with `subproblem.py`, and then `subgradient.py`. `multipliers.py` bounds all selections at once, and
`selection_bound.py` bounds one.

To price another kind of supplier, change how `Subgradient.serve` finds its best options. Any relaxation of it keeps the
bound valid.
"""
