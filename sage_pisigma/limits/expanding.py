"""The limit of a sequence, and its first terms for large indices."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cmp_to_key
from itertools import product

from ..arithmetic.element import Element
from ..asymptotics.expansions import Expansion
from ..asymptotics.reading import Expander
from ..asymptotics.scales import Scale
from ..asymptotics.series import ExactSeries, Imprecise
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
from ..terms.functions.log import Log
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


def _prepared(term: Term, n: str) -> tuple[Term, list[Condition]]:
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
    (plain, conditions), constants = _prepared(term, n), Constants()
    found = limit_of(plain, n, constants, show(term))
    return found, plainest([*conditions, *constants.conditions(term), *of_answer(found, n, 0)], n)


def _kept(
    f: Expansion, order: int
) -> tuple[dict[Scale, ExactSeries], list[tuple[Scale, int, int]]]:
    """The terms above the error, and its scale with the powers of `n` and of the logarithm."""
    sizes, leads, kept = f.kind.sizes, f.largest(), {}
    bounds = [(a, -s.valuation - order) for a, s in leads.items()]
    logs: dict[int, int] = {}
    for scale, series in (f.parts | leads).items():
        assert isinstance(series, ExactSeries)

        def trends(j: int, scale: Scale = scale) -> list[int | None]:
            return [sizes.trend(scale * a.inverse(), -j - e) for a, e in bounds]

        j = series.valuation
        while not (place := {-1, 0}.intersection(trends(j))):
            j += 1
            if series.order is None and j >= series.valuation + len(series.terms):
                break
        if series.order is not None and series.order < j + (place == {0}):
            raise Imprecise("the terms cancel beyond the limit of the precision")
        series = (
            series.settled(j + (place == {0})) if j > series.valuation or place == {0} else series
        )
        if series.without(j):
            i = next(i for i, t in enumerate(trends(j)) if t in (-1, 0))
            logs[i] = max(logs.get(i, 0), series[j].degree(1) if place == {0} and series[j] else 0)
        kept[scale] = series.between(series.valuation, j)
    return kept, [(*bounds[i], d) for i, d in logs.items()]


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


def _written(
    kept: Mapping[Scale, ExactSeries], expander: Expander, is_real: bool
) -> Iterator[Term]:
    """Yield the terms, the largest first."""
    evaluator, n, sizes = expander.evaluator, Symbol(expander.n), expander.kind.sizes
    found: dict[tuple[Scale, Term], Element] = {}
    for scale, series in ((scale, series) for scale, series in kept.items() if series):
        base, waves = (
            _waves(scale.base, n, evaluator) if is_real else (scale.base, [(ONE, evaluator.one)])
        )
        for (j, c), (wave, d) in product(enumerate(series.terms, series.valuation), waves):
            key = replace(scale, base=base, power=scale.power - j), wave
            found[key] = found.get(key, 0) + c * d

    def compared(a: tuple[Scale, Term], b: tuple[Scale, Term]) -> int:
        return sizes.trend(b[0] * a[0].inverse(), 0) or 0

    for scale, wave in sorted(found, key=cmp_to_key(compared)):
        c, factor = found[scale, wave], scale.term(evaluator, n) * wave
        if not c.is_polynomial(1):
            yield evaluator.numbers.write(c, evaluator.field, [Log(n)]) * factor
            continue
        for i, d in reversed([*enumerate(c.coefficients(1))]):
            if (value := tidy(evaluator.write(d))) != ZERO:
                yield multiply(value, factor, *[Log(n)] * i)


def asymptotics(term: Term, n: str, order: int) -> Asymptotics:
    """Return the terms that are larger than `n^{-o}` times the first, logarithms aside."""
    if order > MAX_ORDER:
        raise NotImplementedError(f"the order is above the limit of {MAX_ORDER}")
    (plain, conditions), constants, x = _prepared(term, n), Constants(), Symbol(n)

    def task(expander: Expander, f: Expansion) -> Asymptotics:
        kept, errors = _kept(f, order)
        bounds = (
            _positive(replace(a, power=a.power + e), expander).term(expander.evaluator, x)
            * (Log(x) ** d if d else 1)
            for a, e, d in errors
        )
        terms = tuple(_written(kept, expander, not is_complex(term)))
        return Asymptotics(terms, tuple(dict.fromkeys(bounds)), ())

    found = for_large_indices(plain, n, constants, task, order + 2)
    conditions += [*constants.conditions(term), *of_answer(add(*found.terms), n, 1)]
    return replace(found, conditions=plainest(conditions, n))


def _positive(scale: Scale, expander: Expander) -> Scale:
    """A scale without its root of unity."""
    evaluator = expander.evaluator
    return replace(scale, base=evaluator(polar(point(evaluator.write(scale.base)))[0], {}))
