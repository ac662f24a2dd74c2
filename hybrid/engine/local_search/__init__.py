"""WSAT(PB) and its relatives: compiled searches that find solutions, and prove nothing.

It may import `core` alone.
"""
