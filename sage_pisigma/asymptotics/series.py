r"""
Truncated series in `x = 1/n` and `L = \log n`, and their form with exact coefficients.

Their error terms hold up to slow functions of `L`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Self

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.laurent import Laurent, Truncated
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


class Series(Truncated):
    coefficients: Any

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


class ExactCoefficients(Coefficients):
    """Slow functions of `L` over the constants."""

    def __init__(self, sizes: Sizes, precision: int, settle: Settler) -> None:
        super().__init__(sizes, precision)
        self._settle = settle

    def series(self, coefficients: Sequence[Element], valuation: int = 0) -> ExactSeries:
        return ExactSeries(self, coefficients, valuation, None)

    def settled(self, c: Element, is_sure: bool = True) -> Element:
        return self._settle(c, self.evaluator, is_sure)


class ExactSeries(Laurent, Series):
    coefficients: ExactCoefficients

    def __init__(
        self, kind: ExactCoefficients, terms: Sequence[Element], valuation: int, order: int | None
    ) -> None:
        super().__init__(kind.precision, terms, valuation, order)
        self.coefficients = kind

    def _like(self, terms: Sequence[Element], valuation: int, order: int | None) -> ExactSeries:
        return ExactSeries(self.coefficients, terms, valuation, order)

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

    def settled(self) -> ExactSeries:
        """Return the series with a first term that surely is not 0."""
        for i, c in enumerate(self.terms):
            if c and (first := self.coefficients.settled(c)):
                return self._like([first, *self.terms[i + 1 :]], self.valuation + i, self.order)
        return self._like([], 0, self.order)


_ZERO = rational(0)
