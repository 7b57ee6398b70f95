"""The result of solving a recurrence."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from sage.all import QQ, SR, ZZ
from sage.structure.sage_object import SageObject

from ..fields import storage
from ..sequences import syntax
from ..sequences.evaluation import (
    MAX_STEPS,
    Evaluator,
    UndefinedError,
    plain,
    value_of,
    with_numbers,
)
from ..sequences.exports import Exportable
from ..sequences.numbers import total
from ..sequences.printing import Typeset, typeset, typeset_remark
from ..sequences.systems import is_rational
from .answers import UNWRITTEN, Fitted, General, constant_names, evaluate_affine
from .equation import Recurrence, recurrence_of
from .unrolling import Unrolling

#: From this many steps on, a recurrence with sums or products in its coefficients is slow to unroll.
_LONG = 500


class RecurrenceSolution(Exportable, Typeset, SageObject):
    """
    The closed-form solutions of a recurrence. See :func:`solve_recurrence`.

    Calling it gives an exact value. With initial values that works for every index, also below
    :meth:`valid_from` and where there is no closed form.

    EXAMPLES::

        sage: from sage_pisigma import solve_recurrence
        sage: n = var('n'); y = function('y')
        sage: result = solve_recurrence(y(n+1) == (n - 5)*y(n), y(n), {0: 1}); result
        y(n) = 0   for n >= 6
        sage: [result(i) for i in range(8)]
        [1, -5, 20, -60, 120, -120, 0, 0]
    """

    def __init__(
        self,
        recurrence: Recurrence,
        initial: dict[Any, Any],
        general: Callable[[], General],
        fitted: Fitted | None,
    ) -> None:
        self._recurrence, self._initial, self._find_general, self._fitted = (
            recurrence,
            initial,
            general,
            fitted,
        )
        self._unrolling: Unrolling | None = None

    @cached_property
    def _general(self) -> General:
        return self._find_general()

    def __reduce__(self) -> tuple[Any, ...]:
        fitted = self._fitted and vars(self._fitted)
        data = (
            self.equation(),
            self._recurrence.unknown,
            self._recurrence.holds_from,
            self._initial,
            vars(self._general),
            fitted,
        )
        return restore_solution, (storage.VERSION, *data)

    def equation(self) -> Any:
        """
        Return the recurrence as a symbolic relation.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('a[n+1] == 2 a[n] + 1').equation()
            a(n + 1) - 2*a(n) == 1
        """
        return self._recurrence.relation()

    def order(self) -> Any:
        """
        Return the order of the recurrence.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+1) = 4 y(n-1)').order()
            2
        """
        return ZZ(self._recurrence.order)

    def basis(self) -> list[Any]:
        """
        Return independent closed-form solutions of the homogeneous equation.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('(n+2) y(n+2) - (2n+3) y(n+1) + (n+1) y(n) = 0').basis()
            [1, harmonic_number(n)]
        """
        return list(self._general.basis)

    def particular(self) -> Any:
        """
        Return one solution of the inhomogeneous equation, or ``None`` if none has a closed form.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+1) = 2 y(n) + n').particular()
            -n - 1
        """
        return self._general.particular

    def is_complete(self) -> bool:
        """
        Return whether the basis has as many elements as the order.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+2) = 4 y(n)').is_complete()
            True
            sage: solve_recurrence('y(n+2) = n y(n+1) + y(n)').is_complete()
            False
        """
        return len(self._general.basis) == self._recurrence.order

    def left_factor(self) -> list[Any] | None:
        r"""
        Return the coefficients, lowest shift first, of the part of the operator that is left.

        The operator is this factor times the one that the d'Alembertian solutions solve, up to a
        multiplier. The result is ``[1]`` if the basis is complete. It is ``None`` if the basis is
        incomplete and the coefficients, like `2 + (-1)^n`, lie in no field.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: result = solve_recurrence('y(n+3) + (n-2) y(n+2) + (1-2n) y(n+1) - 2 y(n)')
            sage: result.basis(), result.left_factor()
            ([2^n], [1, n, 1])
        """
        return self._general.left_factor

    def has_closed_form(self) -> bool:
        """
        Return whether :meth:`expression` has an answer.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: text = 'y(n+3) + (n-2) y(n+2) + (1-2n) y(n+1) - 2 y(n)'
            sage: solve_recurrence(text).has_closed_form()
            False
            sage: solve_recurrence(text, initial=[1, 2, 4]).has_closed_form()
            True
        """
        if self._initial:
            return self._fitted is not None
        return self.is_complete() and self.particular() is not None

    def expression(self) -> Any:
        """
        Return the solution with the initial values, or the general one with constants ``C0``, ....

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+2) = 4 y(n+1) - 4 y(n)').expression()
            2^n*C1*n + 2^n*C0
            sage: solve_recurrence('y(n+2) = n y(n+1) + y(n)').expression()
            Traceback (most recent call last):
            ...
            ValueError: there is no closed form: of 2 independent solutions, only 0 are Liouvillian
        """
        if self._fitted is not None:
            return self._fitted.expression
        if not self.has_closed_form():
            raise ValueError(("there is " if self._is_decided() else "") + self._absence())
        return self._combination()

    def _has_values(self) -> bool:
        """Whether there are initial values, all at integers."""
        return bool(self._initial) and all(isinstance(i, int) for i in self._initial)

    def _is_decided(self) -> bool:
        """Whether a closed form that was not found does not exist."""
        return self._general.reason != UNWRITTEN and (self._has_values() or not self._initial)

    def _absence(self) -> str:
        found = "" if self._is_decided() else " was found"
        which = " with these initial values" if self._initial else ""
        return f"no closed form{found}{which}: {self._general.reason}"

    def _combination(self) -> Any:
        names = constant_names(self._recurrence.names())
        special = self.particular()
        return total(
            [*(c * f for c, f in zip(names, self.basis())), SR(0) if special is None else special]
        )

    def valid_from(self) -> Any:
        """
        Return the index from which on the expressions are defined and right.

        It is never below the first initial index or, without initial values, below 0. With initial
        values and a closed form, it refers to :meth:`expression`.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: result = solve_recurrence('y(n+1) = (n-3) y(n) + 1, y(0) = 7')
            sage: result.expression(), result.valid_from()
            (factorial(n - 4)*sum(1/factorial(k), k, 0, n - 4), 4)
        """
        return ZZ((self._fitted or self._general).valid_from)

    def conditions(self) -> list[Any]:
        """
        Return the conditions on parameters under which the result holds.

        OUTPUT: a list of symbolic relations, and of sentences for what is no simple relation

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+1) = r y(n) + 1, y(0) = 0').conditions()
            [r - 1 != 0]
        """
        return list((self._fitted or self._general).conditions)

    def __call__(self, index: Any) -> Any:
        if index not in ZZ:
            raise TypeError(f"the index must be an integer, not {index!r}")
        if self._has_values():
            value = self._distant(int(index))
            return plain(self._unrolled(int(index))) if value is None else value
        if index < self.valid_from():
            raise ValueError(
                f"without initial values at integers, there is no value below {self.valid_from()}"
            )
        return self._from_formula(index)

    def _from_formula(self, index: Any) -> Any:
        return plain(value_of(self.expression(), self._recurrence.n, index))

    def _distant(self, index: int) -> Any:
        """The value of the formula where unrolling is impossible or slow, else ``None``."""
        if self._fitted is None or index < self._fitted.valid_from:
            return None
        steps, n = index - min(self._initial), str(self._recurrence.n)
        if steps > MAX_STEPS:
            return self._from_formula(index)
        if steps < _LONG or all(is_rational(a, n) for a in self._recurrence.coefficients.values()):
            return None
        # Roots and cosines stay in the value of a formula, where unrolling would cancel them.
        value = self._from_formula(index)
        return value if value.parent() is QQ else None

    def _unrolled(self, index: int) -> Any:
        # The state is put back only on success, so that an interrupted call leaves none behind.
        known, self._unrolling = self._unrolling, None
        names = self._fitted.free if self._fitted else {}

        def task(evaluator: Evaluator) -> Any:
            unrolling = known
            if unrolling is None or unrolling.evaluator.field is not evaluator.field:
                values = {int(i): evaluator(syntax.parse(v), {}) for i, v in self._initial.items()}
                unrolling = Unrolling(self._recurrence, evaluator, values)
            if unrolling.distant(index).keys() - {None, *names}:
                # A later zero of the leading coefficient can still fix a free value.
                with suppress(UndefinedError):
                    unrolling.distant(self._general.valid_from + self._recurrence.order)
            value = evaluate_affine(unrolling, index, names)
            self._unrolling = unrolling
            return value

        return with_numbers(task, known.evaluator.numbers if known else None)

    def _variable(self) -> Any:
        return self._recurrence.n

    def _lines(self) -> tuple[Any, list[Any]]:
        """The formula or ``None``, and a remark made of text and expressions."""
        scope = f"for {self._recurrence.n} >= {self.valid_from()}"
        if self.has_closed_form():
            return self.expression(), [scope]
        remark = self._absence()
        if not self.basis():
            return None, [remark]
        if self.particular() is None:
            listed = [part for solution in self.basis() for part in (", ", solution)][1:]
            return None, [f"{remark}; the homogeneous equation has the solutions [", *listed, "]"]
        return self._combination(), [f"{scope} are some solutions; {remark}"]

    def _repr_(self) -> str:
        formula, remark = self._lines()
        start = "" if formula is None else f"{self._recurrence.unknown} = {formula}   "
        return start + "".join(map(str, remark))

    def _latex_(self) -> str:
        formula, remark = self._lines()
        start = (
            "" if formula is None else rf"{typeset(self._recurrence.unknown == formula)} \qquad "
        )
        return start + typeset_remark(*remark)


def restore_solution(
    version: int, equation: Any, unknown: Any, first: Any, initial: Any, general: Any, fitted: Any
) -> RecurrenceSolution:
    """Rebuild a pickled solution. Stored pickles name this function."""
    storage.check_version(version)
    recurrence = replace(recurrence_of(equation, unknown), holds_from=first)
    return RecurrenceSolution(
        recurrence, initial, lambda: General(**general), fitted and Fitted(**fitted)
    )
