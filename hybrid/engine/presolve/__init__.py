"""Presolve: rewritings of a form that have the same optimum and search better, each with its postsolve.

Start with `simplify` in `simplify.py`, which chains the general rules. `stage_two/shared_state.py` adds those that
serve only some subsolvers.

To add a rule, return an object that follows the `Rewriting` protocol, or None where it does not apply, and call it from
`simplify`. Test that it loses no optimum in tests/engine/presolve, and list it in benchmarks/ablation.py.
"""
