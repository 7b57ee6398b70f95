r"""
Sequences that lie in no tower, as further variables of a ring of terms, and telescoping with them.

A *family* has the members `u_i = \sigma^i(u)`.

- In a free family they are independent ([KS2006]_), and in one of roots only `u_i^d` lies in the tower
  ([KS2007]_). The shift then moves each monomial to a new one. So a term is equivalent to its shift with
  a standard monomial, and no sum of such terms telescopes.
- In a holonomic family, a recurrence of order `d` leaves `u_0, \dots, u_{d-1}`. The monomials of one degree
  span a finite space, in which :mod:`.systems` reduces ([Sch2005]_).

Relations that a recurrence does not show are not seen. A sum may then stay that could have gone.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations_with_replacement, groupby, product
from typing import TYPE_CHECKING

from ..arithmetic.element import Element
from .reduction import coordinates
from .systems import shift_space
from .terms import Family, Powers, RingProduct, RingTerm, joined
from .vectors import Reduced, Vector, combined

if TYPE_CHECKING:
    from .term_ring import TermRing

#: Constants by a product and a function in the tower.
Letters = dict[tuple[RingProduct, Element], Element]
#: The degree of a monomial in each of its families.
Degrees = tuple[tuple[Family, int], ...]


def _degrees(powers: Powers) -> Degrees:
    groups = groupby(powers, key=lambda item: item[0][0])
    return tuple((family, sum(e for _, e in own)) for family, own in groups)


def _monomials(degrees: Degrees) -> Iterator[Powers]:
    choices = (
        combinations_with_replacement([(family, i) for i in range(family.order)], degree)
        for family, degree in degrees
    )
    for parts in product(*choices):
        yield joined((member, 1) for part in parts for member in part)


def _moved_back(f: RingTerm, steps: int) -> tuple[RingTerm, RingTerm]:
    r"""The `g` with `f = g - \sigma^{-1}(g) + \sigma^{-i}(f)`, and that shift of `f`."""
    shifts = (f.sigma(-j) for j in range(min(steps, 0), max(steps, 0)))
    return sum(shifts, f.ring.zero) * (1 if steps > 0 else -1), f.sigma(-steps)


class _Space:
    """The terms of one product and one degree in some holonomic families."""

    def __init__(self, ring: TermRing, plain: RingProduct, degrees: Degrees) -> None:
        self.ring, self.keys = ring, [ring.carrier(plain, m) for m in _monomials(degrees)]
        self.space = shift_space(ring.tower, self._image, self.keys.index, ring.representatives)
        #: What telescopes though the blocks leave a remainder of it, by its pivot.
        self._relations: dict[object, Reduced] = {}
        for found in self.space.reduce(dict.fromkeys(self.keys, ring.tower.one))[:-1]:
            if (found := self._normal(found)).remainder:
                self._relations[max(found.remainder, key=lambda key: key[1].size())] = found

    def _image(self, key: RingProduct) -> Vector:
        return self.vector(RingTerm(self.ring, {(key, ()): self.ring.tower.one}).sigma())

    def vector(self, f: RingTerm) -> Vector:
        return {key: f.parts[key, ()] for key in self.keys if (key, ()) in f.parts}

    def term(self, vector: Vector) -> RingTerm:
        return RingTerm(self.ring, {(key, ()): f for key, f in vector.items()})

    def _normal(self, found: Reduced) -> Reduced:
        one = self.ring.tower.one
        for pivot, other in self._relations.items():
            if c := found.remainder.get(pivot):
                c = -c / other.remainder[pivot]
                sides = zip((found.g, found.remainder), (other.g, other.remainder))
                found = Reduced(*(combined([(one, a), (c, b)]) for a, b in sides))
        return found

    def reduce(self, f: RingTerm) -> tuple[RingTerm, Letters]:
        """Reduce the part of a term in this space, up to terms of a lower degree."""
        found = self._normal(self.space.reduce(self.vector(f))[-1])
        g, letters = self.term(found.g).sigma(), {}  # type: RingTerm, Letters
        for key, c in found.remainder.items():
            first, letter, steps = self.space.origin(key)
            ahead = self.term({first: letter * c}).sigma(steps)
            g, letters[first, letter] = g + _moved_back(ahead, steps)[0], c
        return g, letters


class Families:
    """The families of one ring."""

    def __init__(self, ring: TermRing) -> None:
        self.ring, self.all = ring, []  # type: TermRing, list[Family]
        self._members: dict[tuple[Family, int], RingTerm] = {}
        self._spaces: dict[tuple[RingProduct, Degrees], _Space] = {}

    def adjoin(self, family: Family) -> Family:
        family.index = len(self.all)
        self.all.append(family)
        return family

    def monomial(self, plain: RingProduct, powers: Powers) -> tuple[Element, RingProduct]:
        """Return a monomial as an element of the tower times one whose roots have reduced exponents."""
        tower, scale, kept = self.ring.tower, self.ring.tower.one, []
        for (family, i), e in powers:
            if family.radicand is not None:
                whole, e = divmod(e, family.degree)
                scale *= tower.sigma(family.radicand, i) ** whole
            kept += [((family, i), e)] if e else []
        return scale, self.ring.carrier(plain, tuple(kept))

    def power(self, family: Family, i: int, e: int = 1) -> RingTerm:
        if family.order and not 0 <= i < family.order:
            return self._by_recurrence(family, i) ** e
        scale, key = self.monomial(self.ring.trivial, (((family, i), e),))
        return RingTerm(self.ring, {(key, ()): scale})

    def _by_recurrence(self, family: Family, i: int) -> RingTerm:
        ring, d = self.ring, family.order
        for j in range(d, i + 1) if i > 0 else range(-1, i - 1, -1):
            if (family, j) not in self._members:
                low = j - d if j > 0 else j
                weights = {k: ring.tower.sigma(a, low) for k, a in enumerate(family.operator, low)}
                lead = weights.pop(j)
                rest = sum((self.power(family, k) * a for k, a in weights.items()), ring.zero)
                assert family.rhs is not None
                self._members[family, j] = (family.rhs.sigma(low) - rest) * lead.inverse()
                ring.note_step(family, low, lead)
        return self._members[family, i]

    def shifted(self, powers: Powers, steps: int) -> RingTerm:
        factors = (self.power(family, i + steps, e) for (family, i), e in powers)
        return math.prod(factors, start=self.ring.one)

    def reduce(self, f: RingTerm) -> tuple[RingTerm, Letters, RingTerm]:
        """Return `g`, the letters, and what is left without a family, of a term without sums."""
        ring, g, letters = self.ring, self.ring.zero, {}  # type: TermRing, RingTerm, Letters
        standard = ring.zero
        for key, _, c in f:
            part = RingTerm(ring, {(key, ()): c})
            if free := [member for member, _ in key.powers if not member[0].order]:
                step, moved = _moved_back(part, max(i for u, i in free if u is free[0][0]))
                g, standard, f = g + step, standard + moved, f - part
        for key, _, c in standard:
            letters |= {(key, letter): d for letter, d in coordinates(ring.tower, c).items()}
        while keys := [key for key, _, _ in f if key.powers]:
            top = max(keys, key=lambda key: sum(e for _, e in key.powers))
            if (place := (top.plain, _degrees(top.powers))) not in self._spaces:
                self._spaces[place] = _Space(ring, *place)
            step, own = self._spaces[place].reduce(f)
            left = sum((RingTerm(ring, {(p, ()): b * c}) for (p, b), c in own.items()), ring.zero)
            g, letters, f = g + step, letters | own, f - step + step.sigma(-1) - left
        return g, letters, f
