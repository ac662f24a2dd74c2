"""Problem files, and the output that solvers print.

Start with `reader.py`, which picks a parser by a file's content, and `writer.py`.

To add a format, parse it into a `Model` as `pseudo_boolean.py` does, or into a `LinearProblem` as `lp.py` does, and
teach `reader.py` to recognise it. Give it samples in tests/test_fuzz.py.
"""
