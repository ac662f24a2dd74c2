from ...core.views cimport Long

cdef inline Long shortfall(Long slack, bint once) noexcept nogil:
    """The paper's net integer distance of a row, or 0 and 1 for a row that costs once."""
    return 0 if slack >= 0 else 1 if once else -slack
