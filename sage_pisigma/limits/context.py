"""What the strategies for an infinite sum may ask of their driver."""

from __future__ import annotations

from typing import Protocol

from ..terms.term import Iteration, Term


class Context(Protocol):
    def constant(self, node: Iteration) -> Term | None:
        """Return the closed form of the constant of a sum or product."""

    def by_contiguity(self, node: Iteration) -> Term | None:
        """Return that of a hypergeometric series, from the base series alone."""

    def constant_term(self, term: Term, n: str) -> Term | None:
        """Return the closed form of the constant in the expansion of a term."""
