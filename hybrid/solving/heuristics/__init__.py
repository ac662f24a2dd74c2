"""Enumeration heuristics: what they see, the built-in ones, and how they drive stage one.

Start with `Node` in `node.py`. `adapters.py` turns each kind of heuristic into a source of selections.

To add a built-in heuristic, write a function from a `Node` to a list of literals, and name it in `BUILT_IN` in
`builtin.py`.
"""
