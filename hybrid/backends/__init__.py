"""Lets programs that were written for other modelling libraries run on hybrid.

Each back end needs its own library, and may import `model` and all below it.
"""
