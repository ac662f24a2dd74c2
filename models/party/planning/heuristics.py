"""Orders in which to try boats as hosts."""

from hybrid import Order, Variable

from ..fleet import Boat, Fleet


def by_capacity(fleet: Fleet) -> Order:
    """Try the largest boats as hosts first. A large crew that hosts also no longer needs room anywhere else.

    Args:
        fleet: The boats.

    Returns:
        A heuristic for `solve`.
    """
    return Order(lambda host: (-_boat(fleet, host).capacity, -_boat(fleet, host).crew))


def by_spare_capacity(fleet: Fleet) -> Order:
    """Try the boats with most room for guests as hosts first, as the paper does.

    Args:
        fleet: The boats.

    Returns:
        A heuristic for `solve`.
    """
    return Order(lambda host: -_boat(fleet, host).spare)


BUILT_IN = {"capacity": by_capacity, "spare-capacity": by_spare_capacity}


def _boat(fleet: Fleet, host: Variable) -> Boat:
    """Return the boat of a host variable, whose key in a running dinner has the course too."""
    return fleet[host.key[0] if isinstance(host.key, tuple) else host.key]
