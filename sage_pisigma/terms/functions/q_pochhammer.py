r"""The symbol `(a; q)_n = (1 - a)(1 - a q) \cdots (1 - a q^{n-1})`, as ``q_pochhammer(n, a, q)``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..calls import Case, Iterated, Moves, Names, case
from ..conditions import Condition, Range, natural, nonzero
from ..term import Product, Symbol, Term, as_power, fresh


class QPochhammer(Iterated):
    """For a negative `n` it is `1/(a q^n; q)_{-n}`. Between the integers it stays an atom."""

    names = Names(
        "q_pochhammer",
        "QPochhammer",
        r"\left({1}; {2}\right)_{{{0}}}",
        "QPochhammer[{1}, {2}, {0}]",
        "QDifferenceEquations:-QPochhammer({1}, {2}, {0})",
        is_new=True,
    )
    arity, place, counts = (3, 3), 0, slice(1)

    @classmethod
    def spelled(cls, spelling: str, args: Sequence[Term]) -> Term:
        return cls(*args[-1:], *args[:-1]) if spelling == "QPochhammer" else cls(*args)

    def _below(self) -> Product:
        n, a, q = self.args
        j, (base, e) = fresh("j", a.free | q.free), as_power(q)
        step = base ** (e * Symbol(j)) if e.integer else q ** Symbol(j)
        return Product(1 - a * step, j, n, -1)

    def define(self) -> Iterator[Case]:
        n = self.args[0]
        yield case(self._below().over(0, n - 1), natural(n))
        yield case(1 / self._below(), natural(-n))

    def reciprocal(self) -> Case:
        return case(self._below(), natural(-self.args[0]))

    def divides(self, moves: Moves) -> Iterator[Condition]:
        above = self._below().over(0, self.args[0] - 1)
        yield nonzero(above.body).within(Range.of(above))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        below = self._below()
        yield nonzero(below.body).within(Range.of(below))
