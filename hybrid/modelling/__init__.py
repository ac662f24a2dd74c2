"""What users write: variables, sums, functions and conditions of them, arrays, and named constraints.

It can print and evaluate all of that, and knows nothing of how it will be encoded. Start with `expressions.py`. An
expression is a sum of *atoms*: 0-1 variables, and the nodes of the model's `Graph`. A *code* is `2 * atom`, or `2 *
atom + 1` for its negation. `statement.py` freezes a model and judges its solutions.

To add a function, give it a node in `nodes.py`, a constructor in `building.py`, an encoding in `lowering/functions.py`,
and a line in tests/formulas.py and tests/sparse.py. Small cases need no encoding, since any function of one small
unknown is a table.
"""
