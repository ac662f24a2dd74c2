"""What users write: variables, sums, functions and conditions of them, arrays, and named rules.

It can print and evaluate all of that, and knows nothing of how it will be encoded.
"""
