"""Propagation of pseudo-Boolean rows, and the residual problem that it leaves.

Start with `Propagator` in `propagator.py`, which keeps a slack counter for each row, and then `Residual` in
`residual.py`. `watched.py` propagates with watched literals and reasons, for clause learning.

There is one kind of constraint, the linear row. To add an inference on it, extend `Propagator.force_from`, and give
`WatchedPropagator.explain` its reason if learning should have it too.
"""
