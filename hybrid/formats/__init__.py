"""Problem files, and solvers' output.

The readers may import `model` and all below it. `Model.write` calls the writers, which stand below it.
"""
