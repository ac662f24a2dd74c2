"""A number that comes from floats, and so may be a little off from what was meant."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, Self

MAX_CANCELLED = 2**32  # a product of floats that is a smaller whole number is no accident: they have cancelled
NEGLIGIBLE = 1e-9  # a whole number with a smaller error is an int, which is much faster
PRECISION = 200  # bits; a long chain of products is rounded to so many, or its digits would grow without end


class Approximation(Fraction):
    """A fraction with a bound on its error. Arithmetic on it is exact, and carries the error along.

    Attributes:
        error: How far the number that was meant may be from this one, by round-off alone.
        is_simple: Whether it is a short decimal or a simple fraction, so that a row can be multiplied out by it.
    """

    __slots__ = ("error", "is_simple")
    error: float
    is_simple: bool
    _numerator: int
    _denominator: int

    def __new__(cls, numerator: int, denominator: int, error: float = 0, is_simple: bool = False) -> Self:
        """Make one from a fraction in lowest terms. To check that again would double the time that reading takes."""
        self = object.__new__(cls)
        self._numerator, self._denominator, self.error, self.is_simple = numerator, denominator, error, is_simple
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Approximation, (self._numerator, self._denominator, self.error, self.is_simple)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __float__(self) -> float:
        return self._numerator / self._denominator

    def __pos__(self) -> Self:
        return self

    def __neg__(self) -> Approximation:
        return Approximation(-self._numerator, self._denominator, self.error, self.is_simple)

    def __abs__(self) -> Approximation:
        return -self if self._numerator < 0 else self

    def __add__(self, other: Any) -> Any:
        if type(other) is int and not other:
            return self
        total = Fraction.__add__(self, other)
        if not isinstance(total, Fraction):  # an infinity, or no number at all
            return total
        return _result(total, self.error + error_of(other), is_simple=self.is_simple and is_simple(other))

    def __mul__(self, other: Any) -> Any:
        if type(other) is int and other in (1, -1):
            return self if other == 1 else -self
        product = Fraction.__mul__(self, other)
        if not isinstance(product, Fraction):
            return product
        if product.denominator == 1 and abs(product.numerator) < MAX_CANCELLED:
            return product.numerator
        error = self.error * abs(float(other)) + error_of(other) * abs(float(self))
        return _result(product, error, is_simple=self.is_simple and is_simple(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Any:
        return self + -other if isinstance(other, int | float | Fraction) else NotImplemented

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Approximation):
            return self * other._inverse()
        return self * Fraction(1, other) if isinstance(other, int | Fraction) else Fraction.__truediv__(self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return self._inverse().__mul__(other)

    def _inverse(self) -> Approximation:
        inverse, size = Fraction(self._denominator, self._numerator), abs(float(self))
        return Approximation(inverse.numerator, inverse.denominator, self.error / size / size, self.is_simple)


def error_of(value: object) -> float:
    return value.error if type(value) is Approximation else 0


def is_simple(value: object) -> bool:
    """Say whether a number is exact, and so computed from no float that stands for no simple fraction."""
    return type(value) is not Approximation or value.is_simple


def _result(value: Fraction, error: float, *, is_simple: bool) -> int | Approximation:
    numerator, denominator = value.as_integer_ratio()
    if is_simple and denominator == 1 and error < NEGLIGIBLE:
        return numerator
    spare = min(numerator.bit_length(), denominator.bit_length()) - PRECISION
    if spare > PRECISION and not is_simple:
        numerator, denominator = Fraction(numerator >> spare, denominator >> spare).as_integer_ratio()
    return Approximation(numerator, denominator, error, is_simple)
