"""The base class of annealing's moves."""

import cython
from cython.cimports.hybrid.engine.local_search.annealing.state import State


class Move:
    """A kind of move, which needs only `propose`. A search links its kinds in a list, to walk it without the GIL."""

    def __init__(self, state: State) -> None:
        self.state = state

    def link(self, following: "Move") -> None:
        self.following = following

    def propose(self) -> cython.bint:
        """Change the state's values on trial. False, whatever has been changed, gives the trial up."""
        return False

    def propose_kind(self, kind: cython.int) -> cython.bint:
        """Let the move propose that is so many places down the list."""
        return self.following.propose_kind(kind - 1) if kind else self.propose()
