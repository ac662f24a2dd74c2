"""Mixed-integer programs, as LP files, MPS files, PuLP and Pyomo state them, and the models that they mean.

A model has no continuous variables, so presolve reductions must *settle* each of those as a function of the others.
Start with `translation.py`; `continuous.py` has the reductions in their order.

To add a reduction, settle its columns through `Reduction.settle`, say why the optimum stays the same, and list it in
`continuous.py`.
"""
