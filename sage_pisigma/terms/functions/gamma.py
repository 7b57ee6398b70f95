r"""The gamma function. With powers and the floor, it is what all other definitions come down to."""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar

from flint import fmpz

from ...arithmetic.element import Element
from ...arithmetic.fraction import rational
from ..calls import Ball, Call, Case, Moves, Names, ShiftRule, case
from ..conditions import Condition, natural, regular
from ..numbers import GammaAtom
from ..term import HALF, PI, Term
from ..values import Values, check_steps, integer_part


class Gamma(Call):
    """It has poles at 0, -1, -2, ..., where its reciprocal is 0."""

    names = Names(
        "gamma", "Gamma GAMMA", r"\Gamma\left({0}\right)", "Gamma[{0}]", "GAMMA({0})", "gamma"
    )
    #: The function is that of the argument plus this.
    offset: ClassVar[int] = 0

    @property
    def argument(self) -> Term:
        return self.args[0] + self.offset

    def reciprocal(self) -> Case:
        return case(0, natural(-self.argument))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield regular(self.argument - 1)

    def shift_rule(self) -> ShiftRule:
        return ShiftRule(((self.argument - 1, 1),))

    @classmethod
    def at(cls, z: Element, values: Values) -> Element:
        r"""Return `\Gamma(z)`, through one atom for all arguments that differ by integers."""
        if (n := z.as_integer()) is not None:
            return rational(fmpz.fac_ui(check_steps(n - 1, "a factorial")))
        steps, known = integer_part(z), values.numbers.gammas
        if (base := z - steps) * 2 == 1:
            return values(PI**HALF, {}) * values.rising(base, steps)
        if base not in known:
            term = values.write(base)
            named = cls(term) if term.free else Gamma(term)
            known[base] = GammaAtom(values.numbers.atom(named), base, named.offset)
        first = known[base]
        return first.atom * values.rising(base + first.offset, steps - first.offset)

    def value(self, args: list[Element], values: Values) -> Element:
        return self.at(args[0] + self.offset, values)

    def ball(self, args: list[Ball]) -> Ball:
        return (args[0] + self.offset).gamma()
