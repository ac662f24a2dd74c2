"""Stage one: enumerates the principal variables, attempts each selection of their values, and backtracks.

Start with `TwoStageSearch.step` in `two_stage.py`. It takes selections from a `Source` (`sources.py`), and hands each
to an `Attempter` (`attempt.py`), which bounds it, propagates it and runs stage two. `master.py` holds what is known of
the principals alone, as the master problem of a Benders decomposition does.

To add a way to choose selections, implement the `Source` protocol. Users do so by a heuristic, through
`solving/heuristics`.
"""
