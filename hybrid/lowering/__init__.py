"""From a finished model to a `System`, with the map back. `pipeline.py` is the way in, and `steps.py` the order."""
