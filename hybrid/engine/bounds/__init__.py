"""Lower bounds and refutations. Floats may suggest them, but each is confirmed in exact integers.

Start with `certificate.py`, which turns any multipliers into a valid bound. `relaxation.py`, `cuts.py` and
`branch_and_bound.py` use the LP; `learner.py` is clause learning and `cores.py` core-guided search; `supply.py` and
`lagrangian` derive rows on the principals.

To add a bound, report it with `Incumbent.prove`, name the rows behind a refutation with `Context.blame`, and give it a
`SubsolverSpec` in `stage_two/complete_searches.py`.
"""
