r"""
Truncated series in `x = 1/n` and `L = \log n`, and their form with exact coefficients.

A series keeps at most ``precision`` terms from its first. What it drops goes into its error term.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Self

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.conditions import as_rational
from ..terms.evaluation import Evaluator
from ..terms.functions.log import Log
from ..terms.numbers import element_of
from ..terms.term import ONE, Number, Rational, scaled
from .scales import Sizes

#: Returns a coefficient in closed form. If the flag is set, that is 0 or surely not.
Settler = Callable[[Element, Evaluator, bool], Element]


class Imprecise(NotImplementedError):  # noqa: N818
    """More terms, or a later start, may decide what these could not."""


class Coefficients(ABC):
    """Makes the series of one kind and precision."""

    def __init__(self, sizes: Sizes, precision: int) -> None:
        self.sizes, self.precision = sizes, precision
        self.evaluator, self.slow = sizes.evaluator, sizes.slow
        #: The expansions of scales at other arguments.
        self.moved: dict[object, Any] = {}

    @abstractmethod
    def series(self, coefficients: Sequence[Element], valuation: int = 0) -> Series:
        """Return a finite series. The first generator in a coefficient stands for `L`."""

    def constant(self, c: Element | int) -> Series:
        return self.series([rational(c) if isinstance(c, int) else c])

    def power(self, base: Element, exponent: Element) -> Element:
        """Return a power for a coefficient. A root of a number stays an atom, which spares a larger field."""
        b, e = as_rational(base), as_rational(exponent)
        if b is None or e is None or b <= 0:
            return self.evaluator.power(base, exponent)
        c, root = scaled(Number(b) ** e)
        return element_of(c) if root == ONE else self.evaluator.numbers.atom(root) * element_of(c)

    def logarithm(self, c: Element) -> Element:
        return self.evaluator(Log(self.evaluator.write(c)), {})


class Series(ABC):
    """The terms from `x^v` on, with an error `O(x^o)` up to logarithms; none if ``order`` is ``None``."""

    coefficients: Any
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

    @abstractmethod
    def constant(self) -> Self:
        """Return the known term that has neither `x` nor `L`."""

    @abstractmethod
    def derivative(self, power: Element) -> Self:
        r"""Return `n^{-\alpha} (n^\alpha f)'`. The error is only formally differentiated."""

    @abstractmethod
    def integral(self, power: Element) -> Self:
        """Return the inverse of :meth:`derivative`, without a constant."""

    @abstractmethod
    def at(self, target: Any, slope: Rational, offset: Element) -> Self:
        """Return the series at `a n + b`, with the target's coefficients."""

    def applied(self, function: Analytic) -> Self | None:
        """Return a function of a series that tends to 0, if there is a way beside Horner's."""
        return None

    def bounded(self, is_real: bool = True) -> Self:
        """Return an error term that covers the series, and its multiples by numbers of size at most 1."""
        return self.truncated(self.valuation)

    @property
    def end(self) -> int:
        """The order from which on no term is known."""
        return self.valuation + self.coefficients.precision if self.order is None else self.order

    @property
    def is_error(self) -> bool:
        return self.order == self.valuation

    def known(self) -> Self:
        return self.between(self.valuation, self.end)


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


def order_of_product(a: Series, b: Series) -> int | None:
    pairs = (a.order, b.valuation), (b.order, a.valuation)
    return least(*(None if order is None else order + v for order, v in pairs))


class ExactCoefficients(Coefficients):
    """Slow functions of `L` over the constants."""

    def __init__(self, sizes: Sizes, precision: int, settle: Settler) -> None:
        super().__init__(sizes, precision)
        self._settle = settle

    def series(self, coefficients: Sequence[Element], valuation: int = 0) -> ExactSeries:
        return ExactSeries(self, coefficients, valuation, None)

    def settled(self, c: Element, is_sure: bool = True) -> Element:
        return self._settle(c, self.evaluator, is_sure)


class ExactSeries(Series):
    coefficients: ExactCoefficients

    def __init__(
        self, kind: ExactCoefficients, terms: Sequence[Element], valuation: int, order: int | None
    ) -> None:
        last = len(terms) if order is None else max(min(len(terms), order - valuation), 0)
        while last and not terms[last - 1]:
            last -= 1
        first = next((i for i in range(last) if terms[i]), None)
        if first is None:
            first, valuation = 0, order or 0
        elif (order is not None and order - valuation or last) > first + kind.precision:
            last, order = first + kind.precision, valuation + first + kind.precision
        self.coefficients, self.terms = kind, terms[first:last]
        self.valuation, self.order = valuation + first, order

    def _like(self, terms: Sequence[Element], valuation: int, order: int | None) -> ExactSeries:
        return ExactSeries(self.coefficients, terms, valuation, order)

    def _moved(self, steps: int) -> int | None:
        return None if self.order is None else self.order + steps

    def __bool__(self) -> bool:
        return bool(self.terms) or self.order is not None

    def __getitem__(self, j: int) -> Element:
        return self.terms[i] if 0 <= (i := j - self.valuation) < len(self.terms) else _ZERO

    def __add__(self, other: ExactSeries) -> ExactSeries:
        if not self or not other:
            return self or other
        low, order = min(self.valuation, other.valuation), least(self.order, other.order)
        high = max(s.valuation + len(s.terms) for s in (self, other))
        if high > (reach := low + 2 * self.coefficients.precision):
            high, order = reach, least(order, reach)
        return self._like([self[j] + other[j] for j in range(low, high)], low, order)

    def __mul__(self, other: ExactSeries) -> ExactSeries:
        if not self or not other:
            return other if self else self
        a, b = self.terms, other.terms
        low, order = self.valuation + other.valuation, order_of_product(self, other)
        if (count := len(a) + len(b) - 1) > self.coefficients.precision:
            order = least(order, low + self.coefficients.precision)
        terms = [
            sum((a[i] * b[j - i] for i in range(max(j - len(b) + 1, 0), min(j + 1, len(a)))), _ZERO)
            for j in range(count if order is None else min(count, order - low))
        ]
        return self._like(terms, low, order)

    def scaled(self, c: Element) -> ExactSeries:
        return self._like([t * c for t in self.terms], self.valuation, self.order if c else None)

    def shifted(self, steps: int) -> ExactSeries:
        return self._like(self.terms, self.valuation + steps, self._moved(steps)) if steps else self

    def truncated(self, order: int) -> ExactSeries:
        is_short = self.order is None and (not self or self.valuation + len(self.terms) <= order)
        return (
            self if is_short else self._like(self.terms, self.valuation, least(self.order, order))
        )

    def between(self, low: int, high: int) -> ExactSeries:
        low = max(low, self.valuation)
        return self._like([self[j] for j in range(low, min(high, self.end))], low, None)

    def without(self, order: int) -> ExactSeries:
        low = max(order, self.valuation)
        return self._like(self.terms[low - self.valuation :], low, self.order)

    def constant(self) -> ExactSeries:
        return self._like([self.coefficients.slow.constant(self[0])], 0, None)

    def derivative(self, power: Element) -> ExactSeries:
        by_log = self.coefficients.slow.derivative
        terms = [c * (power - j) + by_log(c) for j, c in enumerate(self.terms, self.valuation)]
        return self._like(terms, self.valuation + 1, self._moved(1))

    def integral(self, power: Element) -> ExactSeries:
        solved = self.coefficients.slow.solved
        terms = [solved(c, power - j + 1) for j, c in enumerate(self.terms, self.valuation)]
        return self._like(terms, self.valuation - 1, self._moved(-1))

    def at(self, target: ExactCoefficients, slope: Rational, offset: Element) -> ExactSeries:
        a, step = element_of(slope), self
        if slope != 1:
            log = target.logarithm(a) if any(c.level() for c in self.terms) else _ZERO
            pairs = enumerate(self.terms, self.valuation)
            terms = [target.slow.shifted(c, log) / a**j for j, c in pairs]
            step = self._like(terms, self.valuation, self.order)
        total = step
        for j in range(1, target.precision + 1) if offset else ():
            step = step.derivative(_ZERO).scaled(offset / a / j).truncated(self.end)
            total += step
        return total

    def applied(self, function: Analytic) -> ExactSeries:
        kind = self.coefficients
        count = kind.precision + (function is LOG)
        total, power = kind.series([]), kind.series([rational(1)])
        for c in function.taylor(count + 1):
            total += power.scaled(c)
            if not power.terms or total.order is not None and power.valuation >= total.order:
                return total
            power *= self
        return total + power.bounded() if c else total

    def settled(self) -> ExactSeries:
        """Return the series with a first term that surely is not 0."""
        for i, c in enumerate(self.terms):
            if c and (first := self.coefficients.settled(c)):
                return self._like([first, *self.terms[i + 1 :]], self.valuation + i, self.order)
        return self._like([], 0, self.order)


_ZERO = rational(0)
