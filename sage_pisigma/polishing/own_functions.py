"""An answer in the binomial coefficients, double factorials and Pochhammer symbols of its problem."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import count, takewhile

from ..algorithms.terms import Key, RingTerm
from ..embedding.closed_forms import ClosedForm, Formula
from ..embedding.reader import Reader, with_reader
from ..terms.algebra import integer_slope, offset
from ..terms.evaluation import with_numbers
from ..terms.functions.binomial import Binomial
from ..terms.functions.catalan_number import CatalanNumber
from ..terms.functions.double_factorial import DoubleFactorial
from ..terms.functions.floor import Floor
from ..terms.functions.gamma import Gamma
from ..terms.functions.pochhammer import Pochhammer
from ..terms.inequalities import is_linear
from ..terms.term import Add, Iteration, Mul, Number, Symbol, Term, add, as_power, factors, multiply

_PREFERRED = CatalanNumber, Binomial, DoubleFactorial, Pochhammer
#: The most products of the problem that are tried.
_MOST_TRIED = 12


def _is_hypergeometric(factor: Term) -> bool:
    base, e = as_power(factor)
    is_kind = isinstance(base, (*_PREFERRED, Gamma)) and e.integer is not None
    return is_kind and all(is_linear(z, z.free) for z in base.args)


def _products(term: Term) -> Iterator[Term]:
    """The products of such functions in a term. Each index is at an end of its range."""
    if isinstance(term, Iteration):
        for found in _products(term.body):
            yield from (found.subs({term.index: end}) for end in (term.high, term.low))
        return
    own = [f for f in factors(term) if _is_hypergeometric(f)]
    yield from [multiply(*own), *own] if own else []
    for arg in term.args if isinstance(term, Mul) or not own else ():
        yield from _products(arg) if arg not in own else ()


def has_other_functions(answer: Term, problem: Sequence[Term], n: str) -> bool:
    """Return whether an answer has factorials that one of the functions could stand for."""
    calls = [t for t in answer.walk() if isinstance(t, Gamma | Binomial) and n in t.free]
    kinds = {kind for term in problem for kind in term.kinds}
    is_foreign = not kinds.isdisjoint(_PREFERRED) and any(type(t) not in kinds for t in calls)
    return is_foreign or any(t.holds(Floor) for t in calls)


def in_own_functions(answer: Term, problem: Sequence[Term], n: str) -> list[Term]:
    """Return the answer with one of those products for each of its own that is similar to one."""
    m, given = Symbol(n), (t for term in problem for t in _products(term))
    products = [t for t in dict.fromkeys(given) if t.holds(*_PREFERRED) and n in t.free]
    products = [t for t in products if all(map(_is_hypergeometric, factors(t)))]
    if any(isinstance(t, Gamma | Binomial) and t.holds(Floor) for t in answer.walk()):
        double, below = DoubleFactorial(m), DoubleFactorial(m - 1)
        products += [double, 1 / double, double / below]
    shifted = [*dict.fromkeys(s for t in products[:_MOST_TRIED] for s in _shifts(t, n))]

    def task(reader: Reader) -> Term:
        places = [{n: reader.ring.x * reader.period + r} for r in range(reader.period)]
        rest = [reader.read(answer, at) for at in places]
        found: list[Term] = []
        units = {t: [reader.read(t, at) for at in places] for t in shifted}
        units = {t: us for t, us in units.items() if all(u.is_unit() and _grows(u) for u in us)}

        def written(elements: Sequence[RingTerm]) -> Term:
            form = ClosedForm(reader.ring.field, tuple((f,) if f else () for f in elements))
            return Formula(reader.numbers, form, n, answer.free, 0).expressions()[0]

        while options := [
            (t * written([f * u.inverse() for f, u in zip(parts, us)]), parts)
            for t, us in units.items()
            if any(parts := [*map(_similar, rest, us)])
        ]:
            term, parts = min(options, key=lambda option: option[0].size)
            rest, found = [f - g for f, g in zip(rest, parts)], [*found, term]
        return add(*found, written(rest)) if found else answer

    return [with_numbers(lambda e: with_reader(e, task, True))]


def _shifts(term: Term, n: str) -> Iterator[Term]:
    """The shifts of a product, and those of each of its factors."""
    m = Symbol(n)
    yield from (term.subs({n: m + i}) for i in (0, 1, -1, 2))
    for own in factors(term):
        others = [f for f in factors(term) if f is not own]
        yield from (multiply(own.subs({n: m + i}), *others) for i in (1, -1))


def with_binomials(term: Term, n: str, problem: Sequence[Term]) -> Term:
    """Return a term with a binomial coefficient for each run of linear factors, if the problem has such."""

    def visit(part: Term) -> Term:
        if not isinstance(part, Mul):
            return part.mapped(visit) if isinstance(part, Add) else part
        left = [*map(visit, part.args)]
        for top in sorted((f for f in left if integer_slope(f, n) and f.is_polynomial), key=offset)[
            ::-1
        ]:
            run = [*takewhile(left.__contains__, (top - i for i in count()))]
            if run[1:]:
                left = [f for f in left if f not in run]
                left += [Binomial(top, len(run)), Number(math.factorial(len(run)))]
        return multiply(*left)

    calls = (t for given in problem if given.holds(Binomial) for t in given.walk())
    has_such = any(isinstance(t, Binomial) and t.args[1].integer for t in calls)
    return visit(term) if has_such else term


def _grows(unit: RingTerm) -> bool:
    return bool(next(iter(unit))[0].plain.ratio.level())


def _similar(f: RingTerm, unit: RingTerm) -> RingTerm:
    """The part of an element whose products are a unit times a power and a rational function."""

    def is_similar(key: Key) -> bool:
        return not _grows(RingTerm(f.ring, {(key[0], ()): f.ring.tower.one}) * unit.inverse())

    return RingTerm(f.ring, {key: c for key, c in f.parts.items() if is_similar(key)})
