"""Bounds and refutations, each checked in exact integers.

It may import `propagation`, `local_search` and `core`.
"""
