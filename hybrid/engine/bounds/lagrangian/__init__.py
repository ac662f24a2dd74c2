"""What the other rows imply for the principals: derived rows, prices, and selections chosen by them.

It may import `proofs`, `presolve`, `propagation`, `local_search` and `core`.
"""
