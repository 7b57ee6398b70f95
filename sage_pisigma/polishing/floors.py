"""Quasi-polynomials, which are one polynomial on each residue class, written with floors."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.algebra import denominator, expanded, form, integer_slope
from ..terms.conditions import as_rational
from ..terms.evaluation import Evaluator, value_of, with_numbers
from ..terms.functions.cos import Cos
from ..terms.functions.floor import Floor
from ..terms.functions.sin import Sin
from ..terms.residues import MAX_PERIOD
from ..terms.term import PI, Add, Mul, Number, Pow, Rational, Symbol, Term, add, summands

#: The largest degree, and the largest period for which each shift of a floor is tried.
_MAX_DEGREE, _MOST_SHIFTS = 12, 12


def _shape(term: Term, n: str) -> tuple[int, int] | None:
    """Bounds on the degree and the period of a quasi-polynomial with algebraic coefficients."""
    if not term.free:
        return (
            (0, 1) if not term.holds(Floor) and isinstance(term, Number | Pow | Cos | Sin) else None
        )
    if isinstance(term, Floor) and term.args[0].is_polynomial:
        inner = _shape(term.args[0], n)
        return inner and (inner[0], denominator(expanded(term.args[0])))
    if isinstance(term, Cos | Sin):
        angle = form(expanded(term.args[0]))
        a = angle.get(PI * Symbol(n))
        return (0, int((a / 2).q)) if a and angle.keys() <= {PI, PI * Symbol(n)} else None
    if isinstance(term, Pow) and term.args[0].integer == -1:
        return (0, 2) if integer_slope(term.args[1], n) else None
    if isinstance(term, Add | Mul) or isinstance(term, Pow) and (term.args[1].integer or 0) > 0:
        shapes = [found for arg in term.args if (found := _shape(arg, n))]
        if len(shapes) < len(term.args):
            return None
        degrees, periods = zip(*shapes)
        degree = max(degrees) if isinstance(term, Add) else sum(degrees)
        return degree * (term.args[1].integer or 0 if isinstance(term, Pow) else 1), math.lcm(
            *periods
        )
    return (1, 1) if term == Symbol(n) else None


def _classes(term: Term, n: str, degree: int, period: int) -> list[list[Rational]] | None:
    """The coefficients of the polynomial in `n` on each class, if they are rational."""

    def interpolated(evaluator: Evaluator, r: int) -> Element:
        x, found, nodes = rational(1).generator(1), rational(0), rational(1)  # type: Element, Element, Element
        for m in range(r, r + period * (degree + 1), period):
            at = [(1, rational(m))]
            found += (
                nodes
                * (evaluator(term, {n: rational(m)}) - found.substitute(at))
                / nodes.substitute(at)
            )
            nodes *= x - m
        return found

    parts = with_numbers(lambda e: [interpolated(e, r) for r in range(period)])
    rows = [[as_rational(f.coefficient(1, j)) for j in range(degree + 1)] for f in parts]
    return None if any(c is None for row in rows for c in row) else rows


def _by_jumps(values: list[Rational], n: Symbol) -> Term:
    """A periodic sequence from the fractional parts that have its jumps."""
    p = len(values)
    jumps = [values[r] - values[r - 1] for r in range(p)]
    usual = Counter(jumps).most_common(1)[0][0]
    parts = {(-r) % p: usual - jump for r, jump in enumerate(jumps) if jump != usual}
    first = values[0] - sum(c * i / p for i, c in parts.items())
    return add(first, *(((n + i) / p - Floor((n + i) / p)) * c for i, c in parts.items()))


def _by_remainder(values: list[Rational], n: Symbol, shift: int) -> Term:
    """A periodic sequence as a polynomial in one remainder, by Newton's differences."""
    p = len(values)
    rest, found, basis = n + shift - p * Floor((n + shift) / p), [], Number(1)  # type: Term, list[Term], Term
    steps = [values[(r - shift) % p] for r in range(p)]
    for i in range(p):
        found += [basis * steps[0]] if steps[0] else []
        steps, basis = [b - a for a, b in zip(steps, steps[1:])], basis * (rest - i) / (i + 1)
    return add(*found)


def _factored(term: Term) -> Term:
    """Factor a polynomial in `n` and floors."""
    floors: dict[Term, str] = {
        t: f"_floor{i}"
        for i, t in enumerate(dict.fromkeys(t for t in term.walk() if isinstance(t, Floor)))
    }

    def sealed(part: Term) -> Term:
        return Symbol(floors[part]) if part in floors else part.mapped(sealed)

    return value_of(sealed(term)).subs({name: t for t, name in floors.items()})


def _forms(rows: list[list[Rational]], n: Symbol) -> Iterator[Term]:
    columns, p = [[*column] for column in zip(*rows)], len(rows)
    yield _factored(add(*(_by_jumps(c, n) * n**j for j, c in enumerate(columns))))
    for shift in range(p) if p <= _MOST_SHIFTS else ():
        yield _factored(add(*(_by_remainder(c, n, shift) * n**j for j, c in enumerate(columns))))
    constants, powers = columns[0], [n**j * c[0] for j, c in enumerate(columns) if j]
    values = (sum(c * m**j for j, c in enumerate(rows[m % p])) for m in range(p * len(columns)))
    if all(len(set(c)) == 1 for c in columns[1:]) and all(
        Rational(value).q == 1 for value in values
    ):
        # Any constant from the largest up to the least plus 1 gives the same floor.
        for c in {max(constants), Rational(max(constants).ceil())}:
            yield from [Floor(value_of(add(c, *powers)))] if c < min(constants) + 1 else []


def with_floors(term: Term, n: str) -> list[Term]:
    """Return forms of a term in which its quasi-polynomial summands are merged."""
    own = add(*(t for t in summands(term) if _shape(t, n)))
    degree, period = _shape(own, n) or (0, 1)
    if not (1 < period <= MAX_PERIOD and degree <= _MAX_DEGREE):
        return []
    if period > _MOST_SHIFTS and not own.holds(Cos, Sin, Pow) and len(summands(own)) <= 2:
        return []
    rows, rest = _classes(own, n, degree, period), [t for t in summands(term) if not _shape(t, n)]
    if rows is None:
        return []
    least = next(p for p in range(1, period + 1) if rows == rows[p:] + rows[:p])
    return [add(found, *rest) for found in _forms(rows[:least], Symbol(n))]
