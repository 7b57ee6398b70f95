r"""The expanders of one problem: for `n`, and behind it for `\log n`, `\log \log n` and so on."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Protocol

from ..arithmetic.element import Element
from ..terms.balls import Approximation, Point
from ..terms.evaluation import Evaluator, Outcome, with_numbers
from ..terms.numbers import Numbers
from ..terms.printing import show
from ..terms.term import Rational, Term
from .convergence import lasting
from .reading import Expander
from .scales import Sizes
from .series import ExactCoefficients, ExactSeries, Imprecise, Series, Settler
from .slow import Size, SlowFunctions

#: The most terms that may cancel.
MAX_CANCELLED = 30
#: Radicals up to this degree are computed with. Others would make the field too large.
LARGEST_RADICAL = 12


class Judge(Protocol):
    """Knows the constants that are infinite sums and products."""

    settle: Settler

    def __call__(self, term: Term, point: Point) -> Approximation: ...


def expanding(
    task: Callable[[Expander], Outcome],
    n: str,
    judge: Judge,
    least: int = 1,
    prefers_large: bool = False,
) -> Outcome:
    """Run a task with ever more terms, until they suffice."""
    numbers, more = Numbers([n], largest_radical=LARGEST_RADICAL), 0

    def level(evaluator: Evaluator, name: str) -> Level:
        slow = SlowFunctions(evaluator, name, partial(level, evaluator))
        kind = ExactCoefficients(Sizes(slow, judge, prefers_large), least + more, judge.settle)
        return Level(Expander(kind, name, more > 0))

    while True:
        try:
            return with_numbers(lambda evaluator: task(level(evaluator, n).expander), numbers)
        except Imprecise:
            if (more := 2 * more + 2) > MAX_CANCELLED:
                raise


def constant_term(plain: Series, term: Term) -> Element:
    """Return the constant in the series of a term."""
    assert isinstance(plain, ExactSeries)
    if plain.order is not None and plain.order <= 0:
        raise Imprecise(f"the constant of {show(term)} lies beyond the limit of the precision")
    return plain.constant()[0]


class Level:
    """Tells the slow functions of one variable what their expansions in its logarithm are."""

    def __init__(self, expander: Expander) -> None:
        self.expander = expander

    def size(self, term: Term) -> Size:
        sizes = self.expander.kind.sizes
        if (lead := self.expander(term).leading()) is None:
            raise NotImplementedError(f"{show(term)} is 0 by a relation among its logarithms")
        scale, own = lead.scale, sizes.slow.size(lead.coefficient)
        trend, excess = (sizes.trend(scale, lead.exponent + i) for i in (0, 1))
        if trend is None or excess is None or not sizes.is_steady(scale):
            raise NotImplementedError(f"the size of {show(term)} is not known")
        whole = sizes.term(scale, lead.exponent) * own.term
        is_integrable = excess < 0 or not excess and own.is_integrable
        return Size(own.constant, whole, trend or own.trend, is_integrable)

    def constant(self, term: Term, offset: Element) -> Element:
        return constant_term(self.expander(term).at(Rational(1), offset).plain, term)

    def lasting(self, term: Term) -> Term:
        return lasting(self.expander(term))
