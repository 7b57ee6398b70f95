r"""The polylogarithm `\operatorname{Li}_s(z)`. It occurs as a constant."""

from __future__ import annotations

from collections.abc import Iterable

from ..calls import Ball, Call, Moves, Names
from ..conditions import Condition


class Polylog(Call):
    names = Names(
        "polylog",
        "PolyLog Li",
        r"\operatorname{{Li}}_{{{0}}}\left({1}\right)",
        "PolyLog[{all}]",
        "polylog({all})",
        "polylog",
    )
    arity = 2, 2

    def needs(self, moves: Moves) -> Iterable[Condition]:
        return self.jumps(moves)

    def ball(self, args: list[Ball]) -> Ball:
        return args[1].polylog(args[0])
