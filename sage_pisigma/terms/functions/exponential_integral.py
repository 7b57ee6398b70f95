r"""The exponential integral, which is real on the real line. It occurs as a constant and in expansions."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Ball, Call, Moves, Names
from ..conditions import Condition, nonzero


class ExponentialIntegral(Call):
    names = Names(
        "Ei",
        "ExpIntegralEi",
        r"\operatorname{{Ei}}\left({0}\right)",
        "ExpIntegralEi[{0}]",
        "Ei({0})",
        "Ei",
    )

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield from [nonzero(self.args[0]), *self.jumps(moves)]

    def ball(self, args: list[Ball]) -> Ball:
        return args[0].Ei()
