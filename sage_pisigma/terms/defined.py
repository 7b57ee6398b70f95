"""The sequences that users define by a recurrence."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .calls import Names
from .closures import Closure
from .holonomic import Holonomic
from .term import Constant, Number, Term


class Defined(Closure, Holonomic):
    """Its parts are its name, its first index, its order, the right side, the coefficients and the first values."""

    names = Names("defined sequence")

    def __init__(self, variable: str, parts: Sequence[Term], own: Sequence[Term] = ()) -> None:
        super().__init__(variable, parts, own)
        vars(self).update(data=parts[0].data, first=parts[1].integer)

    @staticmethod
    def of(
        name: str,
        n: str,
        first: int,
        coefficients: Sequence[Term],
        rhs: Term,
        values: Iterable[Term],
    ) -> Defined:
        head = Constant(name), Number(first), Number(len(coefficients) - 1), rhs
        return Defined(n, [*head, *coefficients, *values], [Number(first)])

    def at(self, index: Term) -> Defined:
        return Defined(self.variable, self.parts, [index])

    @property
    def order(self) -> int:
        return self.parts[2].integer or 0

    def recurrence(self, m: Term) -> tuple[Sequence[Term], Term]:
        rhs, *coefficients = (t.subs({self.variable: m}) for t in self.parts[3 : 5 + self.order])
        return coefficients, rhs

    def initial(self) -> Sequence[Term]:
        return self.parts[5 + self.order :]

    @property
    def operands(self) -> tuple[Term, ...]:
        return self.own

    def latex(self, args: Sequence[str]) -> str:
        return rf"\operatorname{{{self.data}}}\left({args[0]}\right)".replace("_", r"\_")
