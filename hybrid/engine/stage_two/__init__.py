"""Stage two: shares the time on one residual among the searches that suit it.

It may import `proofs`, `presolve`, `propagation`, `local_search` and `core`.
"""
