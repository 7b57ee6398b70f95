r"""
Terms as Laurent series in `\varepsilon`, for all large `n`.

A coefficient is a rational function of symbols and of atoms, which are the other terms without
`\varepsilon`. The order of a pole can depend on the indices, as in `\Gamma(k - 3 + \varepsilon)`. So each
range is cut until it does not, and a range of one index is written out.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.laurent import EXP, LOG, Analytic, Laurent
from ..limits.ranges import natural_range
from ..limits.simplifying import simplify
from ..periods.canonical import is_zero
from ..sums.pieces import last_before
from ..terms.algebra import pruned
from ..terms.balls import is_complex
from ..terms.calls import Call, Foreign
from ..terms.closures import Ranged
from ..terms.conditions import Condition, Kind, natural, regular
from ..terms.evaluation import Evaluator
from ..terms.functions.gamma import Gamma
from ..terms.functions.log import Log
from ..terms.functions.psi import Psi
from ..terms.functions.zeta import Zeta
from ..terms.infinity import endless, halves
from ..terms.numbers import Numbers
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.residues import is_integer
from ..terms.term import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    E,
    Iteration,
    Mul,
    Pow,
    Sum,
    Symbol,
    Term,
)
from ..terms.values import UndefinedError, written_out
from . import convergence, functions
from .places import Cut, Notes, Place

#: The most terms that may cancel, or lie between the first one and the order that is asked for.
MAX_TERMS = 60


@dataclass(frozen=True)
class Coefficients:
    """The coefficients of a term by their order, without those that are plainly 0."""

    terms: dict[int, Term]
    start: int
    conditions: tuple[Condition, ...]

    def __getitem__(self, order: int) -> Term:
        return self.terms.get(order, ZERO)


class _Cancelled(NotImplementedError):  # noqa: N818
    """More terms may show the first one of a series."""


def coefficients(term: Term, n: str, ep: str, order: int) -> Coefficients:
    """Return the coefficients up to some order, with ever more terms until they suffice."""
    precision = max(order, 0) + 1
    while precision <= MAX_TERMS:
        reader, place = _Reader(ep, precision), Place(Region(n), Notes())
        try:
            found = reader(term, place)
        except _Cancelled:
            precision += 2
            continue
        except Cut as cut:
            raise NotImplementedError(
                f"the sign of {show(cut.form)} in {show(term)} is not known"
            ) from None
        if found.order is None or found.order > order:
            known = enumerate(found.terms[: max(order + 1 - found.valuation, 0)], found.valuation)
            terms = {j: reader.write(c) for j, c in known if c}
            return Coefficients(terms, place.notes.start, tuple(place.notes.conditions))
        precision += order + 1 - found.order
    raise NotImplementedError(
        f"{show(term)} needs more than the limit of {MAX_TERMS} terms in {ep}"
    )


class _Reader:
    def __init__(self, ep: str, precision: int) -> None:
        self.ep, self.precision, self._evaluator = ep, precision, Evaluator(Numbers())
        self._known: dict[tuple[Term, Place], Laurent] = {}

    def write(self, c: Element) -> Term:
        return self._evaluator.write(c)

    def _element(self, term: Term) -> Element:
        if term.is_polynomial:
            return self._evaluator(term, {})
        if isinstance(term, Add | Mul):
            join = operator.add if isinstance(term, Add) else operator.mul
            return reduce(join, map(self._element, term.args))
        if isinstance(term, Pow) and (e := term.args[1].integer):
            # The reciprocal of a function can be 0, so it is an atom of its own.
            if e > 0 or not term.args[0].holds(Call) and self._element(term.args[0]):
                return self._element(term.args[0]) ** e
        return self._evaluator.numbers.atom(term)

    def _series(
        self, terms: Iterable[Term], valuation: int = 0, order: int | None = None
    ) -> Laurent:
        return Laurent(self.precision, [*map(self._element, terms)], valuation, order)

    def __call__(self, term: Term, place: Place) -> Laurent:
        if self.ep not in term.free:
            return self._series([term])
        if (found := self._known.get((term, place))) is None:
            found = self._known[term, place] = self._read(term, place)
        return found

    def _read(self, term: Term, place: Place) -> Laurent:
        if isinstance(term, Symbol):
            return self._series([ONE], 1)
        if isinstance(term, Add | Mul):
            join = operator.add if isinstance(term, Add) else operator.mul
            return reduce(join, (self(arg, place) for arg in term.args))
        if isinstance(term, Pow):
            return self._power(term, place)
        if isinstance(node := endless(term) or term, Iteration):
            return self._iteration(node, place)
        assert isinstance(term, Call)
        return self._call(term, place)

    # Powers

    def _vanishes(self, z: Term, place: Place) -> bool:
        if not (names := z.free & place.region.names):
            return is_zero(z)
        found = simplify(z, name := min(names))
        return found.term == ZERO and place.is_nonnegative(Symbol(name) - found.start)

    def _split(self, term: Term, place: Place) -> tuple[int, Element, Laurent]:
        r"""The `v`, `c` and small `f` for which a term is `c \varepsilon^v (1 + f)`."""
        found = self(term, place)
        while found.terms and not place.has_no_zero(first := self.write(found.terms[0])):
            if not self._vanishes(first, place):
                raise NotImplementedError(
                    f"the zeros of {show(first)}, the first term of {show(term)}, are not known"
                )
            found = found.without(found.valuation + 1)
        if not found.terms:
            raise _Cancelled if found else UndefinedError(f"{show(term)} is 0, and has no inverse")
        v, c = found.valuation, found.terms[0]
        rest = found.shifted(-v).scaled(c.inverse()).without(1)
        for ratio in rest.terms if isinstance(term, Add) else ():
            convergence.check_bounded(self.write(ratio), place, term)
        return v, c, rest

    def _centre(self, z: Term, place: Place, inside: Term) -> tuple[Term, Laurent]:
        """The value of an argument at 0, and the rest."""
        found = self(z, place)
        while (
            found.valuation < 0
            and found.terms
            and self._vanishes(self.write(found.terms[0]), place)
        ):
            found = found.without(found.valuation + 1)
        if found.valuation < 0 and found.terms:
            raise ValueError(
                f"{show(inside)} has no Laurent series in {self.ep}: {show(z)} has a pole"
            )
        if found.order is not None and found.order <= 0:
            raise _Cancelled
        return self.write(found[0]), found.without(1)

    def _power(self, term: Pow, place: Place) -> Laurent:
        base, exponent = term.args
        if (e := exponent.integer) is not None and e >= 0:
            found = self(base, place)
            return reduce(operator.mul, [found] * e, self._series([ONE]))
        if e is not None:
            v, c, rest = self._split(base, place)
            return rest.applied(Analytic("power", rational(e))).scaled(c**e).shifted(v * e)
        if base != E and self(exponent, place).valuation < 0:
            return self(E ** (exponent * Log(base)), place)
        first, small = self._centre(exponent, place, term)
        if self.ep not in base.free:
            log = self._series([ONE if base == E else Log(base)])
            return (small * log).applied(EXP) * self._series([base**first])
        v, c, rest = self._split(base, place)
        is_whole = not small and is_integer(first, place.region.names)
        if v and not is_whole:
            raise ValueError(f"{show(term)} has no Laurent series in {self.ep}")
        if v:
            return self._of_length(first, v, term, place)
        self._check_branch(self.write(c), base, is_whole, place)
        log = self._series([Log(self.write(c)) if c != 1 else ZERO])
        whole = small * log + self(exponent, place) * rest.applied(LOG)
        return whole.applied(EXP) * self._series([self.write(c) ** first])

    def _check_branch(self, centre: Term, z: Term, is_whole: bool, place: Place) -> None:
        if not is_whole and is_complex(z) and place.region.sign(-centre, True) is not None:
            raise NotImplementedError(f"{show(z)} crosses the branch cut at {self.ep} = 0")

    def _of_length(self, count: Term, v: int, term: Term, place: Place) -> Laurent:
        """A product of factors that all have the order ``v``. A short one has been cut off and written out."""
        if not place.is_linear(count):
            raise NotImplementedError(f"the order of {show(term)} in {self.ep} is not linear")
        orders = range(-self.precision, self.precision)
        if [place.is_nonnegative(count * v - j - 1) for j in orders][-1]:
            return self._series([], self.precision, self.precision)
        raise ValueError(f"{show(term)} has poles of unbounded order in {self.ep}")

    # Functions

    def _composed(self, taylor: Iterable[Term], small: Laurent) -> Laurent:
        total, power = self._series([]), self._series([ONE])
        for c in taylor:
            total, power = total + power.scaled(self._element(c)), power * small
        return total + power.bounded()

    def _call(self, call: Call, place: Place) -> Laurent:
        if isinstance(call, Foreign) and call.data == "Order":
            raise NotImplementedError(f"the error term {show(call)} can only stand in a recurrence")
        if found := functions.rewritten(call, self.ep):
            return self(found, place)
        if isinstance(call, Gamma):
            return self._gamma(call, call.argument, 0, place)
        if isinstance(call, Psi) and call.order is not None:
            return self._gamma(call, call.args[-1], call.order + 1, place)
        if isinstance(call, Log):
            v, c, rest = self._split(call.args[0], place)
            if v:
                raise ValueError(f"{show(call)} has no Laurent series in {self.ep}")
            self._check_branch(self.write(c), call.args[0], False, place)
            return self._series([Log(self.write(c)) if c != 1 else ZERO]) + rest.applied(LOG)
        return (
            self._by_cases(call, place)
            if call.cases and not call.stays
            else self._analytic(call, place)
        )

    def _gamma(self, call: Call, z: Term, order: int, place: Place) -> Laurent:
        r"""The gamma function, or a derivative of its logarithm. Near a pole, by the reflection formula."""
        centre, small = self._centre(z, place, call)
        if not is_integer(centre, place.region.names) and not place.holds(regular(centre - 1)):
            raise NotImplementedError(f"the poles of {show(call)} at {self.ep} = 0 are not known")
        if place.holds(regular(centre - 1)) or place.is_nonnegative(centre - 1):
            log = self._composed(functions.of_log_gamma(centre, order, self.precision + 1), small)
            return log if order else log.applied(EXP) * self._series([Gamma(centre)])
        d = pruned(z - centre)
        if not order:
            return self((-1) ** centre * Gamma(1 + d) * Gamma(1 - d) / (d * Gamma(1 - z)), place)
        m, sign = order - 1, (-1) ** order
        pole = sign * Gamma(order) / d**order
        return self(pole + Psi(m, 1 + d) + sign * (Psi(m, 1 - d) - Psi(m, 1 - z)), place)

    def _by_cases(self, call: Call, place: Place) -> Laurent:
        for case in call.cases:
            signs = (c.term for c in case.guard if c.kind in (Kind.NATURAL, Kind.REGULAR))
            for z in filter(place.is_linear, signs):
                place.is_nonnegative(z)
            if place.holds(*case.guard):
                return self(case.value, place)
        if isinstance(call, Ranged):
            raise UndefinedError(f"{show(call)} is taken outside of its range")
        raise NotImplementedError(f"no expansion in {self.ep} is known for {show(call)}")

    def _analytic(self, call: Call, place: Place) -> Laurent:
        i, *others = (i for i, arg in enumerate(call.args) if self.ep in arg.free)
        centre, small = self._centre(call.args[i], place, call)
        if isinstance(call, Zeta) and centre == ONE:
            rest = self._composed(functions.of_zeta_at_one(self.precision), small)
            return self(1 / pruned(call.args[0] - 1), place) + rest
        if others or not functions.is_analytic(call, centre):
            raise NotImplementedError(f"no expansion in {self.ep} is known for {show(call)}")
        return self._composed(functions.of_call(call, i, centre, self.precision + 1), small)

    # Sums and products

    def _iteration(self, given: Iteration, place: Place) -> Laurent:
        if self.ep in given.length.free | given.low.free:
            raise ValueError(f"a limit of {show(given)} depends on {self.ep}")
        if given.is_infinite:
            given = natural_range(given, place.region.variable)
        if given.low == -INFINITY:
            return self(halves(given), place)
        if not given.is_infinite and place.holds(natural(-given.length)):
            return self(given.join(), place)
        if not given.is_infinite and place.holds(natural(1 - given.length)):
            place.is_nonnegative(given.length - 1)
            return self(given.at(given.low), place)
        node, inner = place.entered(given)
        try:
            return (
                self._sum(node, place, inner)
                if isinstance(node, Sum)
                else self._product(node, place, inner)
            )
        except Cut as cut:
            if node.index not in cut.form.free:
                raise
            return self(self._pieces(node, cut.form, place), place)

    def _pieces(self, node: Iteration, z: Term, place: Place) -> Term:
        if (middle := last_before(z, node.index, place.region)) is not None:
            first, second = node.over(node.low, middle), node.over(middle + 1, node.high)
            lengths = [piece.length for piece in (first, second) if not piece.is_infinite]
            if ZERO not in lengths and all(map(place.is_nonnegative, lengths)):
                return node.join(first, second)
        raise NotImplementedError(f"{show(node)} cannot be cut where {show(z)} changes its sign")

    def _added(self, node: Iteration, terms: Laurent) -> Laurent:
        sums = (
            Sum(self.write(c), node.index, node.low, node.high) if c else ZERO for c in terms.terms
        )
        return self._series(sums, terms.valuation, terms.order)

    def _sum(self, node: Iteration, place: Place, inner: Place) -> Laurent:
        terms = self(node.body, inner)
        part, total = (
            convergence.divergent_part(node, place, self.ep) if node.is_infinite else (ZERO, ZERO)
        )
        return self._added(node, terms + self(-part, inner)) + self(total, place)

    def _product(self, node: Iteration, place: Place, inner: Place) -> Laurent:
        v, c, rest = self._split(node.body, inner)
        if node.is_infinite:
            convergence.divergent_part(node, place, self.ep)
        if v and node.length.integer is not None:
            return self(written_out(node), place)
        if v:
            return self._of_length(node.length, v, node, place)
        first = self._series([node.of(self.write(c)) if c != 1 else ONE])
        return first * self._added(node, rest.applied(LOG)).applied(EXP)
