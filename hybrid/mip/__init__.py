"""Mixed-integer programs, as LP files, MPS files, PuLP and Pyomo state them, and the models that they mean.

A model has no continuous variables. Each rule here settles some, and says why the optimum stays the same.
It may import `model` and all below it.
"""
