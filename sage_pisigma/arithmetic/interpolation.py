r"""
Polynomials modulo a prime, from values that are known only up to a factor at each point.

Let `W` vanish at the `M` points, and let `w_j = 1/W'(x_j)`. Then `f/W = \sum_e s_e x^{-e-1}` with the power
sums `s_e = \sum_j w_j f(x_j) x_j^e`. They vanish for `e < M - 1 - \deg f`. So for a quotient `f = a/b` of
two polynomials of equal degree, `b` is the minimal polynomial of the sequence `s`.
"""

from __future__ import annotations

from operator import mul

import numpy
from flint import fmpz_mod_poly_ctx, nmod_poly

from .element import by_halves
from .prime_fields import Array, Points, PrimeField, integers

#: How many more points than twice the degree confirm it.
SPARE_POINTS = 4


def coprime_polynomials(field: PrimeField, points: Array, values: Array) -> Array | None:
    """
    Return the coprime polynomials that are proportional to the rows of ``values`` at each point.

    The result has a row of coefficients for each. It is ``None`` if the points are too few to tell.
    """
    above, below = field.product(field.random(1, 2, len(values)), values)
    usable = below != 0
    points, values, above, below = (a[..., usable] for a in (points, values, above, below))
    if (count := len(points)) < SPARE_POINTS:
        return None
    linear = [nmod_poly([-x, 1], field.prime) for x in integers(points)]
    whole = field.array(by_halves(mul, linear).coeffs())
    at = Points(field, points, count)
    slopes = at.values(field.reduced(whole[1:] * numpy.arange(1, count + 1)))
    weights = field.inverses(field.reduced(slopes * below))
    sums = at.power_sums(field.reduced(weights * above), count - 1)
    denominator = field.array(fmpz_mod_poly_ctx(field.prime).minpoly(integers(sums)).coeffs())
    if 2 * (degree := len(denominator) - 1) + SPARE_POINTS > count:
        return None
    weights = field.reduced(weights * at.values(denominator))
    sums = at.power_sums(field.reduced(values * weights), count)
    if sums[:, : count - 1 - degree].any():
        return None
    top = numpy.concatenate([whole[count - degree :], numpy.zeros(degree)])
    hankel = top[numpy.add.outer(numpy.arange(degree + 1), numpy.arange(degree + 1))]
    return field.product(sums[:, count - 1 - degree :], hankel)


def normalized(field: PrimeField, a: Array) -> Array:
    """Return the multiple of an array whose last nonzero entry is 1."""
    flat = a.ravel()
    return field.reduced(a * field.inverses(flat[flat.nonzero()[0][-1:]]))
