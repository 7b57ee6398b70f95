r"""Riemann's zeta function. It occurs as a constant."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Ball, Call, Case, Moves, Names, case
from ..conditions import Condition, nonzero
from ..term import PI, Rational
from ..values import check_steps
from .factorial import Factorial


class Zeta(Call):
    names = Names("zeta", "Zeta", r"\zeta\left({0}\right)", "Zeta[{0}]", "Zeta({0})", "zeta")

    def define(self) -> Iterator[Case]:
        if (s := self.args[0].integer) is None or s > 0 and s % 2:
            return
        b = Rational.bernoulli(check_steps(abs(s), self) + (s <= 0))
        yield case(abs(b) * (2 * PI) ** s / Factorial(s) / 2 if s > 0 else b / (s - 1) if s else b)

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield from [nonzero(self.args[0] - 1), *self.jumps(moves)]

    def ball(self, args: list[Ball]) -> Ball:
        return args[0].zeta()
