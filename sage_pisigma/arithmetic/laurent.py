"""
Truncated Laurent series in one variable `x`.

A series keeps at most ``precision`` terms from its first. What it drops goes into its error term.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Self

from .element import Element
from .fraction import rational

_ZERO = rational(0)


class Analytic:
    r"""One of `e^z`, `\log(1 + z)` and `(1 + z)^\beta`, by the quotients of its coefficients."""

    def __init__(self, name: str, exponent: Element | None = None) -> None:
        self.name, self.exponent = name, exponent

    def taylor(self, count: int) -> list[Element]:
        if self.name == "log":
            return [rational(0), *(rational((-1) ** (j - 1), j) for j in range(1, count))]
        found: list[Element] = [rational(1)]
        for j in range(1, count):
            found.append(found[-1] * (1 if self.exponent is None else self.exponent - j + 1) / j)
        return found


EXP, LOG = Analytic("exp"), Analytic("log")


def least(*orders: int | None) -> int | None:
    return min((o for o in orders if o is not None), default=None)


def order_of_product(a: Truncated, b: Truncated) -> int | None:
    pairs = (a.order, b.valuation), (b.order, a.valuation)
    return least(*(None if order is None else order + v for order, v in pairs))


class Truncated(ABC):
    """The terms from `x^v` on, with an error `O(x^o)`; none if ``order`` is ``None``."""

    precision: int
    valuation: int
    order: int | None

    @abstractmethod
    def __bool__(self) -> bool:
        """Return whether there is a term or an error."""

    @abstractmethod
    def __add__(self, other: Any) -> Self: ...

    @abstractmethod
    def __mul__(self, other: Any) -> Self: ...

    @abstractmethod
    def scaled(self, c: Element) -> Self: ...

    @abstractmethod
    def shifted(self, steps: int) -> Self:
        """Multiply by a power of `x`."""

    @abstractmethod
    def truncated(self, order: int) -> Self:
        """Move the terms from some order on into the error."""

    @abstractmethod
    def between(self, low: int, high: int) -> Self:
        """Return the known terms from `x^l` to before `x^h`, without an error."""

    @abstractmethod
    def without(self, order: int) -> Self:
        """Drop the known terms below some order."""

    def applied(self, function: Analytic) -> Self | None:
        """Return a function of a series that tends to 0, if there is a way beside Horner's."""
        return None

    def bounded(self, is_real: bool = True) -> Self:
        """Return an error term that covers the series, and its multiples by numbers of size at most 1."""
        return self.truncated(self.valuation)

    @property
    def end(self) -> int:
        """The order from which on no term is known."""
        return self.valuation + self.precision if self.order is None else self.order

    @property
    def is_error(self) -> bool:
        return self.order == self.valuation

    def known(self) -> Self:
        return self.between(self.valuation, self.end)

    def _moved(self, steps: int) -> int | None:
        return None if self.order is None else self.order + steps


class Laurent(Truncated):
    """A series with exact coefficients."""

    def __init__(
        self, precision: int, terms: Sequence[Element], valuation: int, order: int | None
    ) -> None:
        last = len(terms) if order is None else max(min(len(terms), order - valuation), 0)
        while last and not terms[last - 1]:
            last -= 1
        first = next((i for i in range(last) if terms[i]), None)
        if first is None:
            first, valuation = 0, order or 0
        elif (order is not None and order - valuation or last) > first + precision:
            last, order = first + precision, valuation + first + precision
        self.precision, self.terms = precision, terms[first:last]
        self.valuation, self.order = valuation + first, order

    def _like(self, terms: Sequence[Element], valuation: int, order: int | None) -> Self:
        return type(self)(self.precision, terms, valuation, order)

    def __bool__(self) -> bool:
        return bool(self.terms) or self.order is not None

    def __getitem__(self, j: int) -> Element:
        return self.terms[i] if 0 <= (i := j - self.valuation) < len(self.terms) else _ZERO

    def __add__(self, other: Self) -> Self:
        if not self or not other:
            return self or other
        low, order = min(self.valuation, other.valuation), least(self.order, other.order)
        high = max(s.valuation + len(s.terms) for s in (self, other))
        if high > (reach := low + 2 * self.precision):
            high, order = reach, least(order, reach)
        return self._like([self[j] + other[j] for j in range(low, high)], low, order)

    def __mul__(self, other: Self) -> Self:
        if not self or not other:
            return other if self else self
        a, b = self.terms, other.terms
        low, order = self.valuation + other.valuation, order_of_product(self, other)
        if (count := len(a) + len(b) - 1) > self.precision:
            order = least(order, low + self.precision)
        terms = [
            sum((a[i] * b[j - i] for i in range(max(j - len(b) + 1, 0), min(j + 1, len(a)))), _ZERO)
            for j in range(count if order is None else min(count, order - low))
        ]
        return self._like(terms, low, order)

    def scaled(self, c: Element) -> Self:
        return self._like([t * c for t in self.terms], self.valuation, self.order if c else None)

    def shifted(self, steps: int) -> Self:
        return self._like(self.terms, self.valuation + steps, self._moved(steps)) if steps else self

    def truncated(self, order: int) -> Self:
        is_short = self.order is None and (not self or self.valuation + len(self.terms) <= order)
        return (
            self if is_short else self._like(self.terms, self.valuation, least(self.order, order))
        )

    def between(self, low: int, high: int) -> Self:
        low = max(low, self.valuation)
        return self._like([self[j] for j in range(low, min(high, self.end))], low, None)

    def without(self, order: int) -> Self:
        low = max(order, self.valuation)
        return self._like(self.terms[low - self.valuation :], low, self.order)

    def applied(self, function: Analytic) -> Self:
        total, power = self._like([], 0, None), self._like([rational(1)], 0, None)
        for c in function.taylor(self.precision + (function is LOG) + 1):
            total += power.scaled(c)
            if not power.terms or total.order is not None and power.valuation >= total.order:
                return total
            power *= self
        return total + power.bounded() if c else total
