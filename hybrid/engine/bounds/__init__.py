"""Bounds and refutations, each checked in exact integers.

It may import `presolve`, `propagation`, `local_search` and `core`.
"""
