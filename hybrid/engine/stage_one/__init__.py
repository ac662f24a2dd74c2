"""Stage one: enumerates the principal variables, attempts each selection, and backtracks.

It may import `stage_two`, `decomposition`, `proofs`, `presolve`, `propagation`, `local_search` and `core`.
"""
