r"""
What the algorithms may ask of a rational function.

An element lies in `k(t_1, \dots, t_e)`. The *level* of `t_i` is `i`, and the ground field `k`
has level 0. A method that takes a level `i` reads the element as a function of `t_i` over the
field below; the element must be free of higher generators.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, TypeVar

from flint import fmpq_poly

#: Monic irreducible polynomials in one generator, with their nonzero exponents.
Factors = dict["Element", int]


class Element(ABC):
    """An immutable, hashable rational function. Python integers mix with it in arithmetic."""

    __slots__ = ()

    @abstractmethod
    def __add__(self, other: Any) -> Element: ...

    @abstractmethod
    def __mul__(self, other: Any) -> Element: ...

    @abstractmethod
    def __neg__(self) -> Element: ...

    @abstractmethod
    def __pow__(self, power: int) -> Element: ...

    @abstractmethod
    def __bool__(self) -> bool: ...

    @abstractmethod
    def inverse(self) -> Element: ...

    def __radd__(self, other: int) -> Element:
        return self + other

    def __rmul__(self, other: int) -> Element:
        return self * other

    def __sub__(self, other: Element | int) -> Element:
        return self + -other

    def __rsub__(self, other: int) -> Element:
        return -self + other

    def __truediv__(self, other: Element | int) -> Element:
        return self * (other if isinstance(other, Element) else self.integer(other)).inverse()

    def __rtruediv__(self, other: int) -> Element:
        return self.inverse() * other

    @abstractmethod
    def integer(self, value: int) -> Element:
        """Return ``value`` as an element of the same kind."""

    @abstractmethod
    def generator(self, level: int) -> Element:
        """Return the generator of this level."""

    @abstractmethod
    def as_integer(self) -> int | None:
        """Return the integer that equals this element, if there is one."""

    def as_rational(self) -> tuple[int, int] | None:
        """Return numerator and denominator if this is known to be a rational number."""
        return None if (value := self.as_integer()) is None else (value, 1)

    @abstractmethod
    def level(self) -> int:
        """Return the level of the highest generator that occurs."""

    @abstractmethod
    def has(self, level: int) -> bool:
        """Return whether the generator of this level occurs."""

    @abstractmethod
    def size(self) -> int:
        """Return a rough measure of the space that the element takes."""

    @abstractmethod
    def total_degree(self) -> int:
        """Return the total degree of the numerator in the generators."""

    @abstractmethod
    def height(self) -> int:
        """Return the largest absolute value of an integer coefficient of the numerator."""

    @abstractmethod
    def degree(self, level: int) -> int:
        """Return the degree of the numerator less that of the denominator; -1 for zero."""

    @abstractmethod
    def denominator(self, level: int) -> Element:
        """Return a polynomial whose product with the element is one too; 1 for a polynomial."""

    @abstractmethod
    def coefficients(self, level: int) -> list[Element]:
        """Return the coefficients of a polynomial, lowest first; none for zero."""

    @abstractmethod
    def coefficient(self, level: int, degree: int) -> Element:
        """Return one coefficient of a polynomial."""

    @abstractmethod
    def leading(self, level: int) -> Element:
        """Return the quotient of the leading coefficients of numerator and denominator."""

    @abstractmethod
    def factors(self, level: int) -> Factors:
        """Return the factors that involve the generator. Do not change the result."""

    @abstractmethod
    def multiplicity(self, prime: Element, level: int) -> int:
        """Return how often a monic irreducible polynomial divides this nonzero polynomial."""

    @abstractmethod
    def substitute(self, images: Sequence[tuple[int, Element]]) -> Element:
        """Replace generators, given by ascending level, by images free of higher ones."""

    @abstractmethod
    def normalizer(self, elements: Sequence[Element], level: int) -> Element:
        """Return a factor that turns ``elements`` into coprime polynomials."""

    def is_dense(self, level: int) -> bool:
        """Return whether this is a quotient of polynomials over `\\QQ` in one generator."""
        return False

    def dense_operation(
        self, operation: Callable[..., Sequence[fmpq_poly]], others: Sequence[Element], level: int
    ) -> list[Element] | None:
        """Apply an operation to polynomials as FLINT's ``fmpq_poly``, if all are such."""
        return None

    def monic(self, level: int) -> Element:
        return self / self.leading(level)

    def is_polynomial(self, level: int) -> bool:
        return not self.denominator(level).has(level)


_T = TypeVar("_T")


def by_halves(join: Callable[[_T, _T], _T], values: Sequence[_T]) -> _T:
    """Join one or more values so that the operands of each step have like sizes."""
    if len(values) <= 8:
        return reduce(join, values)
    half = len(values) // 2
    return join(by_halves(join, values[:half]), by_halves(join, values[half:]))
