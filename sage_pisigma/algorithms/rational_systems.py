r"""
Complete reduction in a vector space over `C(x)`, without uncoupling ([vdH2018]_).

Uncoupling would bring apparent singularities, whose degree grows fast with the dimension and the parameters.

1. A pole of a higher order than the shift and its inverse have there is moved to the position 0 of its class.
2. If what is left is `\sigma(G) - G`, then the poles of `G` and its degree are bounded. The images of
   those finitely many fractions and powers are kept in echelon form, and reduce it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from ..arithmetic import linear
from ..arithmetic.element import Element
from .reduction import coordinates
from .shifts import ShiftClass
from .system_degrees import degree_bound
from .vectors import Reduced, ShiftSpace, Vector, combined

#: The orders of poles, by class and position.
Orders = Counter[tuple[ShiftClass, int]]


class _Pole(NamedTuple):
    shift_class: ShiftClass
    position: int
    order: int


class RationalSpace(ShiftSpace):
    """The coordinates of a remainder are pairs of a basis element and a letter: a power or a partial fraction."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._keys: dict[Hashable, int] = {}
        self._poles: dict[Element, _Pole | None] = {}
        #: The highest degree of a remainder so far.
        self._degree = -1

    def origin(self, key: Any) -> tuple[Any, Element, int]:
        return key[0], key[1], 0

    def _letters(self, vector: Vector) -> Vector:
        return {
            (key, b): c for key, f in vector.items() for b, c in coordinates(self.tower, f).items()
        }

    def _vector(self, letters: Vector) -> Vector:
        return combined((c, {key: b}) for (key, b), c in letters.items())

    def _orders(self, elements: Iterable[Element]) -> Orders:
        found: Orders = Counter()
        for f in elements:
            primes = self.tower.factors(f.inverse()) if not f.is_polynomial(1) else {}
            found |= Counter(
                {self._representatives.locate(self.tower, p): e for p, e in primes.items() if e > 0}
            )
        return found

    def _pole(self, letter: Element) -> _Pole | None:
        if letter not in self._poles:
            self._poles[letter] = next(
                (_Pole(*place, e) for place, e in self._orders([letter]).items()), None
            )
        return self._poles[letter]

    def _distance(self, letter: Element) -> int:
        """How far a pole has to be moved."""
        pole = self._pole(letter)
        return abs(pole.position) if pole and pole.order > self._allowed[pole[:2]] else 0

    def _weight(self, place: tuple[Hashable, Element]) -> tuple[int, ...]:
        """The heaviest coordinate of a row is its pivot. So a small remainder never needs a high power."""
        (key, letter), pole = place, self._pole(place[1])
        if pole is None:
            return 0, letter.degree(1), self._keys[key]
        number = self._numbers.setdefault(letter, len(self._numbers))
        return self._distance(letter), -1, abs(pole.position), pole.order, number, self._keys[key]

    def _begin(self, keys: list[Hashable]) -> None:
        """Start on a larger space, from the inverse of its shift and the bounds."""
        tower, size = self.tower, len(keys)
        self._keys = {key: i for i, key in enumerate(keys)}
        images = [self._image(key) for key in keys]
        matrix = [{j: own[key] for j, own in enumerate(images) if key in own} for key in keys]
        units = ([tower.one * (i == j) for j in range(size)] for i in range(size))
        form = linear.echelon(
            [[*(own.get(v, tower.zero) for v in keys), *e] for own, e in zip(images, units)]
        )[0]
        self._back = {
            u: {v: tower.sigma(c, -1) for v, c in zip(keys, form[i][size:]) if c}
            for i, u in enumerate(keys)
        }
        forth, back = (
            self._orders(f for v in own for f in v.values())
            for own in (images, self._back.values())
        )
        self._allowed = forth | back
        self._slack, self._root = degree_bound(tower, matrix)
        self._rows: dict[Hashable, Reduced] = {}
        self._numbers: dict[Element, int] = {}
        self._powers = 0
        for letter in self._fractions(forth, back):
            self._include(letter)

    def _fractions(self, forth: Orders, back: Orders) -> Iterator[Element]:
        """The partial fractions that `G` can have. Each side of the position 0 bounds its own."""
        for shift_class in dict.fromkeys(own for own, _ in self._allowed):
            positions = [j for own, j in self._allowed if own is shift_class]
            orders: Counter[int] = Counter()
            for j in range(min(positions), 0):
                orders[j] = max(
                    forth[shift_class, j] + orders[j - 1], self._allowed[shift_class, j]
                )
            for j in range(max(positions), -1, -1):
                orders[j] = back[shift_class, j] + max(
                    orders[j + 1], self._allowed[shift_class, j + 1]
                )
            for j, order in orders.items():
                powers = [self.tower.t**s for s in range(shift_class.degree)]
                yield from (
                    t / shift_class.member(j) ** (e + 1) for e in range(order) for t in powers
                )

    def _difference(self, g: Vector) -> Vector:
        return combined(
            [(self.tower.one, self._letters(self.sigma(g))), (-self.tower.one, self._letters(g))]
        )

    def _include(self, letter: Element) -> None:
        """Take the images of a letter into the echelon form."""
        for key in self._keys:
            found = self._normal(
                Reduced({(key, letter): -self.tower.one}, self._difference({key: letter}))
            )
            if found.remainder:
                self._rows[max(found.remainder, key=self._weight)] = found

    def _normal(self, found: Reduced) -> Reduced:
        one = self.tower.one
        while pivots := [place for place in found.remainder if place in self._rows]:
            row = self._rows[pivot := max(pivots, key=self._weight)]
            c = -found.remainder[pivot] / row.remainder[pivot]
            found = Reduced(
                combined([(one, found.g), (c, row.g)]),
                combined([(one, found.remainder), (c, row.remainder)]),
            )
        return found

    def _gathered(self, letters: Vector) -> Reduced:
        """Move the poles, the farthest first."""
        one, g = self.tower.one, {}  # type: Element, Vector
        while far := max((self._distance(b) for _, b in letters), default=0):
            poles = {
                place: pole
                for place in letters
                if self._distance(place[1]) and (pole := self._pole(place[1]))
            }
            first = next(pole for pole in poles.values() if abs(pole.position) == far)
            own = {place: letters[place] for place, pole in poles.items() if pole[:2] == first[:2]}
            part = self._vector(own)
            if first.position < 0:
                moved = self._letters(self.sigma(part))
            else:
                moved = self._letters(
                    combined((self.tower.sigma(f, -1), self._back[u]) for u, f in part.items())
                )
            g = combined([(one, g), (-one, own) if first.position < 0 else (one, moved)])
            letters = combined([(one, letters), (-one, own), (one, moved)])
        return Reduced(g, letters)

    def reduce(self, vector: Vector) -> list[Reduced]:
        if not vector:
            return [Reduced({}, {})]
        is_new = not vector.keys() <= self._keys.keys()
        # Earlier remainders were normal only in the smaller space.
        is_stale = is_new and bool(self._keys)
        if is_new:
            self._begin(self._closure([*self._keys, *vector]))
        found = self._gathered(self._letters(vector))
        self._degree = max([self._degree, *(b.degree(1) for _, b in found.remainder)])
        while self._powers <= max(self._degree + self._slack, self._root):
            self._include(self.tower.t**self._powers)
            self._powers += 1
        results = [*(self._rows.values() if is_stale else ()), self._normal(found)]
        return [Reduced(self._vector(own.g), own.remainder) for own in results]
