"""One solve from start to end: checked options in, a verified Result out.

Start with `solve` in `lexicographic.py`, which takes the objectives in turn, and `solve_objective` in
`single_objective.py`, which runs the engine for one. `reporter.py` verifies what the engine finds.

To add an option, give it a field in both classes of `options.py` and a check there, and explain it in the docstring of
`Model.solve`.
"""
