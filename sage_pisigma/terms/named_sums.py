"""Harmonic numbers, harmonic sums and S-sums as one kind of term: a word at an argument."""

from __future__ import annotations

from collections.abc import Sequence

from .functions.harmonic_number import HarmonicNumber
from .functions.harmonic_sum import HarmonicSum
from .functions.s_sum import SSum
from .term import ONE, Number, Term

NAMED_SUMS = HarmonicNumber, HarmonicSum, SSum
#: The weight and the base of each letter.
Letters = Sequence[tuple[int, Term]]

_MINUS_ONE = Number(-1)


def letters_of(term: Term) -> tuple[Letters, Term] | None:
    """Return the letters and the argument of a named sum with positive weights."""
    if isinstance(term, HarmonicSum):
        return [(abs(a), ONE if a > 0 else _MINUS_ONE) for a in term.word], term.args[-1]
    if isinstance(term, SSum):
        return [(a.integer or 0, x) for a, x in zip(term.weights, term.bases)], term.args[-1]
    if isinstance(term, HarmonicNumber) and (weight := (*term.args, ONE)[1].integer or 0) > 0:
        return [(weight, ONE)], term.args[0]
    return None


def named_sum(letters: Letters, n: Term) -> Term:
    """Return the sum of some letters under its plainest name."""
    indices = [a * sign if (sign := x.integer or 0) in (1, -1) else 0 for a, x in letters]
    if not all(indices):
        return SSum(*(a for a, _ in letters), *(x for _, x in letters), n)
    if len(indices) == 1 and indices[0] > 0:
        return HarmonicNumber(n, indices[0])
    return HarmonicSum(*indices, n) if indices else ONE
