"""What :func:`solve_recurrence` returns for a system."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, SupportsIndex

from sage.structure.element import Expression

from ..embedding.exact_values import exact_value
from ..notations.sage_output import to_sage
from ..notations.syntax import Equation, Line
from ..systems.solving import Solved
from ..systems.unrolling import SystemProblem, Values
from ..terms.calls import Unknown
from ..terms.conditions import Condition
from ..terms.term import Term
from .expressions import Expressible
from .inputs import unknown_of
from .result import Result
from .wording import at_least


class Component(Expressible):
    """
    One unknown of a system, or one coefficient of an expansion. See :func:`solve_recurrence`.

    With initial values, calling it gives an exact value, also where there is no closed form.

    EXAMPLES::

        sage: from sage_pisigma import solve_recurrence
        sage: result = solve_recurrence('a(n+1) = n b(n) + a(n), b(n+1) = a(n), a(0) = 1, b(0) = 1')
        sage: result['a(n)'].has_closed_form(), result['a(n)'].terms(7)
        (False, [1, 1, 2, 4, 10, 26, 76])
    """

    _tag = "component"

    def __init__(
        self,
        unknown: Unknown,
        solved: Solved,
        values: Values | None,
        conditions: Sequence[Condition],
    ) -> None:
        self._unknown, self._solved, self._source = unknown, solved, values
        self._n, found = str(unknown.args[0].data), solved.fitted
        self._start = (
            found.valid_from if found else values.problem.lowest(unknown.data) if values else 0
        )
        self._conditions = tuple(dict.fromkeys([*(found.conditions if found else ()), *conditions]))

    def _state(self) -> tuple[object, ...]:
        return self._unknown, self._solved, self._source and self._source.problem, self._conditions

    @classmethod
    def _restored(cls, *state: Any) -> Component:
        unknown, solved, problem, conditions = state
        return cls(
            unknown,
            solved,
            Values(problem) if isinstance(problem, SystemProblem) else None,
            conditions,
        )

    def has_closed_form(self) -> bool:
        """
        Return whether :meth:`expression` has an answer.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('a(n+1) = b(n), b(n+1) = 4 a(n)')['a(n)'].has_closed_form()
            True
        """
        return self._solved.fitted is not None

    _has_formula = has_closed_form

    def equation(self) -> Any:
        """
        Return the uncoupled recurrence of this unknown, which holds for large `n`.

        Its right side holds the closed forms of the unknowns that were solved before it.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('a(n+1) = b(n), b(n+1) = 4 a(n)')['a(n)'].equation()
            a(n + 2) - 4*a(n) == 0
        """
        if (found := self._solved.recurrence) is None:
            raise ValueError(f"{self._unknown.data} was not uncoupled: {self._solved.reason}")
        return to_sage(Equation(found.left(), found.rhs))

    def _absence(self) -> str:
        return f"no closed form{'' if self._solved.is_decided else ' was found'}: {self._solved.reason}"

    def _formula(self) -> Term:
        if (found := self._solved.fitted) is None:
            raise ValueError(f"{self._unknown.data} has {self._absence()}")
        return found.expression

    def _lowest(self) -> int:
        return self._source.problem.lowest(self._unknown.data) if self._source else self._start

    def _value(self, index: int) -> Term:
        if self._source:
            return self._source[self._unknown.data, index]
        if index < self._start:
            raise ValueError(f"without initial values, there is no value below {self._start}")
        return exact_value(self._formula(), {self._n: index})

    def _statement(self) -> tuple[Equation | None, Line]:
        if self.has_closed_form():
            return Equation(self._unknown, self._formula(), "="), [
                "for ",
                at_least(self._n, self._start),
            ]
        return None, [self._unknown, f" has {self._absence()}"]


class SystemSolution(Result):
    """
    The results for the unknowns of a system. See :func:`solve_recurrence`.

    It is indexed by the unknowns, or by their places. Calling it gives the values of all.

    EXAMPLES::

        sage: from sage_pisigma import solve_recurrence
        sage: n = var('n'); y, z = function('y z')
        sage: result = solve_recurrence([y(n+1) == y(n) + z(n), z(n+1) == 2*z(n)], [y(n), z(n)], {y(0): 0, z(0): 1})
        sage: result
        y(n) = 2^n - 1   for n >= 0
        z(n) = 2^n   for n >= 0
        sage: result[y(n)](10), result(10)
        (1023, (1023, 1024))
    """

    _tag = "system"

    def __init__(self, parts: Mapping[Unknown, Any]) -> None:
        self._parts = dict(parts)
        self._n = str(next(iter(parts)).args[0].data)
        self._start = max(part._start for part in parts.values())
        self._conditions = tuple(
            dict.fromkeys(c for part in parts.values() for c in part._conditions)
        )

    def _state(self) -> tuple[object, ...]:
        return (self._parts,)

    def __getitem__(self, key: Any) -> Any:
        by_name = {y.data: part for y, part in self._parts.items()}
        if isinstance(key, SupportsIndex) and not isinstance(key, Expression):
            return [*by_name.values()][key]
        name = str(key) if str(key) in by_name else unknown_of(key).data
        if name not in by_name:
            raise KeyError(f"{key} is none of the unknowns {', '.join(by_name)}")
        return by_name[name]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._parts.values())

    def __len__(self) -> int:
        return len(self._parts)

    def __call__(self, index: Any) -> tuple[Any, ...]:
        return tuple(part(index) for part in self)

    def unknowns(self) -> list[Any]:
        """
        Return the unknowns, in their order.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('a(n+1) = b(n), b(n+1) = 4 a(n)').unknowns()
            [a(n), b(n)]
        """
        return [*map(to_sage, self._parts)]

    def has_closed_form(self) -> bool:
        """
        Return whether each unknown has a closed form.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('a(n+1) = n b(n) + a(n), b(n+1) = a(n)').has_closed_form()
            False
        """
        return all(part.has_closed_form() for part in self)

    def expression(self) -> list[Any]:
        """
        Return the closed forms of the unknowns, in their order.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('a(n+1) = a(n) + b(n), b(n+1) = b(n)').expression()
            [C0*n + C1, C0]
        """
        return [part.expression() for part in self]

    def coefficient(self, order: Any) -> SystemSolution:
        """
        Return the results for one coefficient of all unknowns, if they were expanded.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: text = 'a(n+1) = a(n) + ep b(n), b(n+1) = b(n), a(0) = 0, b(0) = 1'
            sage: solve_recurrence(text, expand=('ep', 1)).coefficient(1).expression()
            [n, 0]
        """
        if any(isinstance(part, Component) for part in self):
            raise TypeError("the system was solved without expand=, so it has no coefficients")
        return SystemSolution({y: part.coefficient(order) for y, part in self._parts.items()})

    def _formula(self) -> Term:
        raise TypeError(
            f"a system has several sequences; take one, as in result[{self.unknowns()[0]}]"
        )

    def _sequence(self) -> Term:
        return self._formula()

    def _exceptions(self) -> dict[int, Term]:
        return {}

    def _lowest(self) -> int:
        return int(max(part._lowest() for part in self))

    def _value(self, index: int) -> Term:
        return Unknown("values", [part._value(index) for part in self])

    def _terms(self, indices: range) -> list[Any]:
        return [*zip(*(part._terms(indices) for part in self))]

    def _repr_(self) -> str:
        return "\n".join(map(repr, self))

    def _latex_(self) -> str:
        lines = r" \\ ".join(part._latex_() for part in self)
        return rf"\begin{{array}}{{l}} {lines} \end{{array}}"
