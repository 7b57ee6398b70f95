"""Polynomials over a number field, passed to Sage and back."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.all import QQ, ZZ, NumberField, PolynomialRing, lcm

from .ring import Modulus, Polynomial, Ring


@lru_cache(maxsize=64)
def number_field(modulus: Modulus) -> Any:
    """Return the Sage field of a modulus that is free of parameters."""
    return NumberField(PolynomialRing(QQ, "w")({e[0]: c for e, c in modulus.terms}), "w")


def modulus_of(minimal: Any) -> Modulus:
    """Return the modulus of a monic Sage polynomial with integer coefficients."""
    return Modulus(tuple(((i,), int(c)) for i, c in reversed(list(enumerate(minimal))) if c))


def grouped_terms(poly: Polynomial, parent: Ring) -> dict[tuple[int, ...], list[Any]]:
    """Map each monomial in the variables other than `w` to its coordinates in the powers of `w`."""
    assert parent.modulus is not None
    position, terms = parent.generators, {}  # type: int, dict[tuple[int, ...], list[Any]]
    for exponents, c in poly.terms():
        e = tuple(map(int, exponents))
        key = e[:position] + e[position + 1 :]
        terms.setdefault(key, [0] * parent.modulus.degree)[e[position]] = ZZ(int(c))
    return terms


def to_sage(poly: Polynomial, parent: Ring) -> Any:
    """Return a Sage polynomial; a univariate one if only the top generator occurs."""
    assert parent.modulus is not None
    field = number_field(parent.modulus)
    terms = {e: field(c) for e, c in grouped_terms(poly, parent).items()}
    if not any(any(e[1:]) for e in terms):
        return PolynomialRing(field, "v")({e[0]: c for e, c in terms.items()})
    return PolynomialRing(field, "v", parent.width - 1)(terms)


def from_sage(poly: Any, parent: Ring) -> Polynomial:
    """Undo :func:`to_sage`, up to a rational factor."""
    position, terms = parent.generators, {}
    for exponents, c in poly.dict().items():
        e = tuple(exponents) if poly.parent().ngens() > 1 else (exponents,)
        e += (0,) * (parent.width - 1 - len(e))
        for i, value in enumerate(c.list()):
            terms[(*e[:position], i, *e[position:])] = value
    return cleared(terms, parent)[0]


def cleared(terms: dict[tuple[int, ...], Any], parent: Ring) -> tuple[Polynomial, Polynomial]:
    """Return numerator and denominator of the polynomial with these Sage rationals as coefficients."""
    den = lcm([c.denominator() for c in terms.values()])
    num = parent.context.from_dict(
        {tuple(map(int, e)): int(c * den) for e, c in terms.items() if c}
    )
    return num, parent.one * int(den)
