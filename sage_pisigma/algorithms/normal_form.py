r"""The normal form `r = (a/b) \sigma(c)/c` ([ABPS2021]_, Theorem 2 and its corollary)."""

from __future__ import annotations

from collections import Counter

from ..arithmetic.element import Element
from ..towers.tower import Tower
from .shifts import Exponents, shift_classes


def normal_form(tower: Tower, r: Element) -> tuple[Element, Element, Element]:
    """
    Return polynomials `(a, b, c)` with `b`, `c` monic, `a` and `b` of empty spread,
    `a` coprime to `c`, and `b` coprime to `\\sigma(c)`.
    """
    factors = tower.factors(r)
    b = tower.t ** max(-factors.get(tower.t, 0), 0) if tower.is_pi else tower.one
    c = tower.one
    for shift_class in shift_classes(tower, [factors]):
        kept, cancelled = cancel_pairs(shift_class.exponents[0], forward_only=True)
        b *= shift_class.product({j: -e for j, e in kept.items() if e < 0})
        c *= shift_class.product(shift_class.accumulated(cancelled))
    return r * b * c / tower.sigma(c), b, c


def cancel_pairs(exponents: Exponents, forward_only: bool = False) -> tuple[Exponents, Exponents]:
    """
    Cancel numerator against denominator factors of one class, nearest first.

    Return what stays and what went. With ``forward_only``, a numerator factor cancels only against
    one at a lower position.
    """
    kept = dict(exponents)
    gaps = ((i - j, i, j) for i in kept if kept[i] > 0 for j in kept if kept[j] < 0)
    for gap, i, j in sorted(gaps, key=lambda triple: abs(triple[0])):
        if gap > 0 or not forward_only:
            count = min(kept[i], -kept[j])
            kept[i], kept[j] = kept[i] - count, kept[j] + count
    return {j: e for j, e in kept.items() if e}, quotient(exponents, kept)


def quotient(top: Exponents, bottom: Exponents) -> Exponents:
    difference = Counter(top)
    difference.subtract(bottom)
    return {j: e for j, e in difference.items() if e}
