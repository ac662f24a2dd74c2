"""Lets programs that were written for other modelling libraries run on hybrid. Each back end needs its own library.

Start with `pulp.py`, which is the shortest.

To add a back end for a linear library, build a `LinearProblem` and call `solve_linear` in `mip/answers.py`. For a
constraint library, translate to a `Model`, as `cpmpy.py` does.
"""
