r"""The principal logarithm. So far only its values are known, and no shift rule."""

from __future__ import annotations

from collections.abc import Iterator

from ...arithmetic.element import Element
from ...arithmetic.fraction import rational
from ..calls import Ball, Call, Moves, Names
from ..conditions import Condition, nonzero
from ..numbers import element_of
from ..term import E, as_power
from ..values import Values


class Log(Call):
    names = Names("log", "Log ln", r"\log\left({0}\right)", "Log[{0}]", "log({0})", "log")

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield from [nonzero(self.args[0]), *self.jumps(moves)]

    def value(self, args: list[Element], values: Values) -> Element | None:
        base, exponent = as_power(values.write(args[0]))
        if base == E and exponent.rational is not None:
            return element_of(exponent.rational)
        return rational(0) if args[0] == 1 else None

    def ball(self, args: list[Ball]) -> Ball:
        return args[0].log()
