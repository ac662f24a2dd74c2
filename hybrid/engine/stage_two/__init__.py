"""Stage two: a portfolio that shares the time on one form among the subsolvers that suit it.

Start with `Portfolio.step` in `portfolio.py`, and `SharedState` in `shared_state.py`.

To add a subsolver, write a class with `advance(ticks)` and a `SubsolverSpec` (`subsolver.py`) that says when it
applies, and list that in `registry.py`. The `ablation` benchmark then shows whether it earns its time.
"""
