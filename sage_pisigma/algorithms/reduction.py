r"""
Complete reduction of `f P`, for a product `P` with ratio `r` and `f` in the tower.

The result is `f = r \sigma(g) - g + \sum c_i b_i`, with constants `c_i` and *letters* `b_i`. No
nonzero combination of the letters of one product telescopes, so the remainder is unique.

- Over `C(x)` this is the Abramov--Petkovšek reduction: move the poles of each shift class to one
  place, then reduce the polynomial part by the images of the powers of `x`.
- In a higher tower, the partial fractions of `f` become letters as far as the parameterized solver
  finds them independent.
"""

from __future__ import annotations

from collections.abc import Iterator
from operator import add
from typing import Protocol

from ..arithmetic import linear, polynomials
from ..arithmetic.element import Element, by_halves
from ..arithmetic.polynomials import polar_part
from ..towers.ground import Operator
from ..towers.tower import Tower
from .parameterized import solve_parameterized
from .representatives import Representatives
from .shifts import MAX_DEGREE, ShiftClass
from .sigma_bound import indicial_polynomial

Remainder = dict[Element, Element]

_MANY_POLES = 30


class Reducer(Protocol):
    def reduce(self, f: Element) -> tuple[Element, Remainder]:
        """Return `g` and the coefficients of the letters."""


def reducer(tower: Tower, ratio: Element, representatives: Representatives) -> Reducer:
    """Return the reducer for a ratio in members of position 0."""
    if tower.is_over_constants and not tower.is_pi:
        return RationalReducer(tower, ratio, representatives)
    return TowerReducer(tower, (-tower.one, ratio), representatives)


def digits(f: Element, prime: Element, order: int, level: int) -> Iterator[tuple[Element, Element]]:
    """Split a polar part into coefficients and fractions `t^i/p^j`, with `i` below `\\deg p`."""
    scale = prime.normalizer(prime.coefficients(level), level - 1)
    prime = prime * scale
    rest, t = f * prime**order, f.generator(level)
    for j in range(order, 0, -1):
        rest, digit = polynomials.divide(rest, prime, level)
        yield from ((c, t**i / prime**j) for i, c in enumerate(digit.coefficients(level)) if c)


class RationalReducer:
    """The reduction over `C(x)`, for `r = u/v`."""

    def __init__(self, tower: Tower, ratio: Element, representatives: Representatives) -> None:
        self.tower, self.ratio, self.representatives = tower, ratio, representatives
        self.growths = tower.factors(ratio)
        self.v = polynomials.expand({p: -e for p, e in self.growths.items() if e < 0}, tower.one)
        self.u, self.v_before = ratio * self.v, tower.sigma(self.v, -1)
        gain, indicial = indicial_polynomial(tower, (-self.v_before, self.u))
        self._gain, self._exceptional = (
            gain,
            max(polynomials.integer_roots(indicial, 1), default=-1),
        )
        #: Images of polynomials under ``u*sigma - v_before``, with their preimages, by degree.
        self._images: dict[int, tuple[Element, Element]] = {}
        self._next = 0

    def _target(self, shift_class: ShiftClass) -> int:
        """The position at which the poles of a class gather."""
        if growth := self.growths.get(shift_class.prime, 0):
            return 0 if growth > 0 else -1
        return (
            -1
            if shift_class.degree == 1 and shift_class.prime.coefficient(1, 0).as_rational()
            else 0
        )

    def reduce(self, f: Element) -> tuple[Element, Remainder]:
        tower, g, remainder = self.tower, self.tower.zero, {}  # type: Tower, Element, Remainder
        poles: dict[ShiftClass, list[int]] = {}
        for prime in tower.factors(f.denominator(1)):
            shift_class, position = self.representatives.locate(tower, prime)
            poles.setdefault(shift_class, []).append(position)
        for shift_class, positions in poles.items():
            target = self._target(shift_class)
            for pending, direction in (sorted(positions)[::-1], -1), (sorted(positions), 1):
                f, moved = self._move(
                    f, shift_class, [j for j in pending if (target - j) * direction > 0], target
                )
                g += moved
            prime = shift_class.member(target)
            if order := pole_order(f, prime):
                part = polar_part(f, prime, order, 1)
                f -= part
                remainder.update((letter, c) for c, letter in digits(part, prime, order, 1))
        return g + self._reduce_polynomial(f, remainder), remainder

    def _move(
        self, f: Element, shift_class: ShiftClass, positions: list[int], target: int
    ) -> tuple[Element, Element]:
        """Move the poles on one side of the target, farthest first. Return the rest and `g`."""
        tower, steps, rest = self.tower, [self.tower.zero], self.tower.zero
        waiting: dict[int, Element] = {}
        if len(positions) > _MANY_POLES:
            # So each step works on one pole, and not on the whole fraction.
            parts = polynomials.polar_parts(f, [*map(shift_class.member, positions)], 1)
            waiting, rest, f = dict(zip(positions, parts)), f - by_halves(add, parts), tower.zero
        while positions:
            j = positions.pop(0)
            f = f + waiting[j] if j in waiting else f
            if abs(j - target) > MAX_DEGREE and not positions:
                raise NotImplementedError(
                    f"a pole lies {abs(j - target)} shifts away, above the limit of {MAX_DEGREE}"
                )
            prime = shift_class.member(j)
            if not (order := pole_order(f, prime)):
                continue
            # The factor v keeps the step from making poles in other classes.
            if j > target:
                ahead = polar_part(f / self.u, prime, order, 1)
                step = tower.sigma(ahead, -1) * self.v_before
            else:
                behind = -polar_part(f / self.v_before, prime, order, 1)
                step, ahead = behind * self.v_before, tower.sigma(behind)
            f -= ahead * self.u - step
            steps.append(step)
            following = j - 1 if j > target else j + 1
            if following != target and following not in positions[:1]:
                positions.insert(0, following)
        return f + rest, by_halves(add, steps)

    def _reduce_polynomial(self, f: Element, remainder: Remainder) -> Element:
        tower, g = self.tower, self.tower.zero
        while f and self._next <= max(f.degree(1) - self._gain, self._exceptional):
            source = tower.t**self._next
            image = self.u * tower.sigma(source) - self.v_before * source
            while image and image.degree(1) in self._images:
                other, origin = self._images[image.degree(1)]
                image, source = image - other * image.leading(1), source - origin * image.leading(1)
            if image:
                self._images[image.degree(1)] = image.monic(1), source / image.leading(1)
            self._next += 1
        while f:
            c, degree = f.leading(1), f.degree(1)
            if degree in self._images:
                image, source = self._images[degree]
                f, g = f - image * c, g + source * c
            else:
                remainder[tower.t**degree] = c
                f -= tower.t**degree * c
        return g * self.v_before


def pole_order(f: Element, prime: Element) -> int:
    den = f.denominator(1)
    order = den.multiplicity(prime, 1)
    return order and order - (f * den).multiplicity(prime, 1)


class TowerReducer:
    """The reduction in any tower. Its letters are the first independent pieces that it meets."""

    def __init__(self, tower: Tower, operator: Operator, representatives: Representatives) -> None:
        self.tower, self.operator = tower, operator
        self.representatives = representatives
        self.letters: list[Element] = []

    def reduce(self, f: Element) -> tuple[Element, Remainder]:
        if f in self.letters:
            return self.tower.zero, {f: self.tower.one}
        if (found := self._express(f)) is None:
            pieces = dict.fromkeys(
                p for piece in coordinates(self.tower, f) for p in self._variants(piece)
            )
            self._extend(sorted(pieces, key=lambda piece: (piece.level(), piece.size())))
            found = self._express(f)
        assert found is not None
        return found

    def relations(self) -> Iterator[tuple[Element, Remainder]]:
        return ((s.g, {}) for s in solve_parameterized(self.tower, self.operator, []))

    def _variants(self, piece: Element) -> Iterator[Element]:
        """A piece, and before it its shift to a simpler pole."""
        if piece.level() and self.operator == (-self.tower.one, self.tower.one):
            floor = self.tower.floors[piece.level() - 1]
            for prime in floor.factors(piece.denominator(floor.level)):
                if not (floor.is_pi and prime == floor.t):
                    position = self.representatives.locate(floor, prime)[1]
                    yield from coordinates(self.tower, floor.sigma(piece, -1 - position))
        yield piece

    def _express(self, f: Element) -> tuple[Element, Remainder] | None:
        for s in solve_parameterized(self.tower, self.operator, [f, *self.letters]):
            if s.c[0]:
                return s.g / s.c[0], {b: -c / s.c[0] for b, c in zip(self.letters, s.c[1:]) if c}
        return None

    def _extend(self, pieces: list[Element]) -> None:
        """Take as letters the pieces that the letters and the earlier pieces do not express."""
        everything = [*self.letters, *pieces]
        rows = [s.c[::-1] for s in solve_parameterized(self.tower, self.operator, everything)]
        dependent = {len(everything) - 1 - j for j in linear.echelon(rows)[0]}
        self.letters = [b for i, b in enumerate(everything) if i not in dependent]


def coordinates(tower: Tower, f: Element) -> Remainder:
    """Return `f` as a combination of simple elements with constant coefficients."""
    if not tower.level:
        return {tower.one: f} if tower.ground.is_constant else {f: tower.one}
    level, terms = tower.level, []  # type: int, list[tuple[Element, Element]]
    for prime, exponent in tower.factors(f).items() if not f.is_polynomial(level) else ():
        if exponent < 0:
            part = polar_part(f, prime, -exponent, level)
            f -= part
            terms += digits(part, prime, -exponent, level)
    terms += [(c, tower.t**i) for i, c in enumerate(f.coefficients(level)) if c]
    return {b * fraction: d for c, fraction in terms for b, d in coordinates(tower.base, c).items()}
