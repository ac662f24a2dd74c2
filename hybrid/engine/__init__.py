"""The engine: from a normal form to solutions and proved bounds. It knows no Model, and no particular problem.

Start with `Search.run` in `search.py`. It propagates, and then runs stage one on the principal variables, or stage
two's portfolio alone if there are none. Everything that is found goes to an `Incumbent` (`incumbent.py`).

- `structure` recognises choices, numbers, indicators and the like, for all the others.
- `propagation` and `presolve` make a form smaller or easier.
- `stage_one` enumerates the principals, and `stage_two` shares the time on what is left among subsolvers.
- `local_search` finds solutions, and `bounds` proves that there are no better ones.
- `parallel` runs a search on threads and on remote workers.

Each of those says how to add one more of its kind.
"""
