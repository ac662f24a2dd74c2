"""Lets programs that were written for other modelling libraries run on hybrid.

Each module needs its own library, and may import `model` and all below it.
"""
