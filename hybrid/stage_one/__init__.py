"""Stage one: enumerates the principal variables, attempts each selection, and backtracks.

It may import `stage_two`, `proofs`, `propagation`, `local_search` and `core`.
"""
