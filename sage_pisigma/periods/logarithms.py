"""The logarithms of algebraic numbers, in a basis: primes first, then units, then the shortest."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpz
from sage.all import pari

from ..arithmetic.relations import multiplicative_relations
from ..terms.algebra import replaced
from ..terms.algebraic import exact, written_number
from ..terms.balls import approximation
from ..terms.evaluation import with_numbers
from ..terms.functions.arctan import ArcTan
from ..terms.functions.log import Log
from ..terms.term import HALF, PI, ZERO, I, Number, Rational, Term, add, as_power, factors, multiply
from .elimination import eliminated
from .surds import Surd

#: The most logarithms of irrational numbers among which relations are looked for.
_MOST = 16
#: The largest discriminant whose fundamental unit is used.
_LARGEST_DISCRIMINANT = 1000


def _of_rational(r: Rational) -> Term:
    parts = (
        (p, e * sign)
        for z, sign in ((r.p, 1), (r.q, -1))
        for p, e in fmpz(abs(z)).factor_smooth(20)
    )
    return add(I * PI * (r < 0), *(Log(Number(p)) * int(e) for p, e in parts))


def _angle(z: Surd) -> Term:
    """The principal argument of a number that is not real."""
    if (turn := z.turn) is not None:
        return 2 * PI * turn
    angle = ArcTan(Number(-z.d) ** HALF * abs(z.b / z.a))
    return (angle if z.a > 0 else PI - angle) * (1 if z.b > 0 else -1)


def _of_real(z: Surd) -> Term:
    """Of a positive number. If its quotient by its conjugate is a unit, that is a power of the least."""
    quotient, d = z * z * Surd(1 / abs(z.norm)), z.d * (1 if z.d % 4 == 1 else 4)
    if not z.a:
        return _of_rational(-z.norm) / 2
    if (2 * quotient.a).q != 1 or d > _LARGEST_DISCRIMINANT:
        return Log(z.term)
    found = pari(d).quadunit()
    a, b = Rational(int(found.real())), Rational(int(found.imag()))
    unit = Surd(a + b / 2, b / 2, z.d) if d % 2 else Surd(a, b, z.d)
    count = approximation(Log(quotient.term) / Log(unit.term), {}).real().mid().round()
    return (_of_rational(abs(z.norm)) + Log(unit.term) * int(count)) / 2


def _split(call: Log, is_real: bool) -> Term:
    """A logarithm through that of the absolute value, and of rational numbers through primes."""
    powers = [*map(as_power, factors(call.args[0]))]
    if (of_pi := dict(powers).get(PI)) and of_pi.rational:
        rest = multiply(*(base**power for base, power in powers if base != PI))
        return Log(PI) * of_pi + _split(Log(rest), is_real)
    z = None if call.free else Surd.of(call.args[0])
    if z is None and not call.free and (number := exact(call.args[0])):
        # A number or its square can be simpler than it looks.
        for e in 1, 2:
            if (number**e).minpoly().degree() <= 2 and (
                e == 1 or not number.imag() and number.real() > 0
            ):
                return _split(Log(written_number(number**e)), is_real) / e
    if z is None or not z.norm:
        return call
    if not z.b:
        return _of_rational(z.a)
    if z.d > 0:
        return _of_real(z * Surd(Rational(z.sign))) + I * PI * (z.sign < 0)
    return _of_rational(z.norm) / 2 + I * _angle(z) if is_real or z.turn else Log(z.term)


def _primes(z: Term) -> Iterator[Term]:
    """The primes in the norm of a number."""
    minimal = exact(z).minpoly().numerator()  # type: ignore[union-attr]
    ends = fmpz(abs(int(minimal[0] * minimal.leading_coefficient())))
    return (Number(p) for p, _ in ends.factor_smooth(20))


def with_independent_logarithms(term: Term, is_real: bool = True) -> Term:
    """With ``is_real``, only logarithms of positive numbers remain, and arc tangents."""
    if not term.holds(Log):
        return term
    term = replaced(term, {t: _split(t, is_real) for t in set(term.walk()) if isinstance(t, Log)})
    given = {t.args[0] for t in term.walk() if isinstance(t, Log) and not t.free}
    others = sorted(
        (z for z in given if z.rational is None and (Surd.of(z) or exact(z))),
        key=lambda z: (z.size, hash(z)),
    )
    if not 1 < len(others) <= _MOST:
        return term
    first = sorted({c for z in others for c in _primes(z)}, key=lambda z: (z.size, hash(z)))
    numbers = [*dict.fromkeys([*first, *others])]
    relations = []
    for row in with_numbers(lambda e: multiplicative_relations([e(z, {}) for z in numbers])):
        total = add(ZERO, *(Log(z) * c for z, c in zip(numbers, row)))
        turns = approximation(total / (2 * PI * I), {}).real().mid().round()
        relations.append(total - 2 * PI * I * int(turns))
    return replaced(term, eliminated(relations, [*map(Log, reversed(numbers))]))
