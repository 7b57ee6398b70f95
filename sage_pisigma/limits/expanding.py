"""The limit of a sequence, and its first terms for large indices."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cmp_to_key

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..asymptotics.expansions import Expansion
from ..asymptotics.levels import Level
from ..asymptotics.reading import Expander
from ..asymptotics.scales import Scale
from ..asymptotics.series import ExactCoefficients, ExactSeries, Imprecise
from ..asymptotics.slow import Primitive, SlowFunctions
from ..periods.canonical import tidy
from ..periods.points import as_number, point, polar
from ..sums.parts import has_definite, is_definite
from ..sums.simplifying import simplify
from ..terms.algebra import expanded, looks_negative, outermost, replaced
from ..terms.balls import is_complex
from ..terms.closures import unranged
from ..terms.conditions import Condition
from ..terms.evaluation import Evaluator
from ..terms.functions.cos import Cos
from ..terms.functions.sin import Sin
from ..terms.infinity import outermost_series
from ..terms.parameters import of_answer, of_problem
from ..terms.printing import show
from ..terms.term import ONE, PI, ZERO, I, Symbol, Term, add, multiply
from .closing import Closer
from .constants import Constants
from .domains import plainest
from .series import for_large_indices, limit_of

#: The largest order of an expansion.
MAX_ORDER = 100


@dataclass(frozen=True)
class Asymptotics:
    """Some terms, the largest first, and the sequences whose multiples bound the rest."""

    terms: tuple[Term, ...]
    errors: tuple[Term, ...]
    conditions: tuple[Condition, ...]


def prepared(term: Term, n: str) -> tuple[Term, list[Condition]]:
    """Put closed forms for the infinite and the definite sums."""
    inner = Closer()(unranged(term), n)
    conditions, images = [*inner.proviso.assumed], {}
    is_open = any(n in s.free for s in outermost_series(inner.term))
    for node in () if is_open else (s for s in outermost(inner.term) if is_definite(s, n)):
        found = simplify(node, n)
        images[node] = found.longer or found.term
        conditions += found.conditions
    plain = replaced(inner.term, images)
    if is_open or has_definite(plain, n):
        raise NotImplementedError(f"no closed form was found for a definite sum in {show(term)}")
    return plain, [*conditions, *of_problem(plain, n)]


def limit(term: Term, n: str) -> tuple[Term, tuple[Condition, ...]]:
    (plain, conditions), constants = prepared(term, n), Constants()
    found = limit_of(plain, n, constants, show(term))
    return found, plainest([*conditions, *constants.conditions(term), *of_answer(found, n, 0)], n)


def _kept(f: Expansion, order: int) -> tuple[Expansion, dict[Scale, list[Element]]]:
    """The terms above the error, and the scales of that with the slow factors that occur on them."""
    sizes, leads, kept = f.kind.sizes, f.largest(), []
    bounds = [replace(a, power=a.power - s.valuation - order) for a, s in leads.items()]
    errors: dict[Scale, list[Element]] = {}
    for scale, series in (f.parts | leads).items():
        assert isinstance(series, ExactSeries)

        def trends(j: int, scale: Scale = scale) -> list[int | None]:
            return [sizes.trend(scale * a.inverse(), -j) for a in bounds]

        j = series.valuation
        while not (place := {-1, 0}.intersection(trends(j))):
            j += 1
            if series.order is None and j >= series.valuation + len(series.terms):
                break
        if series.order is not None and series.order < j + (place == {0}):
            raise Imprecise("the terms cancel beyond the limit of the precision")
        if series.without(j):
            bound = next(a for a, t in zip(bounds, trends(j)) if t in (-1, 0))
            errors.setdefault(bound, []).extend([series[j]] if place == {0} else [])
        kept.append((scale, series.between(series.valuation, j)))
    return Expansion(f.kind, kept), errors


def _majorant(factors: list[Element], kind: ExactCoefficients) -> Term:
    """The largest among 1 and some slow functions."""
    size = kind.slow.size
    found: Element = rational(1)
    for c in (kind.settled(c, False) for c in factors if c.level()):
        for part in kind.slow.parts(c):
            found = part if size(part / found).trend > 0 else found
    return size(found).term


def _waves(
    base: Element, n: Term, evaluator: Evaluator
) -> tuple[Element, list[tuple[Term, Element]]]:
    """Write `\\rho^n` as a real power times multiples of a cosine and a sine, if its angle has a name."""
    z, one = point(evaluator.write(base)), evaluator.one
    size, angle = polar(z)
    angle += 2 * PI * as_number(z.turn - (2 * z.turn > 1))
    if angle in (ZERO, PI) or is_complex(size):
        return base, [(ONE, one)]
    sign = -1 if looks_negative(angle) else 1
    turned = expanded(angle * n * sign)
    return evaluator(size, {}), [(Cos(turned), one), (Sin(turned), evaluator(I, {}) * sign)]


def _ordered(f: Expansion, is_real: bool) -> list[tuple[Scale, Term, Element]]:
    """The terms as scales, waves and slow factors, the largest first."""
    sizes, evaluator, n = f.kind.sizes, f.kind.evaluator, Symbol(f.kind.slow.n)
    waves = {
        a: _waves(a.base, n, evaluator) if is_real else (a.base, [(ONE, evaluator.one)])
        for a in f.parts
    }
    found: dict[tuple[Scale, Term], Element] = {}
    for scale, e, c in f.terms():
        for wave, d in waves[scale][1]:
            key = replace(scale, base=waves[scale][0], power=scale.power + e), wave
            found[key] = found.get(key, 0) + c * d

    def compared(a: tuple[Scale, Term], b: tuple[Scale, Term]) -> int:
        return sizes.trend(b[0] * a[0].inverse(), 0) or 0

    return [(*key, found[key]) for key in sorted(found, key=cmp_to_key(compared))]


def _summands(c: Element, slow: SlowFunctions, *others: Term) -> Iterator[Term]:
    """The summands of a slow function, times other factors."""
    if not c or not (level := c.level()):
        yield from [multiply(value, *others)] if (value := tidy(slow.term(c))) != ZERO else []
        return
    lead, t, below = c.leading(level), slow.term(c.generator(level)), c.denominator(level)
    if slow.term(lead).depth and not slow.term(c / lead).depth:
        # A long constant is written once.
        yield multiply(slow.term(lead), slow.term(c / lead), *others)
        return
    whole, rest = polynomials.divide(c * below, below, level)
    for i, d in reversed([*enumerate(whole.coefficients(level))]):
        yield from _summands(d, slow, *others, *[t] * i)
    yield from [multiply(slow.term(rest / below), *others)] if rest else []


def _first_terms(f: Expansion, order: int, is_real: bool) -> tuple[list[Term], list[Term]]:
    """The terms and errors. An integral without a name is itself expanded, and its error hides the rest."""
    kind, sizes, slow = f.kind, f.kind.sizes, f.kind.slow
    assert isinstance(kind, ExactCoefficients)
    kept, bounds = _kept(f, order)
    terms: list[Term] = []
    errors: list[tuple[Scale, Term]] = []

    def is_hidden(scale: Scale) -> bool:
        return any(sizes.trend(scale * a.inverse(), 0) == -1 for a, _ in errors)

    for scale, wave, given in _ordered(kept, is_real):
        if is_hidden(scale):
            break
        if (factor := sizes.term(scale) * wave).holds(Primitive):
            raise NotImplementedError(
                "the logarithm of the sequence has an integral without a name"
            )
        if not slow.term(c := kind.settled(given, False)).holds(Primitive):
            terms += _summands(c, slow, factor)
            continue
        assert isinstance(slow.inner, Level)
        own, rest = _first_terms(slow.inner.expander(slow.definition(c)), order, is_real)
        terms += [slow.outer(t) * factor for t in own]
        errors += [(scale, slow.outer(t)) for t in rest]
    errors += [(a, _majorant(c, kind)) for a, c in bounds.items() if not is_hidden(a)]
    return terms, [sizes.term(_positive(a, sizes.evaluator)) * t for a, t in errors]


def asymptotics(term: Term, n: str, order: int) -> Asymptotics:
    """Return the terms that are larger than `n^{-o}` times the first, logarithms aside."""
    if order > MAX_ORDER:
        raise NotImplementedError(f"the order is above the limit of {MAX_ORDER}")
    (plain, conditions), constants = prepared(term, n), Constants()

    def task(_: Expander, f: Expansion) -> Asymptotics:
        terms, errors = _first_terms(f, order, not is_complex(term))
        return Asymptotics(tuple(terms), tuple(dict.fromkeys(errors)), ())

    found = for_large_indices(plain, n, constants, task, order + 2)
    conditions += [*constants.conditions(term), *of_answer(add(*found.terms), n, 1)]
    return replace(found, conditions=plainest(conditions, n))


def _positive(scale: Scale, evaluator: Evaluator) -> Scale:
    """A scale without its root of unity."""
    return replace(scale, base=evaluator(polar(point(evaluator.write(scale.base)))[0], {}))
