"""Lowering: encodes a finished model as a `System` of linear rows over 0-1 variables, with the map back.

Start with `steps.py`, which has the steps in their order, and then `encoder.py`, which half-reifies conditions.
`pipeline.py` is the way in.

To add a step, write a function that rewrites the `Draft`, call it from `linearise`, and list it in
tests/lowering/test_no_solution_is_lost.py. To encode a new function, register it in `functions.py`.
"""
