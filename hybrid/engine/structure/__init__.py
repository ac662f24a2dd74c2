"""Recognisers: what the rows of a form say beyond their coefficients. They change nothing.

Start with `roles.py`, which sorts the variables into choices, numbers and dependent variables. `choices.py`,
`two_sided.py`, `conflicts.py`, `indicators.py` and `symmetry.py` each find one pattern. `colouring.py`, `grid.py` and
`partitions.py` find the layouts that annealing's exchanges need, and `network.py` the facility-location structure that
the bounds use.

To add a recogniser, write a function of a `NormalForm` that returns arrays, and decorate it with `once_per_form` from
`cache.py`. It must depend on neither the order of the rows nor the names of anything.
"""
