r"""Hurwitz's function `\zeta(s, a) = \sum_{k \ge 0} (k + a)^{-s}`. It occurs as a constant."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Ball, Call, Moves, Names
from ..conditions import Condition, nonzero, regular


class HurwitzZeta(Call):
    names = Names(
        "hurwitz_zeta",
        "HurwitzZeta",
        r"\zeta\left({all}\right)",
        "HurwitzZeta[{all}]",
        "Zeta(0, {all})",
    )
    arity = 2, 2

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield from [nonzero(self.args[0] - 1), regular(self.args[1] - 1)]

    def ball(self, args: list[Ball]) -> Ball:
        return args[0].zeta(args[1])
