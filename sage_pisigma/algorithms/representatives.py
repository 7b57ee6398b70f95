"""One fixed member for each shift class of a tower, and ratios written in those members."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.extension import coordinates
from ..towers.tower import Tower
from .shifts import ShiftClass, distance, invariant


class Representatives:
    """
    The classes met so far. Position 0 of a class is a simple member.

    Over the constants it is `x + c` with `0 < c \\le 1`, or `x + a + c` with `0 \\le c < 1`, so that
    the products are `n!`, `\\Gamma(n + 1/2)` and `\\Gamma(n + a)`. Higher up, ``offset`` moves it.
    """

    def __init__(self, offset: Callable[[Element], int]) -> None:
        self._offset = offset
        self._classes: dict[Hashable, list[ShiftClass]] = {}
        self._places: dict[Element, tuple[ShiftClass, int]] = {}

    def locate(self, floor: Tower, prime: Element) -> tuple[ShiftClass, int]:
        """Return the class of a monic irreducible polynomial, and its position there."""
        if prime not in self._places:
            classes = self._classes.setdefault(invariant(floor, prime), [])
            for known in classes:
                if (position := distance(floor, known.prime, prime)) is not None:
                    break
            else:
                found = ShiftClass(floor, prime, [])
                position = -self._steps_to_simple(found)
                known = ShiftClass(floor, found.member(-position), [])
                classes.append(known)
            self._places[prime] = known, position
        return self._places[prime]

    def _steps_to_simple(self, found: ShiftClass) -> int:
        floor = found.tower
        if floor.is_over_constants and not floor.is_pi:
            center = found.prime.coefficient(1, found.degree - 1) / (floor.beta * found.degree)
            plain = coordinates(center)[0]
            if not plain.den.is_constant():
                return 0
            num = int(
                plain.num.subs(dict.fromkeys(range(plain.ring.width), 0)).leading_coefficient()
            )
            is_rational = found.degree == 1 and center == plain and plain.as_rational() is not None
            return -((num - is_rational) // int(plain.den.leading_coefficient()))
        steps = 0
        for direction in -1, 1:
            while found.member(steps + direction).size() < found.member(steps).size():
                steps += direction
        return steps + self._offset(found.member(steps))

    def normal(self, tower: Tower, ratio: Element) -> Element:
        """Return a similar ratio in members of position 0."""
        if not tower.level:
            return ratio
        members = (
            (p if tower.is_pi and p == tower.t else self.locate(tower, p)[0].prime) ** e
            for p, e in tower.factors(ratio).items()
        )
        result = polynomials.product(members, tower.one)
        unit = self.normal(tower.base, ratio.leading(tower.level))
        for direction in (1, -1) if tower.is_pi else ():
            step = self.normal(tower.base, tower.alpha**direction)
            while _weight(unit * step) < _weight(unit):
                unit *= step
        return result * unit


def _weight(f: Element) -> tuple[int, int]:
    return f.size(), len(repr(f))
