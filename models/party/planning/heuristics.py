"""Orders in which to try boats as hosts."""

from hybrid import Order

from ..fleet import Fleet


def by_capacity(fleet: Fleet) -> Order:
    """Spare places plus crew: a large crew that hosts also no longer needs room anywhere else."""
    return Order(lambda host: (-fleet[host.key].capacity, -fleet[host.key].crew))


def by_spare_capacity(fleet: Fleet) -> Order:
    """The paper's order."""
    return Order(lambda host: -fleet[host.key].spare)


BUILT_IN = {"capacity": by_capacity, "spare-capacity": by_spare_capacity}
