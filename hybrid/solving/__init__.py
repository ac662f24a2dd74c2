"""One solve from start to end: its options, its threads, and the verified result.

It may import the two stages and all that they may, and `result` and `modelling`.
"""
