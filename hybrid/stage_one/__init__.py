"""Stage one: enumerates the principal variables, attempts each selection, and backtracks.

It may import `stage_two`, `proofs`, `presolve`, `propagation`, `local_search` and `core`.
"""
