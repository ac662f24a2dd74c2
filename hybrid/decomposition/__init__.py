"""What the other rows imply for the principals: derived rows, prices, and selections chosen by them.

It may import from `proofs` and the layers below that.
"""
