r"""
A hypergeometric term as a mathematician would write it.

1. The factors of the ratio become powers, gamma functions, `q`-Pochhammer symbols and, for the
   rest, one held product.
2. Gauss's multiplication formula collects gamma functions into `(m n)!`, and quotients of
   factorials become binomial coefficients.
   A factor `\Gamma(n - a)` has one of three :class:`Style` values.
3. Each of these *forms* absorbs what it can of the rational factor by shifting its arguments.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

from sage.all import QQ, divisors

from ..algorithms.pi_bounds import order_at_zero
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial
from ..arithmetic.polynomials import rising
from ..arithmetic.ring import factorization
from .gamma_atoms import looks_negative
from .ring import SequenceRing

_LARGEST_MULTIPLE = 60


class Style(Enum):
    """How `\\Gamma(n - a)` is written. Each style suits other integers `a`."""

    #: Through ``binomial(a, n)``. Unlike `\\Gamma(n - a)/\\Gamma(-a)`, that is always defined.
    PARAMETER_ABOVE = auto()
    #: In a denominator, through ``binomial(n, a + 1)`` or ``binomial(2*n, n - a - 1)``.
    PARAMETER_BELOW = auto()
    GAMMA = auto()


@dataclass(frozen=True)
class Form:
    """
    A function of `n` to an integer power. The arguments are elements of the tower:

    ``power`` (base, exponent), ``gamma`` (argument), ``binomial`` (top, bottom),
    ``q_pochhammer`` (length, a, q), ``product`` (upper limit, multiplicand).
    """

    kind: str
    args: tuple[Element, ...]
    exponent: int = 1

    def moves(self, ring: SequenceRing) -> Iterator[tuple[Form, Element]]:
        """Yield neighbouring forms `g`, each with the element `m` for which this form is `m g`."""
        steps = (
            [(1, 0), (0, 1), (1, 1)]
            if self.kind == "binomial"
            else [(0, 1)]
            if self.kind == "power"
            else [(1,)]
        )
        for step in steps:
            up, down = (
                replace(
                    self,
                    args=(
                        *(a + sign * i for a, i in zip(self.args, step)),
                        *self.args[len(step) :],
                    ),
                )
                for sign in (1, -1)
            )
            for other, quotient, sign in (
                (up, self._quotient(ring, step), -1),
                (down, down._quotient(ring, step), 1),
            ):
                if quotient and other._is_sound():
                    yield other, quotient ** (sign * self.exponent)
        if self.kind == "q_pochhammer":
            length, a, q = self.args
            for other, sign in (
                (replace(self, args=(length, a * q, q)), 1),
                (replace(self, args=(length, a / q, q)), -1),
            ):
                lower = self if sign > 0 else other
                if lower.args[1] != 1:
                    yield (
                        other,
                        ((1 - lower.args[1]) / (lower._quotient(ring, (1,)) or a))
                        ** (sign * self.exponent),
                    )

    def _quotient(self, ring: SequenceRing, step: tuple[int, ...]) -> Element | None:
        """The form with its arguments raised by ``step``, over the form."""
        z = self.args[0]
        if self.kind in ("power", "gamma"):
            return z
        if self.kind == "binomial":
            k = self.args[1]
            num, den = z + 1 if step[0] else z - k, k + 1 if step[1] else z + 1 - k
            return num / den if den else None
        offset = (z - ring.x).as_integer() or 0
        if self.kind == "product":
            return ring.tower.sigma(self.args[1], offset + 1)
        _, a, q = self.args
        power = ring.hypergeometric(q)
        return 1 - a * (ring.scaled_to(power, lambda n: q**n).as_scalar() or z) * q**offset

    def _is_sound(self) -> bool:
        """Whether the form is as well defined at small `n` as the one that it replaces."""
        first = self.args[0].coefficient(1, 0).as_integer()
        if self.kind == "gamma" and self.exponent < 0:
            return first is None or first > 0
        if self.kind == "binomial" and first is not None:
            low = self.args[1].coefficient(1, 0).as_integer() or 0
            return first >= 0 and (self.exponent > 0 or 0 <= low <= first)
        return True


def _cost(f: Element) -> int:
    assert isinstance(f, Fraction)
    return int(f.num.total_degree() + f.den.total_degree())


def absorb(ring: SequenceRing, forms: list[Form], f: Element) -> tuple[list[Form], Element, int]:
    """Return forms and a simpler factor with the same product, and the index from which they agree."""
    (forms, f), start = _absorb_powers(ring, list(forms), f), 0
    for i in range(len(forms)):
        while True:
            options = [
                (_cost(f * m), j, other, m) for j, (other, m) in enumerate(forms[i].moves(ring))
            ]
            if not options or min(options)[0] >= _cost(f):
                break
            _, _, forms[i], multiplier = min(options)
            f, start = f * multiplier, max(start, ring.zeros.after_zeros(multiplier))
    return forms, f, start


def _absorb_powers(ring: SequenceRing, forms: list[Form], f: Element) -> tuple[list[Form], Element]:
    """Move powers of the generators `q^n` into a power of the same base."""
    for i, form in enumerate(forms):
        for floor in ring.tower.floors[1:] if form.kind == "power" else ():
            if floor.is_pi and not floor.alpha.level() and f.level() == floor.level:
                base, power = primitive_root(floor.alpha)
                if base == form.args[0] and ring.scalar_value(floor.t, 0) == 1:
                    count = order_at_zero(floor, f)
                    f /= floor.t**count
                    forms[i] = form = replace(
                        form, args=(base, form.args[1] + ring.x * count * power)
                    )
    return forms, f


def forms_of(
    ring: SequenceRing, ratio: Element, styles: Mapping[Element, Style]
) -> tuple[list[Form], Element]:
    """
    Return forms and a rational function whose product has this ratio.

    A key `c` of ``styles`` applies to `\\Gamma(m n + c)`, up to integers.
    """
    x, forms, raw = ring.x, [], ring.tower.one  # type: Element, list[Form], Element
    gammas: Counter[Element] = Counter()
    triangular: Counter[Element] = Counter()
    for floor in reversed(ring.tower.floors):
        factors = floor.factors(ratio)
        ratio = ratio.leading(floor.level)
        for prime, e in factors.items():
            c = prime.coefficients(floor.level)
            is_power = floor.is_pi and not floor.alpha.level()
            if floor.level == 1 and len(c) == 2:
                gammas[c[0]] += e
            elif is_power and prime == floor.t:
                base, power = primitive_root(floor.alpha)
                triangular[base] += e * power
                ratio *= ring.scalar_value(floor.t, 0) ** e
            elif is_power and not any(c[1:-1]) and not c[0].level():
                degree = len(c) - 1
                a = -(ring.scalar_value(floor.t, 0) ** degree) / c[0]
                forms.append(Form("q_pochhammer", (x, a, floor.alpha**degree), e))
                ratio *= c[0] ** e
            else:
                scale = prime.normalizer(c, 0) if floor.level == 1 else ring.tower.one
                raw, ratio = raw * (prime * scale) ** e, ratio / scale**e
    if raw != 1:
        forms.append(Form("product", (x - 1, raw)))
    factorials, unit, factor = _factorials(x, gammas, styles)
    return [*factorials, *forms, *_powers(x, ratio * unit, triangular)], factor


def _powers(x: Element, constant: Element, triangular: Mapping[Element, int]) -> Iterator[Form]:
    """The power `c^n`, with what it shares with each `q^{e n (n - 1)/2}` moved there."""
    for base, e in triangular.items():
        count = 0
        for direction in 1, -1:
            while _weight(constant / base**direction) < _weight(constant):
                constant, count = constant / base**direction, count + direction
        yield Form("power", (base, x * (x - 1) * e / 2 + x * count))
    assert isinstance(constant, Fraction)
    if constant.den.is_constant() or constant.ring.is_algebraic(constant.num):
        base, power = primitive_root(constant) if constant.has_parameters() else (constant, 1)
        yield from [Form("power", (base, x * power))] if constant != 1 else []
    else:
        den = polynomial(constant.ring, constant.den)
        yield from _powers(x, constant * den, {})
        yield from (
            replace(form, args=(form.args[0], -form.args[1])) for form in _powers(x, den, {})
        )


def primitive_root(c: Element) -> tuple[Element, int]:
    """Write a positive rational number or a power of one parameter as `b^m`, with `m` largest."""
    assert isinstance(c, Fraction)
    if (value := c.as_rational()) is not None and value[0] > 0:
        parts = [n.perfect_power() for n in (QQ(value).numer(), QQ(value).denom())]
        m = math.gcd(*(int(e) for b, e in parts if b != 1)) or 1
        return c.integer(int(parts[0][0] ** (parts[0][1] // m))) / int(
            parts[1][0] ** (parts[1][1] // m)
        ), m
    for poly, other, sign in (c.num, c.den, 1), (c.den, c.num, -1):
        if (
            other.is_one()
            and len(poly) == 1
            and poly.leading_coefficient() == 1
            and not c.ring.is_algebraic(poly)
        ):
            if len(parts := factorization(poly)[1]) == 1:
                return polynomial(c.ring, parts[0][0]), sign * int(parts[0][1])
    return c, 1


def _weight(f: Element) -> tuple[int, int]:
    return _cost(f), f.height() * f.inverse().height()


def _factorials(
    x: Element, gammas: Counter[Element], styles: Mapping[Element, Style]
) -> tuple[list[Form], Element, Element]:
    """Forms for `\\prod \\Gamma(n + c)^e`, and the base of the power and the factor that they lack."""
    unit = one = factor = x.integer(1)
    multiples: Counter[int] = Counter()
    denominators = {value[1] for c in gammas if (value := c.as_rational())}
    # A multiple needs a gamma function for each of its residues, and there are at least this many.
    possible = {1, *(d for m in denominators if m <= 2 * len(gammas) ** 2 for d in divisors(m))}
    for m in sorted(map(int, possible), reverse=True):
        needed = [gammas[one * j / m] for j in range(1, m + 1) if math.gcd(j, m) == 1]
        if count := _common(needed):
            gammas.subtract({one * j / m: count for j in range(1, m + 1)})
            multiples[m], unit = count, unit / (one * m**m) ** count
    # The exponent of each gamma(m n + c).
    left: Counter[tuple[int, Element]] = Counter()
    for c in [c for c in gammas if c.as_rational() is None]:
        for m in range(min(len(gammas), _LARGEST_MULTIPLE), 1, -1):
            if count := _common([gammas[c + one * j / m] for j in range(m)]):
                gammas.subtract({c + one * j / m: count for j in range(m)})
                left[m, c * m], unit = count, unit / (one * m**m) ** count
    left.update({(1, c): e for c, e in gammas.items() if e})
    forms = []
    for m, c in [key for key in left if looks_negative(key[1])]:
        chosen = (s for key, s in styles.items() if (key - c).as_integer() is not None)
        style, e = next(chosen, Style.PARAMETER_ABOVE), left.pop((m, c))
        if style is Style.PARAMETER_ABOVE:
            forms.append(Form("binomial", (-c, x * m), e))
            multiples[m], unit = multiples[m] + e, unit * (-one) ** (m * e)
            continue
        for (other, d), power in left.items() if style is Style.PARAMETER_BELOW else ():
            if (steps := (c + d).as_integer()) is not None and (count := min(-e, -power)) > 0:
                forms.append(Form("binomial", (x * (m + other), x * m + c - 1), count))
                factor *= rising(x * other + d, 2 - steps, one) ** count
                left[other, d], e = power + count, e + count
                multiples[m + other] -= count
        if style is Style.PARAMETER_BELOW and e < 0:
            forms.append(Form("binomial", (x * m, 1 - c), -e))
            multiples[m] += e
        else:
            forms.append(Form("gamma", (x * m + c,), e))
    for (m, c), e in left.items():
        paired = _common([e, -multiples[1]]) if m == 1 and c.as_rational() is None else 0
        multiples[1] += paired
        forms += [Form("binomial", (x + c - 1, x), paired), Form("gamma", (x * m + c,), e - paired)]
    for top in sorted(multiples, reverse=True):
        for low in range(1, top // 2 + 1):
            halves = [-multiples[low], -multiples[top - low]]
            if count := _common(
                [multiples[top], *(int(h / 2) if 2 * low == top else h for h in halves)]
            ):
                forms.append(Form("binomial", (x * top, x * low), count))
                multiples[top] -= count
                multiples[low] += count
                multiples[top - low] += count
    forms += [Form("gamma", (x * m + 1,), e) for m, e in multiples.items()]
    return [form for form in forms if form.exponent], unit, factor


def _common(exponents: list[int]) -> int:
    """The exponent of least size, if all have one sign."""
    return min(exponents) if min(exponents) > 0 else max(exponents) if max(exponents) < 0 else 0
