"""Terms that are algebraic numbers: their exact values, and their places in the field of constants."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, count
from typing import Any

from sage.all import QQ, RR, ZZ, ComplexBallField, ComplexField, QQbar, prod
from sage.misc.lazy_import import LazyImport

from ..arithmetic.element import Element
from .numbers import Numbers
from .term import HALF, PI, Add, E, I, Mul, Number, Pow, Rational, Term, factors, multiply, scaled

#: An element of Sage's ``QQbar``.
Algebraic = Any

_SymPyRoot, _SymPyPolynomial, _SymPySymbol = (
    LazyImport("sympy", name) for name in ("CRootOf", "Poly", "Symbol")
)


class Root(Term):
    """A root of a polynomial over the integers, lowest coefficient first. SymPy numbers the roots."""

    data: tuple[tuple[int, ...], int]

    def __init__(self, coefficients: Sequence[int], index: int) -> None:
        data = tuple(map(int, coefficients)), int(index)
        super().__init__((), data, hash(data))

    @cached_property
    def value(self) -> Algebraic:
        coefficients, index = self.data
        roots = ZZ["x"](coefficients).roots(QQbar, multiplicities=False)
        gap = min((abs(a - b) for a, b in combinations(roots, 2)), default=1)
        # SymPy is slow at high precision, so it only has to tell the roots apart.
        bits = 20 + max(0, int(ComplexField()(max(1, *map(abs, roots)) / gap).real().log2()))
        root = _SymPyRoot(_SymPyPolynomial(coefficients[::-1], _SymPySymbol("x")), index)
        near = ComplexField(bits + 20)(*map(str, root.evalf(bits // 3 + 2).as_real_imag()))
        return min(roots, key=lambda exact: abs(near.parent()(exact) - near))


def to_rational(value: Rational) -> Any:
    return QQ((int(value.p), int(value.q)))


def from_rational(value: Any) -> Number:
    value = QQ(value)
    return Number(Rational(int(value.numerator()), int(value.denominator())))


def half_turns(exponent: Term) -> Rational | None:
    r"""Return the rational `r` if a term is `r \pi i`."""
    c, rest = scaled(exponent)
    return c if rest == PI * I else None


def exact(term: Term) -> Algebraic | None:
    """Return the value of a term that is built from radicals, roots and roots of unity."""
    if isinstance(term, Number | Root):
        return QQbar(to_rational(term.value)) if isinstance(term, Number) else term.value
    if isinstance(term, Pow) and term.args[0] == E and (r := half_turns(term.args[1])) is not None:
        return QQbar.zeta(2 * int(r.q)) ** int(r.p)
    if not isinstance(term, Add | Mul | Pow):
        return None
    args: list[Algebraic] = [exact(arg) for arg in term.args]
    if any(arg is None for arg in args):
        return None
    if isinstance(term, Pow):
        if (e := term.args[1].rational) is not None and e.q != 1 and args[0]:
            # Sage needs an enclosure that leaves out 0.
            enclosures = (args[0].interval_diameter(RR(2) ** -(64 << i)) for i in count())
            next(z for z in enclosures if not z.contains_zero())
        return None if e is None else args[0] ** to_rational(e)
    return sum(args) if isinstance(term, Add) else prod(args)


def written_number(value: Algebraic) -> Term:
    """Return an algebraic number as a rational one, a square root or a numbered root."""
    if value.parent() is QQ:
        return from_rational(value)
    minimal = value.minpoly()
    if minimal.degree() == 1:
        return from_rational(-minimal[0])
    roots: list[Term] = [Root(minimal.numerator().list(), i) for i in range(minimal.degree())]
    if minimal.degree() == 2:
        middle, square = -minimal[1] / 2, minimal.discriminant() / 4
        rest = ZZ(square.numerator() * square.denominator()).squarefree_part(2**16)
        root = from_rational((square / rest).sqrt()) * Number(int(rest)) ** HALF
        roots = [from_rational(middle) + root * sign for sign in (1, -1)]
    return next(root for root in roots if exact(root) == value)


def with_size(term: Term) -> tuple[Algebraic, Term]:
    """Split off the absolute value of a constant factor, if it is rational or quadratic."""
    c, rest = scaled(term)
    own = [f for f in factors(rest) if not f.free and exact(f)]
    size = QQbar(abs(exact(multiply(c, *own)) or 0)) if own else None
    if size is None or size.minpoly().degree() > 2:
        return to_rational(abs(c)), rest
    return size, multiply(*(f for f in factors(rest) if f not in own))


def in_field(numbers: Numbers, term: Term, multiple: Element) -> Element | None:
    """Return a root of a polynomial as an element, unless parameters decide of which factor."""
    primes = list(multiple.factors(1))
    if primes[1:]:
        written = ([numbers.write(c, numbers.field) for c in p.coefficients(1)] for p in primes)
        point, values = exact(term), [[*map(exact, coefficients)] for coefficients in written]
        if point is None or any(c is None for coefficients in values for c in coefficients):
            return None
        # The factors are coprime, so all others are seen not to vanish at some precision.
        for balls in (ComplexBallField(100 << i) for i in count()):
            sizes = (balls["x"]([*map(balls, c)])(balls(point)) for c in values)
            if len(left := [p for p, size in zip(primes, sizes) if size.contains_zero()]) == 1:
                return numbers.root_of(left[0], term)
    return numbers.root_of(primes[0], term)
