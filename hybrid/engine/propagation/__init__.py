"""What follows from the rows, the smaller problem that it leaves, and the way back for solutions.

It may import `local_search` and `core`.
"""
