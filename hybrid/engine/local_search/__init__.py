"""Compiled local searches, which find solutions and prove nothing.

Start with `wsat.py`, which is the paper's algorithm, and `walk.py`, the state that all share. `flips.py` and `cover.py`
flip single variables under dynamic row weights, `repair.py` moves within choices, and `annealing` makes larger moves.

To add a search, subclass `Walk` or `ScoredWalk` with `restart` and `run`, list its file in `core/stamp.py`, and give it
a `SubsolverSpec` in `stage_two/local_searches.py`.
"""
