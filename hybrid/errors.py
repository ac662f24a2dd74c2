"""The exception for bad input."""


class InputError(ValueError):
    """A model, an argument or a file cannot be used. The message names the cause."""
