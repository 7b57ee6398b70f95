r"""The absolute value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ...arithmetic.element import Element
from ..algebraic import exact, from_rational
from ..calls import Ball, Call, Case, Moves, Names, case
from ..conditions import Condition, nonnegative
from ..term import HALF, ONE, Term, as_power, factors
from ..values import Values


class AbsoluteValue(Call):
    names = Names("abs", "Abs", r"\left| {0} \right|", "Abs[{0}]", "abs({0})", "Abs")

    @classmethod
    def spelled(cls, spelling: str, args: Sequence[Term]) -> Term:
        """The signed Stirling numbers become the unsigned ones."""
        found = cls(*args)
        rest = [f for f in factors(found.args[0]) if as_power(f)[0] != -ONE]
        is_plain = len(rest) == 1 and isinstance(rest[0], Call) and rest[0].is_natural
        return rest[0] if is_plain else found

    def define(self) -> Iterator[Case]:
        return (case(z, nonnegative(z)) for z in (self.args[0], -self.args[0]))

    def needs(self, moves: Moves) -> Iterable[Condition]:
        return self.jumps(moves)

    def value(self, args: list[Element], values: Values) -> Element | None:
        z = None if values.numbers.atoms_of(args[0]) else exact(values.write(args[0]))
        if z is None or args[0].as_rational() or not z.imag():
            return None
        norm = z.norm().minpoly()
        return values(from_rational(-norm[0]) ** HALF, {}) if norm.degree() == 1 else None

    def ball(self, args: list[Ball]) -> Ball:
        return args[0].parent()(abs(args[0]))
