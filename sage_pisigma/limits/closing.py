"""Terms with closed forms in place of their infinite sums and products, from the inside out."""

from __future__ import annotations

import operator
from dataclasses import dataclass, replace
from functools import reduce

from ..asymptotics.convergence import DivergenceError
from ..checking.expansion import established
from ..recurrences.solve import solve
from ..sums.outcomes import Relation
from ..sums.parts import closed, has_definite
from ..sums.reading import defined_from
from ..sums.session import Session
from ..terms.algebra import reindexed
from ..terms.calls import Call, Unknown
from ..terms.conditions import Condition, Kind, Proviso, Range, natural
from ..terms.functions.polylog import Polylog
from ..terms.functions.zeta import Zeta
from ..terms.infinity import endless, halves, has_infinite, outermost_series
from ..terms.parameters import of_answer, of_problem
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.residues import growth
from ..terms.term import (
    INFINITY,
    ZERO,
    Iteration,
    Number,
    Sum,
    Symbol,
    Term,
    fresh,
)
from ..terms.values import written_out
from . import equations, ranges, recurrences
from .series import held, value_of_series

#: The values of the variable at which a divergence is confirmed.
_SAMPLES = 10, 41


@dataclass(frozen=True)
class Closed:
    """A term that has the values of another under a proviso, and the recurrences of the series left in it."""

    term: Term
    proviso: Proviso = Proviso()
    unsolved: tuple[Relation, ...] = ()


class Closer:
    """The infinite sums of one problem."""

    def __init__(self) -> None:
        #: The closed forms of single series. They need no more tidying.
        self.values: set[Term | None] = set()
        self._known: dict[tuple[Term, str], Closed] = {}

    def __call__(self, term: Term, n: str) -> Closed:
        """The variable is a natural number. All other symbols are generic."""
        if not has_infinite(term):
            return Closed(term)
        if (key := (term.canonical, n)) not in self._known:
            self._known[key] = self._closed(term, n)
        return self._known[key]

    def _joined(self, term: Term, n: str) -> Closed:
        parts = [self(arg, n) for arg in term.args]
        proviso = reduce(operator.and_, (part.proviso for part in parts), Proviso())
        unsolved = tuple(r for part in parts for r in part.unsolved)
        return Closed(term.with_args(part.term for part in parts), proviso, unsolved)

    def _closed(self, term: Term, n: str) -> Closed:
        if not term.args:
            raise NotImplementedError("an infinite value can only be the end of a sum or product")
        node = endless(term) or term
        if not isinstance(node, Iteration):
            return self._joined(term, n)
        if not node.is_infinite and node.length.integer is not None:
            return self(written_out(node), n)
        if node.index == n:
            node = node.renamed(fresh(n, node.body.free | node.free))
        if node.is_infinite and (node := ranges.natural_range(node, n)).low == -INFINITY:
            return self(halves(node), n)
        if (
            node.is_infinite
            and node.low.integer is None
            and (n in node.outer or (growth(node.low, n) or 0) <= 0)
        ):
            node = reindexed(node, node.low)
        found = self._with_plain_terms(node, n)
        is_named = isinstance(term, Call) and node.is_infinite
        return replace(found, term=term) if is_named and found.term == node else found

    def _with_plain_terms(self, node: Iteration, n: str) -> Closed:
        """Close the sums inside one. The first terms stay, where the closed forms may not hold yet."""
        k, region = node.index, Region(n)
        inner = self(node.body, k)
        body, proviso = inner.term, inner.proviso
        if any(k in part.free for part in outermost_series(body)):
            raise NotImplementedError(
                f"no closed form was found for the inner series in {show(node)}, "
                "and no bound is known that lets the sums be exchanged"
            )
        if node.is_infinite and has_definite(body, k):
            found = closed(body, Region(k, pending=node.outer & {n}), Session())
            body, proviso = found.term, proviso & found.proviso
        if body == node.body:
            rest = self._series(node, n) if node.is_infinite else Closed(node)
            return replace(rest, proviso=rest.proviso & Proviso(0, _scoped(proviso, node)))
        low = node.low if node.low.integer is None else Number(max(node.low.integer, proviso.start))
        tail = node.of(body).over(low, node.high)
        bounds = [
            natural(low - proviso.start),
            *[natural(tail.length)] * (low != node.low and not node.is_infinite),
        ]
        if (start := region.all(bounds)) is None:
            raise NotImplementedError(
                f"the inner sums of {show(node)} have no closed form on all its range"
            )
        head = self(written_out(node.over(node.low, low - 1)), n)
        rest = self._series(tail, n) if node.is_infinite else Closed(tail)
        proviso = rest.proviso & head.proviso & Proviso(start, _scoped(proviso, tail))
        return Closed(node.join(head.term, rest.term), proviso, (*head.unsolved, *rest.unsolved))

    def _series(self, node: Iteration, n: str) -> Closed:
        if n in node.low.free:
            return self._tail(node, n)
        try:
            value = value_of_series(node)
        except DivergenceError as error:
            raise self._divergence(node, n) if n in node.free else error from None
        if (proviso := recurrences.where_convergent(value.conditions, n)) is None:
            raise self._divergence(node, n)
        proviso &= ranges.defined(node, n)
        proviso &= Proviso(0, (*of_problem(node, n), *of_answer(node, n, proviso.start)))
        if value.term and isinstance(node, Sum):
            equations.check(node, value.term, value.conditions)
        if n in node.free:
            return self._in_variable(node, n, value.term, proviso)
        self.values.add(value.term)
        return Closed(value.term or held(node), proviso)

    def _divergence(self, node: Iteration, n: str) -> Exception:
        """A series that diverges for a generic `n` could end at each integer."""
        for m in _SAMPLES:
            try:
                self(node.subs({n: m}), n)
            except DivergenceError as error:
                return DivergenceError(
                    f"{show(node)} diverges for generic {n}, and at {n} = {m}: {error}"
                )
        return NotImplementedError(
            f"{show(node)} diverges for generic {n}, but may not at the integers"
        )

    def _tail(self, node: Iteration, n: str) -> Closed:
        """A series from `n` on is one from a constant on, less its first terms."""
        found = established(requirements(node.body), Region(node.index))
        first = max(found.start, 1) if found else None
        head = node.over(first or 0, node.low - 1)
        if first is None or (start := Region(n).since(natural(head.length))) is None:
            raise NotImplementedError(f"{show(node)} is not seen to be defined for all large {n}")
        whole = self._series(node.over(first, INFINITY), n)
        if not isinstance(node, Sum) and whole.term == ZERO:
            raise NotImplementedError(f"{show(node)} is not known, for a product before it is 0")
        term = whole.term - head if isinstance(node, Sum) else whole.term / head
        return Closed(term, whole.proviso & Proviso(start))

    def _in_variable(
        self, node: Iteration, n: str, generic: Term | None, proviso: Proviso
    ) -> Closed:
        """The formula for a generic `n` holds at the integers where it is continuous."""
        region, fallback = Region(n), Closed(node, proviso)
        if generic:
            generic = recurrences.in_harmonic_numbers(generic, n)
            needed = (
                c
                for c in requirements(generic, [n])
                if c.kind is not Kind.CONTINUOUS or not _is_analytic(c.term)
            )
            if (regular := established(needed, region)) and all(
                c.free - {n} for c in regular.assumed
            ):
                fallback = Closed(generic, proviso & regular)
                if defined_from(generic, region, Session()):
                    return fallback
        found = recurrences.relation(node, n, proviso) if isinstance(node, Sum) else None
        if not found:
            return fallback
        problem = recurrences.initial_problem(
            found, Unknown("y", [Symbol(n)]), lambda s: self(s, n).term
        )
        if not problem or not (fitted := solve(*problem).closed):
            return replace(fallback, unsolved=(found,)) if fallback.term == node else fallback
        assumed = (*found.proviso.assumed, *fitted.conditions)
        return Closed(
            fitted.expression, Proviso(max(fitted.valid_from, problem[0].holds_from or 0), assumed)
        )


def _is_analytic(term: Term) -> bool:
    """Return whether a function is continuous wherever it is defined."""
    return isinstance(term, Zeta | Polylog)


def _scoped(proviso: Proviso, node: Iteration) -> tuple[Condition, ...]:
    return tuple(c.within(Range.of(node)) if node.index in c.free else c for c in proviso.assumed)
