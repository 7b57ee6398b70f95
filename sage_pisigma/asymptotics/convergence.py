"""Whether a sequence has a limit, and whether its sum has one. Different scales cannot cancel."""

from __future__ import annotations

from ..arithmetic.element import Element
from ..terms.conditions import Kind
from ..terms.functions.log import Log
from ..terms.printing import show
from ..terms.term import INFINITY, ZERO, Symbol, Term
from ..terms.values import UndefinedError
from . import scales
from .expansions import Expansion
from .scales import Scale
from .series import ExactSeries, Imprecise


class DivergenceError(UndefinedError):
    """A sum, product or sequence has no limit."""


class RegionError(NotImplementedError):
    """There is no limit in the region that was chosen for the parameters. In others there can be one."""


def _failure(f: Expansion, message: str) -> Exception:
    if not (chosen := f.kind.sizes.chosen):
        return DivergenceError(message)
    return RegionError(f"{message}, if " + " and ".join(f"abs({show(z)}) < 1" for z in chosen))


def written(f: Expansion, n: str) -> Term:
    """Return the known terms of an exact expansion."""
    evaluator, x = f.kind.evaluator, Symbol(n)
    total: Term = ZERO
    for scale, series in f.parts.items():
        assert isinstance(series, ExactSeries)
        for j, c in enumerate(series.terms, series.valuation):
            own = Scale(scale.square, scale.factorial, scale.base, scale.power - j)
            total += own.term(evaluator, x) * evaluator.numbers.write(c, evaluator.field, [Log(x)])
    return total


def _is_below(f: Expansion, scale: Scale, series: ExactSeries, bound: int) -> bool:
    r"""Whether a series on a scale is smaller than `(n \log n)^b`. Parameters are taken to make it so."""
    sizes = f.kind.sizes
    if growth := sizes.growth(scale, wanted=True):
        return growth < 0
    margin = bound + series.valuation - scale.power
    if (sign := sizes.real_sign(margin)) is None:
        if series.is_error:
            raise Imprecise("the terms cancel beyond the limit of the precision")
        sizes.assume(Kind.RIGHT, sizes.evaluator.write(margin))
    if sign == 0 and not series.is_error:
        return series.terms[0].degree(1) < (0 if margin else bound)
    return sign is None or sign > 0


def _largest_beyond(f: Expansion, is_sum: bool) -> Expansion:
    """The first of the terms that keep a sum from converging, or a sequence from tending to 0."""
    found = []
    for scale, series in f.parts.items():
        assert isinstance(series, ExactSeries)
        # Terms that turn at a constant rate need only tend to 0.
        bound = -1 if is_sum and (scale.base == 1 or scale.square != 1) else 0
        if not _is_below(f, scale, series, bound):
            if (series := series.settled()) and not _is_below(f, scale, series, bound):
                found.append((scale, series))
        elif is_sum and (base := f.kind.evaluator.write(scale.base)).free and scale.is_geometric:
            if not f.kind.sizes.growth(scale) and not _is_below(f, scale, series, -1):
                f.kind.sizes.assume(Kind.NONZERO, base - 1)
    return Expansion(f.kind, found).first_terms()


def check_summable(f: Expansion, name: str, k: str) -> None:
    """Raise if the sum of an expansion diverges. Otherwise the conditions are among those assumed."""
    if not (beyond := _largest_beyond(f, True)).parts:
        return
    like = show(written(beyond, k))
    if any(not scale.is_geometric and not f.kind.sizes.growth(scale) for scale in beyond.parts):
        raise NotImplementedError(
            f"it is undecided whether {name} converges: its terms are like {like}"
        )
    how = _direction(beyond)
    target = f" to {show(how)}" if how else "" if _is_plain(beyond) else " by oscillation"
    if names := sorted(written(beyond, k).free - {k}):
        target += f" for generic {', '.join(names)}"
    raise _failure(f, f"{name} diverges{target}: its terms behave like {like}")


def _is_plain(f: Expansion) -> bool:
    """Whether no term turns."""
    write = f.kind.evaluator.write
    return all((write(scale.base).rational or 1) > 0 for scale in f.parts)


def _direction(f: Expansion) -> Term | None:
    """The infinity on the side where the first terms stay, if they are real."""
    sizes, write = f.kind.sizes, f.kind.evaluator.write
    ahead: list[Element] = []
    behind: list[Element] = []
    for scale, series in f.parts.items():
        assert isinstance(series, ExactSeries)
        lead = series.terms[0].leading(1)
        if not all(map(sizes.is_real, (scale.power, lead))):
            return None
        is_steady = all(
            sizes.is_real(c) and sizes.real_sign(c) == 1 for c in (scale.square, scale.base)
        )
        (ahead if is_steady else behind).append(series.terms[0])
    if len(ahead) != 1 or write(ahead[0].leading(1)).free:
        return None
    sign = sizes.real_sign(ahead[0].leading(1)) or 0
    # What is left beside the terms that turn.
    left = ahead[0] * sign - sum(c * (sizes.real_sign(c.leading(1)) or 0) for c in behind)
    return INFINITY * sign if left and sizes.real_sign(left.leading(1)) == 1 else None


def limit(f: Expansion, name: str, n: str) -> Element | Term:
    """Return the limit of an expansion: a constant, or an infinite term."""
    plain = f.plain
    assert isinstance(plain, ExactSeries)
    if plain.order is not None and plain.order <= 0 and plain.settled().is_error:
        raise Imprecise("the terms cancel beyond the limit of the precision")
    c = plain.coefficients.settled(plain[0]) if plain[0].level() else plain[0]
    value = c.leading(1) if c and c.degree(1) == 0 else c * 0
    others = (
        plain.between(plain.valuation, 0)
        + plain.coefficients.series([c - value])
        + plain.without(1)
    )
    rest = Expansion(f.kind, {**f.parts, scales.ONE: others}.items())
    if not (beyond := _largest_beyond(rest, False)).parts:
        return value
    like = show(written(beyond, n))
    sizes = f.kind.sizes
    grows = all(
        sizes.trend(a, -s.valuation) == 1 or isinstance(s, ExactSeries) and s.terms[0].degree(1) > 0
        for a, s in beyond.parts.items()
    )
    if grows and (found := _direction(beyond)):
        return found
    if written(beyond, n).free - {n} or len(beyond.parts) > 1 and grows:
        raise NotImplementedError(f"{name} diverges like {like}, whose direction is not known")
    raise _failure(f, f"{name} has no limit: it diverges by oscillation, like {like}")
