"""The Lucas numbers 2, 1, 3, 4, 7, ...."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Names, case
from ..term import Term
from .fibonacci import Fibonacci


class Lucas(Call):
    names = Names("lucas", "Lucas LucasL", "L_{{{0}}}", "LucasL[{0}]", is_new=True)

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case(Fibonacci(z - 1) + Fibonacci(z + 1))

    def positive_with(self) -> Term:
        return 2 * self.args[0] + 1
