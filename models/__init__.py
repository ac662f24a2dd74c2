"""Models built on hybrid's public API: the two studies of Walser's paper.

Start with `radar`, which is the smaller. To add a model, give it a package with its encoding, a checker that does not
use that encoding, and a `command.py` that `cli/main.py` lists.
"""
