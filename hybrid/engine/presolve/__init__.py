"""Rewrites a form into one that searches better, with a map back for its solutions.

It may import `propagation`, `local_search` and `core`.
"""
