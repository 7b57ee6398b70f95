r"""The double factorial `z!! = z (z - 2) (z - 4) \cdots`, of integers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..algebra import denominator
from ..calls import Call, Case, Moves, Names, case
from ..conditions import Condition, natural, regular
from ..term import Product, Symbol, Term
from .factorial import Factorial
from .floor import Floor


class DoubleFactorial(Call):
    """It has poles at the negative even integers, and `(z - 2)!! = z!!/z` at the odd ones."""

    names = Names(
        "double_factorial",
        "Factorial2 doublefactorial",
        "{0}!!",
        "Factorial2[{0}]",
        "doublefactorial({0})",
        "factorial2",
        is_new=True,
    )

    @classmethod
    def spelled(cls, spelling: str, args: Sequence[Term]) -> Term:
        """SymPy's function is defined between the integers too."""
        return cls(*args).continued() if spelling == cls.names.sympy else cls(*args)

    def continued(self) -> Term:
        """Return `(2m)!!` and `(2m - 1)!!` as factorials, so that `m` can stand for any number."""
        for found in self.cases[:2] if self.free else ():
            if denominator(half := found.guard[0].term) == 1 and half.is_polynomial:
                return found.value
        return self

    def define(self) -> Iterator[Case]:
        (z,), j = self.args, self.index()
        even, odd = z / 2, (z + 1) / 2
        yield case(2**even * Factorial(even), natural(even))
        yield case(Factorial(z + 1) / 2**odd / Factorial(odd), natural(odd))
        yield case(Product(z - 2 * Symbol(j), j, 0, Floor(odd) - 1), natural(z + 1))
        yield case(1 / Product(z + 2 * Symbol(j), j, 1, -odd), natural(-odd))

    def iteration(self) -> Term:
        return self.cases[2].value

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield from [regular(self.args[0] / 2), *self.jumps(moves)]
