"""The normal form of a rational function for any automorphism of a Sage polynomial ring."""

from __future__ import annotations

from typing import Any

from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic

from ..algorithms.unimonomials import first_meeting
from .field import PiSigmaField
from .scalars import scalars_of


def gosper_petkovsek_form(r: Any, sigma: Any) -> tuple[Any, Any, Any]:
    r"""
    Return polynomials `(a, b, c)` with `r = (a/b) \sigma(c)/c`.

    No `\sigma^m(b)` with `m \ge 0` shares a factor with `a`; `a` is coprime to `c`, and `b` to
    `\sigma(c)`.

    INPUT:

    - ``r`` -- a nonzero rational function in `t`
    - ``sigma`` -- an automorphism of a Sage ring `k[t]`. The field `k` is a number field, a
      rational function field over one, or a :class:`PiSigmaField`. A power of ``sigma`` must fix
      `k` or make it a `\Pi\Sigma^*`-field; otherwise spreads are not decided, and this raises.

    EXAMPLES::

        sage: from sage_pisigma import gosper_petkovsek_form
        sage: R.<t> = QQ[]
        sage: r = t^3/((t - 1)*(t - 2)*(t - 3))
        sage: gosper_petkovsek_form(r, R.hom([1 - t]))
        (t^2, -t^2 + 5*t - 6, -t + 1)
        sage: gosper_petkovsek_form(r, R.hom([t + 1]))[2].factor()
        (t - 3) * (t - 2)^2 * (t - 1)^3

    ALGORITHM: [ABPS2021]_, Theorem 2, one irreducible factor at a time.
    """
    ring = sigma.domain() if hasattr(sigma, "domain") else None
    if not isinstance(ring, PolynomialRing_generic) or not ring.base_ring().is_field():
        raise TypeError(f"{sigma} is no map on a ring k[t] over a field")
    if sigma.codomain() is not ring or sigma(ring.gen()).degree() != 1:
        raise ValueError(
            f"the map with {ring.gen()} |--> {sigma(ring.gen())} is no automorphism of {ring}"
        )
    r = ring.fraction_field()(r)
    if not r:
        raise ValueError("0 has no normal form")
    meetings = _Meetings(ring, sigma)
    a, b, c = ring(r.numerator()), ring(r.denominator()), ring(1)
    pairs: list[Any] = [
        (meetings.first(q, p), p, q) for p in meetings.primes(a) for q in meetings.primes(b)
    ]
    for steps, p, q in sorted(
        (pair for pair in pairs if pair[0] is not None), key=lambda pair: pair[0]
    ):
        while p.divides(a) and q.divides(b):
            shifts = [q]
            for _ in range(steps):
                shifts.append(sigma(shifts[-1]))
            scale = ring(~shifts[-1].leading_coefficient())
            scale = scale if sigma(scale) == scale else ring(1)
            a, b = a // (shifts[-1] * scale), b // (q * scale)
            c *= ring.prod(shift * scale for shift in shifts[:-1])
    return a, b, c


class _Meetings:
    """Decides spreads through the least power of the automorphism that fixes the numbers."""

    def __init__(self, ring: Any, sigma: Any) -> None:
        self.ring, self.sigma, field = ring, sigma, ring.base_ring()
        is_tower = isinstance(field, PiSigmaField)
        scalars = field._scalars if is_tower else scalars_of(field)
        names = [*scalars.parameters, *(field.variable_names() if is_tower else ())]
        variables = [field(name) if is_tower else field(scalars.named()[name]) for name in names]
        numbers = [ring(field(v)) for name, v in scalars.named().items() if name not in names]
        self.period = 1
        while any(self._power(number) != number for number in numbers):
            self.period += 1
        images = {name: field(self._power(ring(v))) for name, v in zip(names, variables)}
        if self._is_involution(variables, list(images.values())):
            self.period *= 2
            images = dict(zip(names, variables))
        fixed = [name for name, v in zip(names, variables) if images[name] == v]
        constants = (
            scalars.coefficients[tuple(fixed)].fraction_field() if fixed else scalars.coefficients
        )
        create: Any = PiSigmaField
        try:
            self.field = create(constants, {n: f for n, f in images.items() if n not in fixed})
        except ValueError as error:
            raise NotImplementedError(f"cannot decide spreads over {field}: {error}") from None
        beta, alpha = map(self._read, self._power(ring.gen()).list())
        self.tower = self.field._tower.extend(alpha, beta)

    def _is_involution(self, variables: list[Any], images: list[Any]) -> bool:
        twice = [self._power(self.ring(image)) for image in images]
        return images != variables and twice == variables

    def _power(self, f: Any) -> Any:
        for _ in range(self.period):
            f = self.sigma(f)
        return f

    def _read(self, c: Any) -> Any:
        return self.field(c._fraction() if isinstance(c.parent(), PiSigmaField) else c)._value

    def _lift(self, f: Any) -> Any:
        return self.tower.from_coefficients([self._read(c) for c in f.list()])

    def primes(self, f: Any) -> list[Any]:
        field, level = self.ring.base_ring(), self.tower.level

        def convert(c: Any) -> Any:
            return field(self.field._wrap(c)._fraction())

        return [
            self.ring([*map(convert, p.coefficients(level))])
            for p in self.tower.factors(self._lift(f))
        ]

    def first(self, p: Any, q: Any) -> int | None:
        """Return the least `n \\ge 0` with `\\sigma^n(p)` a multiple of `q`."""
        found = []
        for offset in range(self.period):
            n = first_meeting(self.tower, self._lift(p).monic(self.tower.level), self._lift(q))
            found += [] if n is None else [offset + n * self.period]
            p = self.sigma(p)
        return min(found, default=None)
