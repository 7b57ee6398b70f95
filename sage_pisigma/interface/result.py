"""What all results have in common."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from sage import doctest
from sage.all import RR, ZZ, html, list_plot
from sage.structure.sage_object import SageObject

from ..fields.storage import VERSION, check_version
from ..guessing import marks
from ..limits.simplifying import evaluated
from ..notations import exports
from ..notations.latex import typeset, typeset_line
from ..notations.sage_output import to_sage, to_text, to_value
from ..notations.syntax import Equation, Line
from ..parallel.progress import progress
from ..polishing.choice import real_value
from ..terms.algebra import denominator
from ..terms.algebraic import to_rational
from ..terms.conditions import Condition
from ..terms.infinity import has_infinite
from ..terms.term import Number, Symbol, Term
from ..terms.values import UndefinedError, check_steps
from . import storage, wording
from .inputs import integer_of

#: The most exceptional values that a result prints.
_SHOWN = 8
_CLASSES: dict[str, type[Result]] = {}


class Result(SageObject):
    """
    A statement about a sequence, with its range and its conditions.

    Every function of the package for recurrences, sums and identities returns one. Calling it gives an
    exact value of the sequence. It prints its conditions, and can be exported, plotted and stored.

    EXAMPLES::

        sage: from sage_pisigma import summation
        sage: n, k, a = var('n k a')
        sage: result = summation(a^k, k, 0, n); result
        (a^(n + 1) - 1)/(a - 1)   for n >= 0
        if a - 1 != 0
        sage: result(1)
        a + 1
    """

    #: The name of the class in stored results.
    _tag: ClassVar[str]
    #: The variable, the first index, and the conditions of the statement.
    _n: str
    _start: int
    _conditions: Sequence[Condition]

    def __init_subclass__(cls) -> None:
        if "_tag" in vars(cls):
            _CLASSES[cls._tag] = cls

    def _formula(self) -> Term | Equation:
        """What is exported."""
        raise NotImplementedError

    def _value(self, index: int) -> Term:
        raise NotImplementedError

    def _values(self, indices: range) -> Iterable[Term]:
        """The values at rising indices. A class that can share work among them does so here."""
        return map(self._value, indices)

    def _sequence(self) -> Term:
        """The sequence for large indices."""
        raise NotImplementedError

    def _lowest(self) -> int:
        """The first index at which the sequence may have a value."""
        return 0

    def _statement(self) -> tuple[Term | Equation | None, Line]:
        """What is printed: a formula, and a remark on it."""
        raise NotImplementedError

    def _state(self) -> tuple[object, ...]:
        """What is stored: the arguments of :meth:`_restored`."""
        raise NotImplementedError

    @classmethod
    def _restored(cls, *state: Any) -> Result:
        return cls(*state)

    def __reduce__(self) -> tuple[object, ...]:
        return restore_result, (VERSION, self._tag, storage.plain(self._state()))

    def __call__(self, index: Any) -> Any:
        return _shown(self._value(self._checked(integer_of(index, "the index"))))

    def is_guess(self) -> bool:
        """
        Return whether the result rests on a recurrence that was guessed, and so is not proved.

        EXAMPLES::

            sage: from sage_pisigma import guess_recurrence, summation
            sage: n, k = var('n k')
            sage: powers = guess_recurrence([1, 2, 4, 8, 16, 32]).solve()
            sage: summation(powers.subs(n=k), k, 0, n).is_guess(), summation(2^k, k, 0, n).is_guess()
            (True, False)
        """
        return marks.is_guessed(self._conditions)

    def _marks(self) -> tuple[Condition, ...]:
        """The conditions of a guess, which each result that is derived from this one must get."""
        return marks.inherited(self._conditions, self._n)

    def _step(self) -> int:
        """The distance between the indices that have a value."""
        return math.lcm(
            *(denominator(c.term) for c in marks.residue_classes(self._conditions, self._n))
        )

    def _excluding(self, index: int) -> list[Condition]:
        classes = marks.residue_classes(self._conditions, self._n)
        return [c for c in classes if c.term.subs({self._n: index}).integer is None]

    def _checked(self, index: int) -> int:
        if excluding := self._excluding(index):
            reason = to_text(wording.conditions(excluding)[0])
            raise ValueError(f"there is no value at {index}: the guess holds only if {reason}")
        return index

    def _indices_from(self, first: int, count: int) -> range:
        step = self._step()
        first = next((i for i in range(first, first + step) if not self._excluding(i)), first)
        return range(self._checked(first), first + count * step, step)

    def valid_from(self) -> Any:
        """
        Return the index from which on the result is defined and right.

        It is never below the first initial index or, without initial values, below 0. A proved identity
        starts after its last undefined value.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: result = solve_recurrence('y(n+1) = (n-3) y(n) + 1, y(0) = 7')
            sage: result.expression(), result.valid_from()
            (factorial(n - 4)*sum(1/factorial(k), k, 0, n - 4), 4)
        """
        return ZZ(self._start)

    def conditions(self) -> list[Any]:
        """
        Return the conditions under which the result holds.

        OUTPUT: a list of symbolic relations, and of sentences for what is no simple relation

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+1) = r y(n) + 1, y(0) = 0').conditions()
            [r - 1 != 0]
            sage: solve_recurrence('y(n+1) = y(n) + 1/(n+a), y(0) = 0').conditions()
            ['a + k != 0 for k >= 0']
        """
        return [*map(_public, _lines(self._conditions))]

    def _printed_conditions(self) -> Sequence[Condition]:
        """Those that the statement does not tell already."""
        return self._conditions

    def exceptions(self) -> dict[Any, Any]:
        """
        Return the values below :meth:`valid_from`, where there are any.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: summation((-1)^k*k*binomial(n, k), k, 0, n).exceptions()
            {0: 0, 1: -1}
        """
        return {ZZ(index): to_value(value) for index, value in self._exceptions().items()}

    def _exceptions(self) -> dict[int, Term]:
        values = ((i, self._defined_value(i)) for i in range(self._lowest(), self._start))
        return {i: value for i, value in values if value}

    def _defined_value(self, index: int) -> Term | None:
        try:
            return None if self._excluding(index) else self._value(index)
        except UndefinedError:
            return None

    def _scope(self) -> Line:
        """The range, and the values below it if they are few."""
        found: Line = ["for ", wording.at_least(self._n, self._start)]
        for i, value in (
            self._exceptions().items() if self._start - self._lowest() <= _SHOWN else ()
        ):
            found += ["; ", value, " at ", Equation(Symbol(self._n), Number(i), "=")]
        return found

    def terms(self, count: Any) -> list[Any]:
        """
        Return the first values, exactly. They begin at the first index that has one.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('a(n) = n a(n-1) + a(n-2), a(1) = 1, a(2) = 2').terms(5)
            [1, 2, 7, 30, 157]
        """
        return self._terms(self._first_indices(count))

    def _terms(self, indices: range) -> list[Any]:
        return [*map(_shown, progress(self._values(indices), "terms", len(indices)))]

    def _first_indices(self, count: Any) -> range:
        if (count := check_steps(integer_of(count, "the number of terms"), "the list")) < 0:
            raise ValueError(f"the number of terms must not be negative, but is {count}")
        first, step = self._indices_from(max(self._start, self._lowest()), 0).start, self._step()
        while first - step >= self._lowest() and self._defined_value(first - step):
            first -= step
        return self._indices_from(first, count)

    def asymptotic_expansion(self, order: Any = 3) -> Any:
        """
        Return the first terms of the sequence for large indices. See :func:`asymptotic_expansion`.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: quicksort = solve_recurrence('n y(n) = (n+1) y(n-1) + 2 (n-1), y(0) = 0')
            sage: quicksort.asymptotic_expansion(1)
            2*n*log(n) + 2*(euler_gamma - 2)*n + O(log(n))
        """
        kind: Any = _CLASSES["asymptotic expansion"]
        return kind._of(self._sequence(), self._n, order, self._conditions)

    def export(self, system: str) -> str:
        """
        Return the expression or equation in the syntax of ``'mathematica'``, ``'maple'`` or ``'form'``.

        A name that the system reserves, such as ``E`` or ``gamma``, gets an underscore at its end.
        For Mathematica, each underscore is written as ``$``. For FORM, such a name stands in square
        brackets, and an equation is the difference of its sides. A guess ends with a comment that says so.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: result = solve_recurrence('y(n+1) = (n+1) y(n) + 1, y(0) = 1')
            sage: result.export('mathematica')
            'Factorial[n]*Sum[1/Factorial[k], {k, 0, n}]'
            sage: result.export('maple')
            'factorial(n)*Sum(1/factorial(k), k = 0 .. n)'
            sage: result._sympy_()
            factorial(n)*Sum(1/factorial(k), (k, 0, n))
        """
        text = exports.export(self._formula(), system, self._n, self._start)
        remark = " and ".join(map(to_text, _lines(self._marks())))
        return exports.commented(text, f"a guess: it holds if {remark}", system) if remark else text

    def _sympy_(self) -> Any:
        found = exports.translated(self._formula(), "sympy", self._n, self._start)
        return to_sage(found)._sympy_()

    def plot(self, start: Any = None, stop: Any = None, **options: Any) -> Any:
        """
        Draw the values from ``start`` to ``stop``; by default 21 from :meth:`valid_from` on.

        The other options are those of Sage's ``list_plot``.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+1) = y(n) + 1/(n+1), y(0) = 0').plot()
            Graphics object consisting of 1 graphics primitive
        """
        first, points = self._start if start is None else int(start), []
        indices = self._indices_from(first, 21)
        indices = indices if stop is None else range(indices.start, int(stop) + 1, indices.step)
        for index, value in zip(indices, self._terms(indices)):
            try:
                points.append((index, RR(value)))
            except TypeError:
                raise ValueError(f"the value {value} at {index} is no real number") from None
        return list_plot(points, **({"title": "a guess"} if self.is_guess() else {}) | options)

    def _repr_(self) -> str:
        formula, remark = self._statement()
        first = "   ".join(filter(None, [to_text([formula] if formula else []), to_text(remark)]))
        conditions = _lines(self._printed_conditions())
        return "\n".join([first, *(f"if {_public(line)}" for line in conditions)])

    def _latex_(self) -> str:
        (formula, remark), conditions = self._statement(), _lines(self._printed_conditions())
        provided = ["if ", *wording.listed(conditions, ", ")] if conditions else []
        parts = typeset(formula) if formula else "", typeset_line(remark), typeset_line(provided)
        return r" \qquad ".join(filter(None, parts))

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        """The same for Sage's own kernel, unless the user has chosen a ``%display``."""
        output = display_manager.types.OutputHtml
        is_notebook = output in display_manager.supported_output() and not doctest.DOCTEST_MODE
        if is_notebook and display_manager.preferences.text is None:
            return output(html(self, strict=True))
        return None


def _shown(value: Term) -> Any:
    if isinstance(value, Number):
        return to_rational(value.value)
    return to_value(evaluated(value) if has_infinite(value) else real_value(value))


def _lines(conditions: Sequence[Condition]) -> list[Line]:
    lines = {to_text(line): line for line in wording.conditions(conditions)}
    return [lines[text] for text in sorted(lines)]


def _public(line: Line) -> Any:
    is_relation = (
        isinstance(first := line[0], Equation) and first.sign in ("!=", "<", ">") and not line[1:]
    )
    return to_sage(first) if is_relation and isinstance(first, Equation) else to_text(line)


def restore_result(version: int, tag: str, data: object) -> Result:
    """Rebuild a pickled result. Stored pickles name this function."""
    check_version(version)
    return _CLASSES[tag]._restored(*storage.rebuilt(data))
