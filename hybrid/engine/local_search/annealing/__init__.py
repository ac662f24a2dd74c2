"""Simulated annealing on choices and numbers: a state, kinds of move on it, and the rule that accepts them."""
