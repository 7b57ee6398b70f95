r"""The largest integer that is not above a real number."""

from __future__ import annotations

from collections.abc import Iterable
from typing import ClassVar

from ...arithmetic.element import Element
from ..balls import approximation
from ..calls import Ball, Call, Moves, Names
from ..conditions import Condition, as_rational
from ..numbers import element_of
from ..term import Rational
from ..values import Values, integer_part


class Floor(Call):
    """Its shift rule is `\\lfloor z + 1 \\rfloor = \\lfloor z \\rfloor + 1`, for all `z`."""

    names = Names(
        "floor", "Floor", r"\left\lfloor {0} \right\rfloor", "Floor[{0}]", "floor({0})", "floor"
    )
    #: The function is this sign times the floor of this sign times the argument.
    sign: ClassVar[int] = 1

    @property
    def is_total(self) -> bool:
        return self.args[0].is_total

    def needs(self, moves: Moves) -> Iterable[Condition]:
        return self.jumps(moves)

    def value(self, args: list[Element], values: Values) -> Element:
        if (value := as_rational(args[0])) is not None:
            return element_of(self.at(value))
        steps = integer_part(args[0])
        rest = self.with_args([values.write(args[0] - steps)])
        if not rest.free and type(known := approximation(rest, {})) is Rational:
            return element_of(known) + steps
        return values.numbers.atom(rest) + steps

    def at(self, value: Rational) -> Rational:
        return Rational((value * self.sign).floor() * self.sign)

    def ball(self, args: list[Ball]) -> Ball | None:
        found = (args[0].real() * self.sign).floor() * self.sign
        is_known = args[0].imag().is_zero() and found.is_exact()
        return Rational(int(found.mid())) if is_known else None
