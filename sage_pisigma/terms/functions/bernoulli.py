"""The Bernoulli numbers, with `B_1 = -1/2`. They are a generic sequence, but for their defining sum."""

from __future__ import annotations

from collections.abc import Iterator

from ...arithmetic.element import Element
from ..algebra import denominator
from ..calls import Call, Case, Moves, Names, case
from ..conditions import Condition, natural, regular
from ..numbers import element_of
from ..term import Rational
from ..values import Values, check_steps


class Bernoulli(Call):
    names = Names(
        "bernoulli",
        "Bernoulli BernoulliB",
        "B_{{{0}}}",
        "BernoulliB[{0}]",
        "bernoulli({0})",
        is_new=True,
    )
    is_sequence = True

    def define(self) -> Iterator[Case]:
        if denominator(half := (self.args[0] - 3) / 2) == 1:
            yield case(0, natural(half))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield regular(self.args[0])

    def value(self, args: list[Element], values: Values) -> Element | None:
        m = args[0].as_integer()
        return None if m is None else element_of(Rational.bernoulli(check_steps(m, self)))
