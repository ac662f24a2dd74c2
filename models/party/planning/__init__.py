"""Finds a timetable, bounds what any could achieve, and says why none exists.

Start with `model.py`, which states the party, and `rounds.py`, which solves a large one on shortlists of visits. To add
an objective, give it a `Criterion` and a lower bound in `criteria.py`, and an expression in `model.py`.
"""
