r"""The polygamma functions, as ``psi(z)`` and ``psi(m, z)``."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..calls import Ball, Call, Case, Moves, Names, case
from ..conditions import Condition, natural, regular
from ..term import EULER, ZERO, Operand, Term, as_term
from .harmonic_number import HarmonicNumber
from .zeta import Zeta


class Psi(Call):
    """It has poles at 0, -1, -2, ...."""

    names = Names(
        "psi", "", r"\psi\left({all}\right)", "PolyGamma[{all}]", "Psi({all})", "polygamma"
    )
    arity = 1, 2

    def __init__(self, *args: Operand) -> None:
        super().__init__(*args[len(args) == 2 and as_term(args[0]) == ZERO :])

    @property
    def order(self) -> int | None:
        """The number of derivatives, if that is a natural number."""
        m = self.args[0].integer if self.args[1:] else 0
        return None if m is None or m < 0 else m

    def harmonic(self) -> Term:
        """Return the function through a harmonic number."""
        m, z = self.order or 0, self.args[-1]
        limit = Zeta(m + 1) if m else EULER
        return (HarmonicNumber(z - 1, m + 1) - limit) * (-1) ** m * math.factorial(m)

    def define(self) -> Iterator[Case]:
        if self.order is not None:
            yield case(self.harmonic(), natural(self.args[-1] - 1))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield regular(self.args[-1] - 1)

    def ball(self, args: list[Ball]) -> Ball | None:
        m, z = self.order, args[-1]
        if not m:
            return None if m is None else z.psi()
        return z.parent()(m + 1).zeta(z) * (-1) ** (m + 1) * math.factorial(m)
