"""Enumeration heuristics: what they see, the built-in ones, and how they drive stage one.

It is part of `solving`, and may import what that may.
"""
