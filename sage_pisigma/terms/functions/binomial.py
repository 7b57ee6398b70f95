r"""Binomial coefficients."""

from __future__ import annotations

import math
from collections.abc import Iterator

from flint import fmpz

from ...arithmetic.element import Element
from ...arithmetic.fraction import rational
from ..calls import Call, Case, Moves, Names, ShiftRule, case
from ..conditions import Condition, natural, regular
from ..printing import show
from ..term import multiply
from ..values import UndefinedError, Values, check_steps
from .factorial import Factorial

#: Up to this lower argument, the definition is the polynomial.
_LARGEST_POLYNOMIAL = 100


class Binomial(Call):
    """
    A polynomial in the top if the bottom is a natural number, and 0 if it is a negative integer.

    Otherwise it is the quotient of factorials, and undefined if the top is a negative integer.
    """

    names = Names(
        "binomial",
        "Binomial C comb binom bino binom_ choose nCr SigmaBinomial",
        r"\binom{{{0}}}{{{1}}}",
        "Binomial[{0}, {1}]",
        "binomial({0}, {1})",
        "binomial",
    )
    arity = 2, 2

    def _is_polynomial(self) -> bool:
        return self.args[1].integer in range(_LARGEST_POLYNOMIAL)

    def define(self) -> Iterator[Case]:
        a, b = self.args
        if self._is_polynomial():
            yield case(multiply(*((a - i) / (i + 1) for i in range(b.integer or 0))))
        yield case(0, natural(-b - 1))
        yield case(0, regular(a), natural(b - a - 1))
        yield case((-1) ** b * Binomial(b - a - 1, b), natural(-a - 1), natural(b))
        yield case(Factorial(a) / Factorial(b) / Factorial(a - b), regular(a))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        a, b = self.args
        if moves(b) or (b.rational is not None and b.integer is None):
            yield regular(a)

    def shift_rule(self) -> ShiftRule | None:
        a, b = self.args
        return None if self._is_polynomial() else ShiftRule(((a, 1), (b, -1), (a - b, -1)))

    def value(self, args: list[Element], values: Values) -> Element | None:
        top, bottom = args
        n, k = top.as_integer(), bottom.as_integer()
        if k is None and n is None:
            k = (top - bottom).as_integer()
        if k is None:
            if n is not None and n < 0:
                raise UndefinedError(f"{show(self)} has a pole")
            values.numbers.has_open_binomials |= bool(values.numbers.atoms_of(bottom))
            a, b, c = (Factorial.at(z + 1, values) for z in (top, bottom, top - bottom))
            return a / (b * c)
        if k < 0 or (n is not None and 0 <= n < k):
            return rational(0)
        if n is None:
            return values.rising(top - k + 1, k) / math.factorial(k)
        size = n if n >= 0 else k - n - 1
        count = check_steps(min(k, size - k), "a binomial coefficient")
        value = fmpz(size - count + 1).rising(count) // fmpz.fac_ui(count)
        return rational(-value if n < 0 and k % 2 else value)
