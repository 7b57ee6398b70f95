"""The simplest form of a term that can hold infinite sums and products."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace

from ..embedding.closed_forms import lowest_valid
from ..embedding.exact_values import exact_value
from ..periods.canonical import is_zero, tidy, with_special_values
from ..periods.logarithms import with_independent_logarithms
from ..sums import simplifying, sum_recurrences
from ..sums.normal_forms import Simplified
from ..sums.outcomes import Relation
from ..sums.parts import has_definite
from ..sums.reading import defined_from
from ..sums.session import Session
from ..terms.algebra import expanded, pruned, replaced
from ..terms.calls import Iterated
from ..terms.conditions import Condition, Kind
from ..terms.functions.hypergeometric import Hypergeometric
from ..terms.infinity import endless, has_infinite, is_infinity, outermost_series
from ..terms.parameters import of_answer
from ..terms.printing import length, show
from ..terms.regions import Region
from ..terms.term import (
    INFINITY,
    Add,
    Constant,
    Sum,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    fresh,
    multiply,
    summands,
)
from ..terms.values import UndefinedError
from .closing import Closer
from .constants import Constants
from .domains import plainest
from .ranges import natural_range
from .recurrences import relation


def _with_cofactor(part: Term) -> tuple[Sum | None, Term]:
    """The one series without a name among some factors, and the others."""
    own = [f for f in factors(part) if isinstance(f, Sum | Hypergeometric) and f.is_infinite]
    series = endless(own[0]) if len(own) == 1 else None
    rest = multiply(*(f for f in factors(part) if f not in own))
    return series if isinstance(series, Sum) else None, rest


def _together(term: Term) -> Term:
    """A constant without its series, if they have a closed form as one."""
    if len(outermost_series(term)) < 2:
        return term
    split = {part: _with_cofactor(part) for part in summands(expanded(term))}
    parts, k = [(s, c) for s, c in split.values() if s], Symbol(fresh("k", term.free))
    total, constants = (
        Sum(add(*(c * s.at(k + s.low) for s, c in parts)), k.data, 0, INFINITY),
        Constants(),
    )
    found = constants.constant(total) if parts[1:] else None
    if found is None or has_infinite(found) or constants.conditions(term):
        return term
    return add(found, *(part for part, (s, _) in split.items() if not s))


def evaluated(term: Term, closer: Closer | None = None) -> Term:
    """Return the value of a term without a variable."""
    if not has_infinite(term) or is_infinity(term):
        return term if has_infinite(term) else exact_value(term)
    closer, n = closer or Closer(), fresh("n", term.free)
    return tidy(_together(exact_value(closer(term, n).term)))


def value_at(term: Term, n: str, index: int) -> Term:
    return evaluated(term.subs({n: index})) if has_infinite(term) else exact_value(term, {n: index})


def defined_value(term: Term, closer: Closer) -> Term | None:
    try:
        return evaluated(term, closer)
    except UndefinedError:
        return None


def in_basis(term: Term, n: str) -> Term:
    """Return a sequence with its constants in the basis."""
    return with_independent_logarithms(with_special_values(term, frozenset([n])))


def is_relevant(condition: Condition, answer: Term) -> bool:
    """Whether it matters that a constant is transcendental. It does not in a polynomial."""
    if condition.kind is not Kind.INDEPENDENT:
        return True
    pairs = map(as_power, answer.walk())
    below = (base for base, e in pairs if isinstance(base, Add) and (e.rational or 0) < 0)
    return not isinstance(condition.term, Symbol) and any(condition.term in z.walk() for z in below)


def _sequence(term: Term, n: str, executor: Executor | None, linear: bool) -> Simplified:
    """The finite part, in which the series that are left are constants."""
    series = outermost_series(term)
    names = {s: Constant(f"series {i}") for i, s in enumerate(series)}
    plain, region = replaced(term, names), Region(n)
    is_readable = has_definite(plain, n) or defined_from(plain, region, Session())
    if any(n in s.free for s in series) or not is_readable:
        return Simplified(pruned(term), 0, ())
    found, back = simplifying.simplify(plain, n, executor, linear), {b: a for a, b in names.items()}
    if not plain.depth and 3 * length(plain) < 2 * length(found.term) and not linear:
        return Simplified(pruned(term), found.start, ())
    kept = (replace(c, term=replaced(c.term, back)) for c in found.conditions)
    return replace(
        found,
        term=in_basis(replaced(found.term, back), n),
        conditions=tuple(kept),
        longer=found.longer and replaced(found.longer, back),
    )


def simplify(
    term: Term, n: str, executor: Executor | None = None, linear: bool = False
) -> Simplified:
    if not has_infinite(term):
        return simplifying.simplify(term, n, executor, linear)
    closer = Closer()
    inner = closer(term, n)
    if n in inner.term.free:
        found = _sequence(in_basis(inner.term, n), n, executor, linear)
    else:
        is_single = inner.term in closer.values
        found = Simplified(inner.term if is_single else tidy(_together(inner.term)), 0, ())

    def holds(m: int) -> bool:
        value = defined_value((term - found.term).subs({n: m}), closer)
        return value is not None and is_zero(value)

    start = max(inner.proviso.start, found.start)
    start = start if inner.unsolved else lowest_valid(start, 0, holds)
    conditions = [*inner.proviso.assumed, *found.conditions, *of_answer(found.term, n, start)]
    kept = plainest((c for c in conditions if is_relevant(c, found.term)), n)
    return replace(found, start=start, conditions=kept, unsolved=(*inner.unsolved, *found.unsolved))


def has_closed_form(found: Simplified) -> bool:
    """Return whether a term is free of definite sums, and of infinite ones but for named constants."""
    return (
        not found.unsolved
        and not found.is_undecided
        and all(isinstance(s, Iterated) for s in outermost_series(found.term))
    )


def recurrence(term: Term, n: str) -> tuple[Relation, tuple[Condition, ...]]:
    """Return a recurrence of at least the order 1 for a sum, and its conditions."""
    if not has_infinite(term):
        return sum_recurrences.recurrence(term, n)
    inner = Closer()(term, n)
    if isinstance(term, Sum) and term.low.integer is not None and n in term.outer:
        if inner.term == natural_range(term, n) and not has_infinite(inner.term):
            return sum_recurrences.recurrence(inner.term, n)
        if term.is_infinite and (own := relation(term, n, inner.proviso)) and own.order:
            return own, plainest(sum_recurrences.conditions_of(own, n), n)
    if any(n in s.free for s in outermost_series(inner.term)):
        raise NotImplementedError(f"no recurrence was found for {show(term)}")
    found, conditions = sum_recurrences.recurrence(inner.term, n)
    sums = tuple(term.subs({n: Symbol(n) + i}) for i in range(found.order + 1))
    own = Relation(sums, found.coefficients, found.rhs, found.proviso & inner.proviso)
    return own, plainest([*conditions, *inner.proviso.assumed], n)
