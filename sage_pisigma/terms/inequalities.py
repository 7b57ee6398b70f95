"""Proving that linear inequalities have no integer solution for large `n`, by Fourier--Motzkin."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

from .algebra import denominator, form
from .functions.floor import Floor
from .residues import on_class, period
from .term import ONE, Rational, Symbol, Term

#: The integer coefficients of a form that is not negative. Each unknown is an integer.
Inequality = frozenset[tuple[Term, int]]

#: With more inequalities than this, the question is left open.
_MOST = 400


def _tight(coefficients: Mapping[Term, int]) -> Inequality:
    """Divide by the gcd of the coefficients of the unknowns, and round the constant down."""
    common = math.gcd(*(c for v, c in coefficients.items() if v != ONE)) or 1
    return frozenset((v, c // common) for v, c in coefficients.items() if c // common)


def is_linear(term: Term, integers: Collection[str]) -> bool:
    """Return whether a term is linear in some symbols, up to floors and ceilings."""
    return term.is_total and all(
        is_linear(v.args[0], integers)
        if isinstance(v, Floor)
        else v == ONE or isinstance(v, Symbol) and v.data in integers
        for v in form(term)
    )


def _system(forms: Iterable[Term]) -> set[Inequality]:
    """The inequalities for some forms, with each floor an unknown between two more."""
    pending, seen, found = list(forms), set(), set()  # type: list[Term], set[Term], set[Inequality]
    for z in pending:
        found.add(_tight({v: int(c.p) for v, c in form(z * denominator(z)).items()}))
        for v in form(z):
            if isinstance(v, Floor) and v not in seen:
                seen.add(v)
                gap = (v.args[0] - v) * v.sign
                pending += [gap, 1 - Rational(1, denominator(gap)) - gap]
    return found


def _refuted_from(forms: Iterable[Term], n: Term) -> int | None:
    system = [*map(dict, _system(forms))]
    for v in sorted(
        {v for row in system for v in row} - {ONE, n}, key=lambda v: (-v.size, hash(v))
    ):
        lower, upper = ([row for row in system if row.get(v, 0) * s > 0] for s in (1, -1))
        if len(lower) * len(upper) > _MOST:
            return None
        combined = {
            _tight({u: a.get(u, 0) * -b[v] + b.get(u, 0) * a[v] for u in a.keys() | b.keys()})
            for a in lower
            for b in upper
        }
        system = [row for row in system if v not in row] + [*map(dict, combined)]
    # Each row is now n + c, -n + c or c.
    lowest = max([0, *(-row.get(ONE, 0) for row in system if row.get(n, 0) > 0)])
    ends = [row.get(ONE, 0) + 1 for row in system if row.get(n, 0) < 0]
    if (
        any(n not in row and row.get(ONE, 0) < 0 for row in system)
        or min(ends, default=lowest + 1) <= lowest
    ):
        return 0
    return min(ends, default=None)


def refuted_from(forms: Sequence[Term], name: str) -> int | None:
    """Return a natural `n` from which on some linear forms in integers are never all nonnegative."""
    n = Symbol(name)
    count = math.lcm(*(period(z, name) for z in forms))
    start = _refuted_from(forms, n)
    if start == 0 or count == 1:
        return start
    # On each residue class the floors are exact.
    starts = [_refuted_from([on_class(z, name, count, r) for z in forms], n) for r in range(count)]
    found = [count * (s - 1) + r + 1 for r, s in enumerate(starts) if s is not None]
    return max(0, *found) if len(found) == count else start
