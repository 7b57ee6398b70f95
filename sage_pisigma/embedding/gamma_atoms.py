r"""
The constants `\Gamma(a)` in coefficients, for a parameter `a`.

For a natural number `N`, ``binomial(N, a)`` is a rational multiple of `1/(a!\,(-a)!)`. The two
factorials are never both defined at an integer `a \ne 0`, and the binomial coefficient always is.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, in_one_ring, polynomial
from ..arithmetic.relative import RelativeField
from ..terms.functions.binomial import Binomial
from ..terms.numbers import GammaAtom, Numbers
from ..terms.term import Term, add


def parametric(numbers: Numbers) -> list[GammaAtom]:
    return [g for g in numbers.gammas.values() if numbers.atoms_of(g.base)]


def written(
    numbers: Numbers, f: Element, field: RelativeField, generators: Sequence[Term] = ()
) -> Term:
    """Return the term of an element, with a binomial coefficient for each such pair of factorials."""
    gammas = parametric(numbers) if numbers.has_open_binomials else []
    if not (pair := next(_reflected_pairs(f, gammas), None)):
        return numbers.write(f, field, generators)
    for gamma in pair:
        if len(parts := _by_powers(f, gamma.atom)) > 1:
            return add(*(written(numbers, part, field, generators) for part in parts))
    rest, top, bottom = _as_binomial(f, *pair)
    return written(numbers, rest, field, generators) * Binomial(top, numbers.write(bottom, field))


def order(f: Element, atom: Element) -> int:
    """Return the exponent of an atom among the factors of ``f``."""
    _, (g, t) = in_one_ring([f, atom])
    place = [*t.num.degrees()].index(1)
    return int(g.num.term_content().degrees()[place] - g.den.term_content().degrees()[place])


def weight(f: Element, gammas: list[GammaAtom]) -> int:
    """Return how many factors of ``f`` are gamma functions of parameters."""
    return sum(abs(order(f, g.atom)) for g in gammas)


def _by_powers(f: Element, atom: Element) -> list[Element]:
    """Split ``f`` by the powers of an atom in its numerator."""
    parent, (g, t) = in_one_ring([f, atom])
    parts = parent.split(g.num, [*t.num.degrees()].index(1))
    den = polynomial(parent, g.den)
    return [polynomial(parent, p) * t**i / den for i, p in enumerate(parts) if not p.is_zero()]


def _reflected_pairs(f: Element, gammas: list[GammaAtom]) -> Iterator[tuple[GammaAtom, GammaAtom]]:
    """Yield the atoms for `a` and `-a` that both divide the denominator."""
    assert isinstance(f, Fraction)
    den = polynomial(f.ring, f.den)
    below = [g for g in gammas if order(den, g.atom)]
    for i, first in enumerate(below):
        for second in below[i + 1 :]:
            if (first.base + second.base).as_integer() is not None:
                yield (second, first) if looks_negative(first.base) else (first, second)


def _as_binomial(f: Element, first: GammaAtom, second: GammaAtom) -> tuple[Element, int, Element]:
    """Return `g`, `N` and `a` with ``f = g*binomial(N, a)``, and few poles left in `g`."""
    f *= first.atom * second.atom
    # Throughout, the function is f/(a! b!).
    arguments = [g.base + g.offset - 1 for g in (first, second)]

    def top() -> int:
        return (arguments[0] + arguments[1]).as_integer() or 0

    for i in 0, 1:
        while _divides(arguments[i] + 1, f.inverse()):
            arguments[i] += 1
            f *= arguments[i]
    while top() < 0:
        i = int(arguments[0] != first.base - 1)
        arguments[i] += 1
        f *= arguments[i]
    for i in 1, 0:
        while top() > 0 and _divides(arguments[i], f):
            f /= arguments[i]
            arguments[i] -= 1
    return f / math.factorial(top()), top(), arguments[0]


def _divides(factor: Element, f: Element) -> bool:
    _, (p, g) = in_one_ring([factor, f])
    return not p.num.gcd(g.num).is_constant()


def looks_negative(c: Element) -> bool:
    """Return whether a constant is negative when its first parameter is large."""
    assert isinstance(c, Fraction)
    return c.has_parameters() and not c.ring.is_algebraic(c.num) and c.num.leading_coefficient() < 0
