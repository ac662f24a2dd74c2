"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on choices and numbers, with penalties on hard rows.

Start with `Annealer.step` in `annealer.py`, which proposes a move on the `State`, extends it by an ejection chain, and
accepts or undoes it. `neighbourhoods.py` says which kinds of move a problem has.

To add a kind of move, subclass `Move` with a `propose`, declare it in a `.pxd` beside it, and list it in
`Neighbourhoods`.
"""
