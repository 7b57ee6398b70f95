r"""The rising factorial `(a)_m = \Gamma(a + m)/\Gamma(a)`, and through it the falling one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..calls import Call, Case, Moves, Names, case
from ..conditions import Condition, Range, natural, noninteger, nonzero, regular
from ..term import Product, Symbol, Term, add
from .gamma import Gamma

_FALLING = "FactorialPower falling_factorial FallingFactorial ff"


class Pochhammer(Call):
    """For an integer `m` it is a rational function of `a`: `(a)_{-2} = 1/((a - 1)(a - 2))`."""

    names = Names(
        "pochhammer",
        f"Pochhammer SigmaPochhammer rising_factorial RisingFactorial rf {_FALLING}",
        r"\left({0}\right)_{{{1}}}",
        "Pochhammer[{0}, {1}]",
        "pochhammer({0}, {1})",
        "RisingFactorial FallingFactorial",
        is_new=True,
    )
    arity, counts = (2, 2), slice(1, 2)

    @classmethod
    def spelled(cls, spelling: str, args: Sequence[Term]) -> Term:
        a, m = cls(*args).args
        return cls(a - m + 1 if spelling in _FALLING.split() else a, m)

    def _below(self) -> Product:
        (a, m), j = self.args, self.index()
        return Product(a + Symbol(j), j, m, -1)

    def define(self) -> Iterator[Case]:
        a, m = self.args
        yield case(self._below().over(0, m - 1), natural(m))
        yield case(1 / self._below(), natural(-m))
        yield case(Gamma(a + m) / Gamma(a), noninteger(m))

    def reciprocal(self) -> Case:
        return case(self._below(), natural(-self.args[1]))

    def divides(self, moves: Moves) -> Iterator[Condition]:
        yield from Pochhammer(add(*self.args), -self.args[1]).needs(moves)

    def needs(self, moves: Moves) -> Iterator[Condition]:
        (a, m), below = self.args, self._below()
        if moves(m) or (m.rational is not None and m.integer is None):
            yield regular(a + m - 1)
        else:
            yield nonzero(below.body).within(Range.of(below))
