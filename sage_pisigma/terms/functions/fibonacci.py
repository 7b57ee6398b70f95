"""The Fibonacci numbers, by Binet's formula. So all their relations are seen."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpz

from ...arithmetic.element import Element
from ...arithmetic.fraction import rational
from ..calls import Call, Case, Names, case
from ..term import HALF, Number, Term
from ..values import Values, check_steps

ROOT_OF_FIVE = Number(5) ** HALF
GOLDEN, CONJUGATE = (1 + ROOT_OF_FIVE) / 2, (1 - ROOT_OF_FIVE) / 2


class Fibonacci(Call):
    names = Names(
        "fibonacci",
        "Fibonacci fib Fib",
        "F_{{{0}}}",
        "Fibonacci[{0}]",
        "combinat:-fibonacci({0})",
        is_new=True,
    )

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case((GOLDEN**z - CONJUGATE**z) * ROOT_OF_FIVE / 5)

    def positive_with(self) -> Term:
        return self.args[0]

    def value(self, args: list[Element], values: Values) -> Element | None:
        if (m := args[0].as_integer()) is None:
            return None
        return rational(fmpz.fib_ui(check_steps(abs(m), self)) * (-1 if m < 0 and not m % 2 else 1))
