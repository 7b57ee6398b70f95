"""Whether a sequence has a limit, and whether its sum has one. Different scales cannot cancel."""

from __future__ import annotations

from ..arithmetic.element import Element
from ..terms.conditions import Kind
from ..terms.printing import show
from ..terms.term import INFINITY, Term, add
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


def lasting(f: Expansion) -> Term:
    """Return the terms of an exact expansion that do not tend to 0."""
    sizes, slow = f.kind.sizes, f.kind.slow
    return add(
        *(
            sizes.term(scale, e) * (slow.lasting if sizes.trend(scale, e) == 0 else slow.term)(c)
            for scale, e, c in f.lasting().terms()
        )
    )


def likeness(f: Expansion) -> Term:
    """Return the known terms of an exact expansion, with the sizes of their slow factors."""
    sizes, found = f.kind.sizes, []
    for scale, e, c in f.terms():
        size = sizes.slow.size(c)
        found.append(sizes.term(scale, e) * sizes.evaluator.write(size.constant) * size.term)
    return add(*found)


def _is_below(f: Expansion, scale: Scale, series: ExactSeries, bound: int) -> bool:
    """Whether a series is summable (bound -1) or tends to 0 (bound 0). Parameters are taken to make it so."""
    sizes = f.kind.sizes
    if growth := sizes.growth(scale, wanted=True):
        return growth < 0
    margin = bound + series.valuation - scale.power
    if (sign := sizes.real_sign(margin)) is None:
        if series.is_error:
            raise Imprecise("the terms cancel beyond the limit of the precision")
        sizes.assume(Kind.RIGHT, sizes.evaluator.write(margin))
    if sign == 0 and not series.is_error:

        def is_small(c: Element) -> bool:
            size = sizes.slow.size(c)
            return size.trend < 0 if margin or not bound else size.is_integrable

        return all(map(is_small, sizes.slow.parts(series.terms[0]))) or is_small(series.terms[0])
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
    like = show(likeness(beyond))
    if any(not scale.is_geometric and not f.kind.sizes.growth(scale) for scale in beyond.parts):
        raise NotImplementedError(
            f"it is undecided whether {name} converges: its terms are like {like}"
        )
    how = _direction(beyond)
    target = f" to {show(how)}" if how else "" if _is_plain(beyond) else " by oscillation"
    if names := sorted(likeness(beyond).free - {k}):
        target += f" for generic {', '.join(names)}"
    raise _failure(f, f"{name} diverges{target}: its terms behave like {like}")


def _is_plain(f: Expansion) -> bool:
    """Whether no term turns."""
    write = f.kind.evaluator.write
    return all((write(scale.base).rational or 1) > 0 for scale in f.parts)


def _direction(f: Expansion) -> Term | None:
    """The infinity on the side where the first terms stay, if they are real."""
    sizes, size = f.kind.sizes, f.kind.slow.size
    ahead: list[Element] = []
    behind: list[Element] = []
    for scale, _, c in f.terms():
        if not all(map(sizes.is_real, (scale.power, size(c).constant))):
            return None
        (ahead if sizes.is_steady(scale) else behind).append(c)
    if len(ahead) != 1:
        return None
    sign, *signs = (sizes.side(size(c).constant) for c in (*ahead, *behind))
    # What is left beside the terms that turn.
    left = ahead[0] * sign - sum(c * s for c, s in zip(behind, signs))
    return INFINITY * sign if left and sizes.side(size(left).constant) == 1 else None


def limit(f: Expansion, name: str, n: str) -> Element | Term:
    """Return the limit of an expansion: a constant, or an infinite term."""
    plain = f.plain
    assert isinstance(plain, ExactSeries)
    if plain.order is not None and plain.order <= 0 and plain.settled().is_error:
        raise Imprecise("the terms cancel beyond the limit of the precision")
    c = plain.coefficients.settled(plain[0]) if plain[0].level() else plain[0]
    value = size.constant if c and not (size := f.kind.slow.size(c)).trend else c * 0
    others = (
        plain.between(plain.valuation, 0)
        + plain.coefficients.series([c - value])
        + plain.without(1)
    )
    rest = Expansion(f.kind, {**f.parts, scales.ONE: others}.items())
    if not (beyond := _largest_beyond(rest, False)).parts:
        return value
    like = show(likeness(beyond))
    sizes = f.kind.sizes
    grows = all((sizes.trend(a, e) or sizes.slow.size(c).trend) > 0 for a, e, c in beyond.terms())
    if grows and (found := _direction(beyond)):
        return found
    if likeness(beyond).free - {n} or len(beyond.parts) > 1 and grows:
        raise NotImplementedError(f"{name} diverges like {like}, whose direction is not known")
    raise _failure(f, f"{name} has no limit: it diverges by oscillation, like {like}")
