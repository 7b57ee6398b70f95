r"""The principal logarithm. That of a positive rational number is written in those of primes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...arithmetic.element import Element
from ...arithmetic.fraction import rational
from ..calls import Ball, Call, Moves, Names
from ..conditions import Condition, as_rational, nonzero
from ..numbers import element_of
from ..term import E, Term, as_power
from ..values import Values


class Log(Call):
    names = Names("log", "Log ln", r"\log\left({0}\right)", "Log[{0}]", "log({0})", "log")

    @classmethod
    def spelled(cls, spelling: str, args: Sequence[Term]) -> Term:
        """Mathematica has the base first, and Sage has it last."""
        if len(args) != 2:
            return cls(*args)
        z, base = args[::-1] if spelling == "Log" else args
        return cls(z) / cls(base)

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield from [nonzero(self.args[0]), *self.jumps(moves)]

    def value(self, args: list[Element], values: Values) -> Element | None:
        base, exponent = as_power(values.write(args[0]))
        if base == E and exponent.rational is not None:
            return element_of(exponent.rational)
        if (c := as_rational(args[0])) is None or c <= 0 or values.numbers.opaque and c != 1:
            return None
        parts = ((p, sign * e) for z, sign in ((c.p, 1), (c.q, -1)) for p, e in z.factor_smooth(20))
        return sum((values.numbers.atom(Log(int(p))) * int(e) for p, e in parts), rational(0))

    def ball(self, args: list[Ball]) -> Ball:
        return args[0].log()
