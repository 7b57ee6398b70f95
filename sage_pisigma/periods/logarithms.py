"""The logarithms of algebraic numbers, in a basis: primes first, then units, then the shortest."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpz
from sage.all import QQbar, pari

from ..arithmetic.relations import multiplicative_relations
from ..terms.algebra import replaced
from ..terms.algebraic import Algebraic, exact, from_rational, written_number
from ..terms.balls import approximation
from ..terms.evaluation import with_numbers
from ..terms.functions.arctan import ArcTan
from ..terms.functions.log import Log
from ..terms.term import HALF, PI, ZERO, I, Number, Rational, Term, add
from .elimination import eliminated
from .points import as_number, point

#: The most logarithms of irrational numbers among which relations are looked for.
_MOST = 16
#: The largest discriminant whose fundamental unit is tried.
_LARGEST_DISCRIMINANT = 1000


def _of_rational(r: Rational) -> Term:
    parts = (
        (p, e * sign)
        for z, sign in ((r.p, 1), (r.q, -1))
        for p, e in fmpz(abs(z)).factor_smooth(20)
    )
    return add(I * PI * (r < 0), *(Log(Number(p)) * int(e) for p, e in parts))


def angle(z: Algebraic) -> Term:
    """Return the principal argument of a number."""
    found = point(written_number(z))
    if not exact(found.size).imag():  # type: ignore[union-attr]
        return 2 * PI * as_number(found.turn - (2 * found.turn > 1))
    x, y = z.real(), z.imag()
    return (ArcTan(written_number(QQbar(abs(y / x)))) * int(x.sign()) + PI * bool(x < 0)) * int(
        y.sign()
    )


def _split(call: Log, is_real: bool) -> Term:
    """A logarithm through that of the absolute value, and of rational numbers through primes."""
    (z,) = call.args
    if z.rational:
        return _of_rational(z.rational)
    if z.free or not (number := exact(z)):
        return call
    if number.minpoly().degree() == 1:
        return _split(Log(written_number(number)), is_real)
    if is_real and (number.imag() or number.real() < 0):
        return _split(Log(written_number(QQbar(number.norm()))), True) / 2 + I * angle(number)
    if (square := number * number).minpoly().degree() < number.minpoly().degree() and is_real:
        return _split(Log(written_number(square)), True) / 2
    return Log(written_number(number)) if number.minpoly().degree() == 2 else call


def _companions(z: Term) -> Iterator[Term]:
    """The primes in the norm of a number, and the unit of its field if that is real and quadratic."""
    minimal = exact(z).minpoly().numerator()  # type: ignore[union-attr]
    ends = fmpz(abs(int(minimal[0] * minimal.leading_coefficient())))
    yield from (Number(p) for p, _ in ends.factor_smooth(20))
    if minimal.degree() == 2 and 0 < minimal.discriminant() < 2**40:
        if (d := pari(minimal.discriminant()).quaddisc()) < _LARGEST_DISCRIMINANT:
            unit = d.quadunit()
            w = (int(d) % 2 + Number(int(d)) ** HALF) / 2
            yield written_number(exact(from_rational(unit.real()) + from_rational(unit.imag()) * w))


def with_independent_logarithms(term: Term, is_real: bool = True) -> Term:
    """With ``is_real``, only logarithms of positive numbers remain, and arc tangents."""
    if not term.holds(Log):
        return term
    term = replaced(term, {t: _split(t, is_real) for t in set(term.walk()) if isinstance(t, Log)})
    given = {t.args[0] for t in term.walk() if isinstance(t, Log) and not t.free}
    others = sorted(
        (z for z in given if z.rational is None and exact(z)), key=lambda z: (z.size, hash(z))
    )
    if not 0 < len(others) <= _MOST:
        return term
    first = sorted({c for z in others for c in _companions(z)}, key=lambda z: (z.size, hash(z)))
    numbers = [*dict.fromkeys([*first, *others])]
    relations = []
    for row in with_numbers(lambda e: multiplicative_relations([e(z, {}) for z in numbers])):
        total = add(ZERO, *(Log(z) * c for z, c in zip(numbers, row)))
        turns = approximation(total / (2 * PI * I), {}).real().mid().round()
        relations.append(total - 2 * PI * I * int(turns))
    return replaced(term, eliminated(relations, [*map(Log, reversed(numbers))]))
