r"""The coefficients of the terms of one problem in their simplest form, and so their true orders."""

from __future__ import annotations

from collections.abc import Iterable

from ..limits.simplifying import simplify
from ..terms.conditions import Condition
from ..terms.evaluation import value_of
from ..terms.term import ZERO, Term
from .reading import MAX_TERMS, coefficients

#: A term whose coefficients vanish up to this order is not followed further.
LAST_ORDER = MAX_TERMS // 2


class Orders:
    """All that it has returned holds from ``start`` on, under the ``conditions``."""

    def __init__(self, n: str, ep: str) -> None:
        self.n, self.ep, self.start = n, ep, 0
        self.conditions: dict[Condition, None] = {}
        self._simple: dict[Term, Term] = {}
        self._known: dict[tuple[Term, int], dict[int, Term]] = {}

    def _note(self, start: int, conditions: Iterable[Condition]) -> None:
        self.start = max(self.start, start)
        self.conditions |= dict.fromkeys(conditions)

    def _simplified(self, c: Term) -> Term:
        if self.n not in c.free or c.is_polynomial:
            return c if c.is_polynomial else value_of(c)
        if c not in self._simple:
            found = simplify(c, self.n)
            self._note(found.start, found.conditions)
            self._simple[c] = found.term
        return self._simple[c]

    def series(self, term: Term, order: int) -> dict[int, Term]:
        """Return the coefficients other than 0 up to some order."""
        if (term, order) not in self._known:
            found = coefficients(term, self.n, self.ep, order)
            self._note(found.start, found.conditions)
            simple = {j: self._simplified(c) for j, c in found.terms.items()}
            self._known[term, order] = {j: c for j, c in simple.items() if c != ZERO}
        return self._known[term, order]

    def valuation(self, terms: Iterable[Term], last: int = LAST_ORDER) -> int | None:
        """Return the lowest order among some terms, unless it is above the last."""
        given = [*terms]
        for order in (*range(0, last, 3), last):
            if found := [j for term in given for j in self.series(term, order)]:
                return min(found)
        return None
