"""The result of an asymptotic expansion."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..embedding.exact_values import exact_value
from ..limits.expanding import Asymptotics, asymptotics
from ..notations.sage_asymptotics import to_asymptotic_ring
from ..notations.sage_output import to_sage
from ..notations.syntax import Line
from ..terms.conditions import Condition
from ..terms.term import Term, add
from .inputs import integer_of
from .result import Result
from .wording import series


class AsymptoticExpansion(Result):
    """
    The first terms of a sequence for large `n`, with their error term. See :func:`asymptotic_expansion`.

    Calling it gives the value of those terms, which is only near that of the sequence.

    EXAMPLES::

        sage: from sage_pisigma import asymptotic_expansion
        sage: n = var('n')
        sage: found = asymptotic_expansion(binomial(2*n, n)/4^n, n, 1); found
        1/(sqrt(pi)*sqrt(n)) + O(n^(-3/2))
        sage: found(100).n(digits=4)
        0.05642
    """

    _tag = "asymptotic expansion"

    def __init__(self, found: Asymptotics, n: str) -> None:
        self._found, self._n, self._start, self._conditions = found, n, 1, found.conditions

    @classmethod
    def _of(cls, term: Term, n: str, order: Any, more: Sequence[Condition]) -> AsymptoticExpansion:
        if (order := integer_of(order, "the order")) < 1:
            raise ValueError(f"the order must be positive, but is {order}")
        found = asymptotics(term, n, order)
        return cls(replace(found, conditions=(*found.conditions, *more)), n)

    def _state(self) -> tuple[object, ...]:
        return self._found, self._n

    def expression(self) -> Any:
        """
        Return the terms without their error.

        EXAMPLES::

            sage: from sage_pisigma import asymptotic_expansion
            sage: n = var('n')
            sage: asymptotic_expansion(harmonic_number(n, 2), n, 2).expression()
            1/6*pi^2 - 1/n
        """
        return to_sage(self._formula())

    def error_term(self) -> Any:
        """
        Return a sequence, some multiple of which bounds the error for large `n`. It is 0 if there is none.

        EXAMPLES::

            sage: from sage_pisigma import asymptotic_expansion
            sage: n = var('n')
            sage: asymptotic_expansion(harmonic_number(n)^2, n, 1).error_term()
            log(n)/n
        """
        return to_sage(add(*self._found.errors))

    def in_asymptotic_ring(self) -> Any:
        """
        Return the expansion as an element of Sage's ``AsymptoticRing``, with symbolic coefficients.

        That ring holds rational powers of `n` and of rational numbers, and whole powers of the logarithm.

        EXAMPLES::

            sage: from sage_pisigma import asymptotic_expansion
            sage: n = var('n')
            sage: asymptotic_expansion(harmonic_number(n), n, 2).in_asymptotic_ring()
            log(n) + euler_gamma + 1/2*n^(-1) + O(n^(-2))
        """
        return to_asymptotic_ring(self._formula(), self._found.errors, self._n)

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self.expression())

    def _formula(self) -> Term:
        return add(*self._found.terms)

    def _sequence(self) -> Term:
        raise TypeError("an expansion has lost its later terms; expand the sequence itself")

    def _lowest(self) -> int:
        return self._start

    def _value(self, index: int) -> Term:
        return exact_value(self._formula(), {self._n: index})

    def _statement(self) -> tuple[None, Line]:
        return None, series(self._found.terms, self._found.errors)
