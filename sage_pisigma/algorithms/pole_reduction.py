r"""
Complete reduction of partial fractions modulo the differences `u g(t) - v g(t - 1)` ([CHKL2015]_).

The zeros and poles of `u` and `v` lie in a window of length 1 for each class of poles: `(n - 1, n]` for
those that move with `n`, and `[0, 1)` or `[-n, -n + 1)` for the others. All poles are moved into their
window. What remains is reduced by the differences of polynomials, in echelon form.
"""

from __future__ import annotations

from ..arithmetic.partial_fractions import PartialFraction, Power


def _distance(power: Power) -> int:
    """How far a pole lies above its window."""
    return int(power.root.ceil() if power.slope > 0 else power.root.floor())


def _rank(power: Power) -> tuple[object, ...]:
    return power.exponent >= 0, abs(power.exponent), power.slope, -power.root


def _reach(u: PartialFraction, v: PartialFraction) -> int:
    """By how much the degree of a polynomial can exceed that of the polynomial part of its difference."""
    # The difference of t^d loses one degree if u and v begin alike, and more for one d only. That d is
    # at most the number of their zeros and poles at fractions.
    return 1 + sum(map(_size, (u, v)))


def _size(f: PartialFraction) -> int:
    """A bound on the number of the zeros, and on that of the poles."""
    orders: dict[object, int] = {}
    for p in f.parts:
        place = p.exponent < 0 and (p.slope, p.root)
        orders[place] = max(orders.get(place, 0), abs(p.exponent))
    return sum(orders.values())


class PoleReducer:
    """Gives the `g` that leaves the remainder of a power. For a basis element that is 0."""

    def __init__(self, u: PartialFraction, v: PartialFraction) -> None:
        self._u, self._v, self._ring = u, v, u.ring
        #: The polynomials and their differences, by the leading power of those.
        self._pivots: dict[Power, tuple[PartialFraction, PartialFraction]] = {}
        self._degree, self._reach = -1, _reach(u, v)

    def _difference(self, g: PartialFraction) -> PartialFraction:
        return self._u * g - self._v * g.shifted(-1)

    def __call__(self, power: Power) -> PartialFraction:
        ring = self._ring
        f, g = ring.of(power), ring.zero
        while far := [p for p in f.parts if _distance(p)]:
            p = max(far, key=lambda p: (abs(_distance(p)), -p.exponent))
            step = ring.power(p.slope, p.root - (_distance(p) > 0), p.exponent)
            f, g = self._eliminated(p, (f, g), (self._difference(step), step))
        self._extend(max([0, *(p.exponent for p in f.parts)]) + self._reach)
        return self._reduced(f, g)[1]

    def _eliminated(
        self, p: Power, pair: tuple[PartialFraction, ...], by: tuple[PartialFraction, ...]
    ) -> tuple[PartialFraction, PartialFraction]:
        c = pair[0].parts[p] * self._ring.inverse(by[0].parts[p])
        return pair[0] - by[0].scaled(c), pair[1] + by[1].scaled(c)

    def _reduced(
        self, f: PartialFraction, g: PartialFraction
    ) -> tuple[PartialFraction, PartialFraction]:
        while known := [p for p in f.parts if p in self._pivots]:
            p = max(known, key=_rank)
            f, g = self._eliminated(p, (f, g), self._pivots[p])
        return f, g

    def _extend(self, degree: int) -> None:
        while self._degree < degree:
            self._degree += 1
            g = self._ring.power(0, 0, self._degree)
            image = self._difference(g)
            while image and (p := max(image.parts, key=_rank)) in self._pivots:
                other, h = self._pivots[p]
                image, g = self._eliminated(p, (image, g), (other, -h))
            if image:
                self._pivots[p] = image, g
