"""The result of a problem with ``expand``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from sage.all import ZZ

from ..laurent.reading import MAX_TERMS
from ..notations.syntax import Line
from ..sums.normal_forms import Simplified
from ..terms.calls import Unknown
from ..terms.term import ZERO, Symbol, Term, add
from .expressions import Expressible
from .inputs import integer_of, name_of
from .sum_results import SimplifiedSum
from .wording import at_least, series

#: The highest order of an expansion.
MAX_ORDER = MAX_TERMS // 2


def expansion_of(expand: Any, n: str) -> tuple[str, int]:
    """Read the argument ``expand``."""
    if not isinstance(expand, tuple | list) or len(expand) != 2:
        raise TypeError(
            f"expand must be a parameter and an order, as in expand=(ep, 2), not {expand!r}"
        )
    ep, order = (
        name_of(expand[0], "the parameter of the expansion"),
        integer_of(expand[1], "the order"),
    )
    if ep == n:
        raise ValueError(f"{n} is the variable; for large {n}, use asymptotic_expansion")
    if abs(order) > MAX_ORDER:
        raise NotImplementedError(f"the order {order} is beyond the limit of {MAX_ORDER}")
    return ep, order


class LaurentExpansion(Expressible):
    r"""
    The first terms of a Laurent series whose coefficients are sequences.

    It ends before the first coefficient without a closed form, and says so. Calling it gives the value of
    all the terms that were asked for.

    EXAMPLES::

        sage: from sage_pisigma import simplify_sums
        sage: n, ep = var('n ep')
        sage: result = simplify_sums(binomial(n + ep, n)/ep, n, expand=(ep, 0)); result
        1/ep + harmonic_number(n) + O(ep)   for n >= 0
        sage: result(3)
        1/ep + 11/6
    """

    _tag = "Laurent series"

    def __init__(
        self, ep: str, n: str, parts: Mapping[int, Any], unknown: Unknown | None, has_variable: bool
    ) -> None:
        """A part is the result for a coefficient, or the reason why there is none."""
        self._ep, self._n, self._parts, self._unknown = ep, n, dict(parts), unknown
        self._has_variable = has_variable
        is_open = (
            j for j, part in parts.items() if isinstance(part, str) or not part.has_closed_form()
        )
        self._end = next(is_open, max(parts) + 1)
        self._closed = {j: part for j, part in parts.items() if j < self._end}
        self._results = [part for part in parts.values() if not isinstance(part, str)]
        shown = [*self._closed.values()] or self._results
        self._start = max((part._start for part in shown), default=0)
        self._conditions = tuple(dict.fromkeys(c for part in shown for c in part._conditions))

    def _state(self) -> tuple[object, ...]:
        return self._ep, self._n, self._parts, self._unknown, self._has_variable

    def coefficient(self, order: Any) -> Any:
        """
        Return the result for one coefficient. It gives values also if it has no closed form.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k, ep = var('n k ep')
            sage: summation(1/(k + ep), k, 0, n, expand=(ep, 1)).coefficient(1)
            -harmonic_number(n, 2)   for n >= 0
        """
        if (j := integer_of(order, "the order")) > max(self._parts):
            raise ValueError(
                f"the series was expanded up to {self._ep}^{max(self._parts)}, not to {self._ep}^{j}"
            )
        if isinstance(part := self._parts.get(j), str):
            raise NotImplementedError(f"the coefficient of {self._ep}^{j} is not known: {part}")
        if part is None:
            variable = self._n if self._has_variable else None
            return SimplifiedSum(
                ZERO, variable, Simplified(ZERO, max(self._lowest(), 0), tuple(self._conditions))
            )
        return part

    def order(self) -> Any:
        """
        Return the highest order up to which all coefficients have closed forms.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k, ep = var('n k ep')
            sage: summation(binomial(n, k)*(1 + ep*binomial(n, k)^2), k, 0, n, expand=(ep, 2)).order()
            0
        """
        return ZZ(self._end - 1)

    def has_closed_form(self) -> bool:
        """
        Return whether all the coefficients that were asked for have closed forms.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k, ep = var('n k ep')
            sage: summation(1/(k + ep), k, 0, n, expand=(ep, 1)).has_closed_form()
            True
        """
        return self._end not in self._parts

    def _times(self, terms: Iterable[tuple[int, Term]]) -> list[Term]:
        return [c * Symbol(self._ep) ** j for j, c in terms if c != ZERO]

    def _formula(self) -> Term:
        return add(*self._times((j, part._formula()) for j, part in self._closed.items()))

    def _read(self) -> Any:
        raise TypeError(
            "an expansion has lost its later terms; use its coefficients, or its expression()"
        )

    def _has_formula(self) -> bool:
        return False

    def _lowest(self) -> int:
        return int(max((part._lowest() for part in self._results), default=0))

    def _value(self, index: int) -> Term:
        return next(iter(self._values(range(index, index + 1))))

    def _values(self, indices: range) -> Iterable[Term]:
        columns = zip(*(self.coefficient(j)._values(indices) for j in self._parts))
        return (add(*self._times(zip(self._parts, values))) for values in columns)

    def _statement(self) -> tuple[None, Line]:
        line: Line = [] if self._unknown is None else [self._unknown, " = "]
        terms = self._times((j, part._formula()) for j, part in self._closed.items())
        line += series(terms, [Symbol(self._ep) ** self._end])
        line += ["   for ", at_least(self._n, self._start)] if self._has_variable else []
        if not self.has_closed_form():
            line += [
                "; no closed form was found for the coefficient of ",
                Symbol(self._ep) ** self._end,
            ]
        return None, line
