"""Variables, expressions and rows, as users write them.

It may import `system` and `core`.
"""
