"""The exceptions for bad input."""


class InputError(ValueError):
    """A model, an argument or a file cannot be used. The message names the cause."""


class UnsupportedError(InputError):
    """The input is sound, but of a kind or a size that hybrid does not solve."""


class UserCodeError(RuntimeError):
    """Code that the user plugged in has failed. The engine passes this on, and users see it as a `PluginError`."""
