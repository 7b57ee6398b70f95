r"""Gaussian binomial coefficients, as ``q_binomial(n, k, q)``."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ...arithmetic import polynomials
from ...arithmetic.element import Element
from ...arithmetic.fraction import rational
from ..algebraic import exact
from ..calls import Call, Case, Moves, Names, ShiftRule, case
from ..conditions import Condition, integer, natural, regular
from ..evaluation import value_of
from ..term import Product, Symbol, Term
from ..values import Values, check_steps
from .binomial import Binomial
from .floor import Floor
from .minimum import Minimum
from .q_pochhammer import QPochhammer


class QBinomial(Call):
    """
    A Laurent polynomial in `q` for integers `n` and `k`, and 0 for `k < 0`.

    At a root of unity the quotient of products is 0/0, and the `q`-Lucas theorem gives the value.
    """

    names = Names(
        "q_binomial",
        "QBinomial",
        r"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{0}}}{{{1}}}_{{{2}}}",
        "QBinomial[{0}, {1}, {2}]",
        "QDifferenceEquations:-QBinomial({0}, {1}, {2})",
        is_new=True,
    )
    arity, counts = (3, 3), slice(2)

    @property
    def is_explicit(self) -> bool:
        return super().is_explicit or (k := self.args[1].integer) is not None and k <= 0

    def iteration(self) -> Term:
        return self._product(self.args[1]) if self._order is None else self.cases[0].value

    @cached_property
    def _order(self) -> int | None:
        """The order of `q` as a root of unity, and 0 for `q = 0`."""
        q = None if self.args[2].free else exact(value_of(self.args[2]))
        if q is None or not q:
            return None if q is None else 0
        return int(q.multiplicative_order()) if q.minpoly().is_cyclotomic() else None

    def _product(self, count: Term) -> Term:
        (n, _, q), j = self.args, Symbol(self.index())
        return Product((1 - q ** (n - j + 1)) / (1 - q**j), j.data, 1, count)

    def define(self) -> Iterator[Case]:
        n, k, q = self.args
        if (d := self._order) == 1:
            yield case(Binomial(n, k))
        elif d:
            small = self._product(k - d * Floor(k / d))
            yield case(Binomial(Floor(n / d), Floor(k / d)) * small, integer(n), integer(k))
        elif d == 0:
            yield case(Binomial(Minimum(k, n - k), Minimum(k, n - k)), natural(n), integer(k))
        else:
            yield case(0, natural(-k - 1))
            yield case(0, regular(n), natural(k - n - 1))
            sign = (-1) ** k * q ** (n * k - k * (k - 1) / 2)
            yield case(sign * QBinomial(k - n - 1, k, q), natural(-n - 1), natural(k))
            a, b, c = (QPochhammer(z, q, q) for z in (n, k, n - k))
            yield case(a / b / c, regular(n))
            yield case(self._product(k), natural(k))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        if self._order is not None:
            yield from self.jumps(moves)
        elif moves(self.args[1]):
            yield regular(self.args[0])

    def shift_rule(self) -> ShiftRule | None:
        n, k, q = self.args
        return ShiftRule(((n, 1), (k, -1), (n - k, -1)), q) if self._order is None else None

    def value(self, args: list[Element], values: Values) -> Element | None:
        top, bottom, q = args
        n, k = top.as_integer(), bottom.as_integer()
        if k is None and n is None:
            k = (top - bottom).as_integer()
        if k is None or self._order is not None:
            return None
        if k < 0 or (n is not None and 0 <= n < k):
            return rational(0)
        steps = range(check_steps(k, "a q-binomial"))
        if not (den := polynomials.product((1 - q ** (i + 1) for i in steps), values.one)) or not q:
            return values(QBinomial(*map(values.write, args)), {})
        last = values.power(q, top)
        return polynomials.product((1 - last / q**i for i in steps), values.one) / den
