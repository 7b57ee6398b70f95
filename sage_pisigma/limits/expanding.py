"""The limit of a sequence, and its first terms for large indices."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..asymptotics import scales
from ..asymptotics.expansions import Expansion
from ..asymptotics.reading import Expander
from ..asymptotics.scales import Scale
from ..asymptotics.series import ExactSeries, Imprecise
from ..periods.canonical import tidy
from ..sums.parts import has_definite, is_definite
from ..sums.simplifying import simplify
from ..terms.algebra import outermost, replaced
from ..terms.closures import unranged
from ..terms.conditions import Condition
from ..terms.functions.log import Log
from ..terms.infinity import outermost_series
from ..terms.parameters import of_answer, of_problem
from ..terms.printing import show
from ..terms.term import Symbol, Term, add, multiply
from .closing import Closer
from .domains import plainest
from .series import Value, for_large_indices, limit_of

#: The largest order of an expansion.
MAX_ORDER = 100


@dataclass(frozen=True)
class Asymptotics:
    """Some terms, and the sequences whose multiples bound the rest."""

    term: Term
    errors: tuple[Term, ...]
    conditions: tuple[Condition, ...]


def _prepared(term: Term, n: str, closer: Closer) -> tuple[Term, list[Condition]]:
    """Put closed forms for the infinite and the definite sums."""
    inner = closer(unranged(term), n)
    conditions, images = [*inner.proviso.assumed], {}
    is_open = any(n in s.free for s in outermost_series(inner.term))
    for node in () if is_open else (s for s in outermost(inner.term) if is_definite(s, n)):
        found = simplify(node, n)
        images[node] = found.longer or found.term
        conditions += found.conditions
    plain = replaced(inner.term, images)  # type: ignore[arg-type]
    if is_open or has_definite(plain, n):
        raise NotImplementedError(f"no closed form was found for a definite sum in {show(term)}")
    return plain, [*conditions, *of_problem(plain, n)]


def limit(term: Term, n: str) -> Value:
    closer = Closer()
    plain, conditions = _prepared(term, n, closer)
    found = limit_of(plain, n, closer.constants, show(term))
    assert found.term
    return Value(
        found.term, plainest([*conditions, *found.conditions, *of_answer(found.term, n, 0)], n)
    )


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


def asymptotics(term: Term, n: str, order: int) -> Asymptotics:
    """Return the terms that are larger than `n^{-o}` times the first, logarithms aside."""
    if order > MAX_ORDER:
        raise NotImplementedError(f"the order is above the limit of {MAX_ORDER}")
    closer, x = Closer(), Symbol(n)
    plain, conditions = _prepared(term, n, closer)

    def task(expander: Expander, f: Expansion) -> Asymptotics:
        evaluator, (kept, errors) = expander.evaluator, _kept(f, order)

        def write(c: Element) -> Term:
            if not c.is_polynomial(1):
                return evaluator.numbers.write(c, evaluator.field, [Log(x)])
            parts = enumerate(c.coefficients(1))
            return add(
                *(
                    tidy(evaluator.write(d)) * Log(x) ** i if i else tidy(evaluator.write(d))
                    for i, d in parts
                    if d
                )
            )

        found = []
        for scale, series in ((a, s) for a, s in kept.items() if s):
            is_plain = scale == scales.ONE
            lead, first = (
                (rational(1), 0) if is_plain else (series.terms[0].leading(1), series.valuation)
            )
            parts = (
                write(c / lead) * x ** (first - j)
                for j, c in enumerate(series.terms, series.valuation)
                if c
            )
            own = replace(scale, power=scale.power - first)
            found.append(multiply(write(lead), own.term(evaluator, x), add(*parts)))
        bounds = (
            _positive(replace(a, power=a.power + e), expander).term(evaluator, x)
            * (Log(x) ** d if d else 1)
            for a, e, d in errors
        )
        return Asymptotics(
            add(*found), tuple(dict.fromkeys(bounds)), tuple(expander.kind.sizes.assumed)
        )

    found = for_large_indices(plain, n, closer.constants, task, order + 2)
    conditions += [*found.conditions, *of_answer(found.term, n, 1)]
    return replace(found, conditions=plainest(conditions, n))


def _positive(scale: Scale, expander: Expander) -> Scale:
    """A scale without its alternating sign."""
    if not scale.base.as_rational():
        return (
            replace(scale, base=scale.base**0)
            if expander.kind.sizes.modulus_sign(scale.base) == 0
            else scale
        )
    return replace(scale, base=scale.base * (expander.kind.sizes.real_sign(scale.base) or 1))
