"""Terms as products of powers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from ..arithmetic.fraction import rational
from ..terms.algebra import expanded, linear_forms
from ..terms.evaluation import Evaluator, value_of, with_numbers
from ..terms.residues import is_integer
from ..terms.term import ONE, ZERO, Add, Mul, Number, Pow, Rational, Symbol, Term, multiply

#: Exponents by their base.
Monomial = dict[Term, Term]


def collected(pairs: Iterable[tuple[Term, Term]]) -> Monomial:
    found: Monomial = {}
    for base, e in pairs:
        found[base] = expanded(found.get(base, ZERO) + e)
    return {base: e for base, e in found.items() if e != ZERO and base != ONE}


def product_of(monomial: Mapping[Term, Term]) -> Term:
    return multiply(*(base**e for base, e in monomial.items()))


def powers_in(term: Term, n: str, is_positive: bool) -> Iterator[tuple[Term, Term]]:
    """Yield bases and exponents. A root of a product is split only if all bases will be positive."""
    if isinstance(term, Add) and term.is_polynomial:
        term = value_of(term)
    if isinstance(term, Mul):
        yield from (pair for arg in term.args for pair in powers_in(arg, n, is_positive))
    elif isinstance(term, Pow):
        base, e = term.args
        splits = is_positive or is_integer(e, [n]) or (base.rational or 0) > 0
        inner = powers_in(base, n, is_positive) if splits else [(base, ONE)]
        yield from ((b, d * e) for b, d in inner)
    elif value := term.rational:
        yield from [(-ONE, ONE)] if value < 0 else []
        for z, sign in (value.p, 1), (value.q, -1):
            yield from ((Number(p), Number(sign * int(e))) for p, e in abs(z).factor_smooth(20))
    else:
        yield term, ONE


def _position(base: Term, n: str) -> int:
    """An integer that grows by 1 when the variable of a term does."""

    def of_polynomial(evaluator: Evaluator) -> int:
        f = evaluator(base, {n: rational(1).generator(1)})
        d = f.degree(1)
        centre = d > 0 and (f.coefficient(1, d - 1) / (f.leading(1) * d)).as_rational()
        return centre[0] // centre[1] if centre else 0

    if base.is_polynomial and base.free == {n}:
        return with_numbers(of_polynomial)
    centres = (z.get(ONE, Rational(0)) / z[Symbol(n)] for z in linear_forms(base, [n]))
    return int(min(centres, default=Rational(0)).floor())


def peeled(
    monomial: Mapping[Term, Term], operator: Mapping[int, Term], n: str
) -> tuple[Monomial, Monomial]:
    r"""
    Return `r` and `s` such that the monomial is `s \prod_i r(n + i)^{e_i}`, for constant `e_i`.

    In each class of bases that are shifts of each other, this is a division of polynomials in the shift.
    A class that leaves a remainder goes to `s` as it is. The highest `e_i` is 1.
    """
    x, low, high = Symbol(n), min(operator), max(operator)
    classes: dict[Term, dict[int, Term]] = {}
    for base in monomial:
        j = _position(base, n)
        classes.setdefault(expanded(base.subs({n: x - j})), {})[j] = base
    found, rest = [], {}  # type: list[tuple[Term, Term]], Monomial
    for origin, bases in classes.items():
        left, quotient = {j: monomial[base] for j, base in bases.items()}, []
        for j in range(max(left) - high, min(left) - low - 1, -1):
            quotient.append((expanded(origin.subs({n: x + j})), c := left.get(j + high, ZERO)))
            left |= {j + i: expanded(left.get(j + i, ZERO) - c * e) for i, e in operator.items()}
        is_constant = all(n not in monomial[base].free for base in bases.values())
        if is_constant and all(e == ZERO for e in left.values()):
            found += quotient
        else:
            rest |= {base: monomial[base] for base in bases.values()}
    return collected(found), rest
