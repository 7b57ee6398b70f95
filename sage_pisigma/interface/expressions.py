"""Results that behave like Sage's expressions, and keep their range and their conditions as they do."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partialmethod
from typing import Any

from sage.all import QQ, SR, ComplexBallField
from sage.arith.numerical_approx import digits_to_bits
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from ..asymptotics.numerics import enclosure
from ..checking.expansion import established
from ..embedding.exact_values import exact_value
from ..limits.constants import Constants
from ..limits.proving import are_equal
from ..limits.simplifying import evaluated, value_at
from ..linearizing.geometric import as_power_of, check_powers
from ..notations.derivatives import derivative
from ..notations.sage_output import rounded, to_sage, to_text, to_value
from ..notations.syntax import Equation, Line
from ..polishing.choice import real_value
from ..sums.values import values_by
from ..terms.algebra import offset, slope
from ..terms.calls import Unknown
from ..terms.closures import Ranged, unranged
from ..terms.conditions import Condition, Kind
from ..terms.infinity import has_infinite, is_infinity
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.term import Symbol, Term, fresh
from . import wording
from .inputs import Readable, carried, integer_of, name_of, term_of
from .result import Result


class Expressible(Result, Readable):
    """
    A result that has an :meth:`expression`. It mixes with numbers and expressions.

    Arithmetic and :meth:`subs` keep its range and its conditions, and so does its use as a summand or in
    a recurrence. ``SR(result)`` and the other methods of an expression take the formula alone. Two are
    equal if their difference is 0 for all large indices.

    EXAMPLES::

        sage: from sage_pisigma import summation
        sage: n, k = var('n k')
        sage: result = summation(k, k, 1, n)
        sage: result == n*(n + 1)/2, (2*result).expand()
        (True, n^2 + n)
        sage: summation(1/result.subs(n=k), k, 1, n)
        2*n/(n + 1)   for n >= 0
    """

    def expression(self) -> Any:
        """
        Return the formula as a symbolic expression.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: (summation(k*factorial(k), k, 1, n) + 1).expression()
            factorial(n + 1)
        """
        return to_sage(self._formula())

    def _formula(self) -> Term:
        raise NotImplementedError

    def _sequence(self) -> Term:
        return self._formula()

    def _has_formula(self) -> bool:
        return True

    def _read(self) -> tuple[Term, Sequence[Condition]]:
        values = self._exceptions()
        return Ranged.of(self._formula(), self._n, self._start, values), self._conditions

    def _anew(self, values: Mapping[str, Term]) -> Expressible | None:
        """The result of the same problem at values of parameters that its conditions exclude."""
        return None

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self.expression())

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(Expression, name):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return getattr(self.expression(), name)

    def _combined(self, join: Callable[[Term, Term], Term], is_left: bool, other: Any) -> Any:
        if not _is_operand(other):
            return NotImplemented
        terms = [term_of(self), term_of(other)]
        return Derived(join(*terms[:: 1 if is_left else -1]), carried(self, other))

    __add__, __radd__ = (
        partialmethod(_combined, operator.add, True),
        partialmethod(_combined, operator.add, False),
    )
    __sub__, __rsub__ = (
        partialmethod(_combined, operator.sub, True),
        partialmethod(_combined, operator.sub, False),
    )
    __mul__, __rmul__ = (
        partialmethod(_combined, operator.mul, True),
        partialmethod(_combined, operator.mul, False),
    )
    __pow__, __rpow__ = (
        partialmethod(_combined, operator.pow, True),
        partialmethod(_combined, operator.pow, False),
    )
    __truediv__ = partialmethod(_combined, operator.truediv, True)
    __rtruediv__ = partialmethod(_combined, operator.truediv, False)

    def __neg__(self) -> Derived:
        return Derived(-term_of(self), self._conditions)

    def __eq__(self, other: Any) -> Any:
        if self is other or not _is_operand(other) or not self._has_formula():
            return self is other
        equation = Equation(term_of(other), term_of(self))
        if any(type(part) is Unknown for part in unranged(equation.left - equation.right).walk()):
            return Relation(equation, carried(self, other))
        difference = Derived(equation.left - equation.right, ())
        return are_equal(
            unranged(equation.left), unranged(equation.right), difference._n, difference._start
        )

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def subs(self, *substitutions: Any, **values: Any) -> Any:
        """
        Replace the variable or parameters, given as for a symbolic expression.

        At an integer, this is the exact value, also below :meth:`valid_from`. Where a condition
        excludes the value of a parameter, the problem is solved again.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k, a = var('n k a')
            sage: result = summation(a^k, k, 0, n)
            sage: result.subs(n=2, a=3), result.subs(a=1)
            (13, n + 1   for n >= 0)
        """
        pairs = [*values.items(), *(pair for given in substitutions for pair in _pairs(given))]
        terms = {name_of(name, "what is replaced"): term_of(value) for name, value in pairs}
        index = terms.get(self._n, Symbol(self._n))
        parameters = {name: term for name, term in terms.items() if name != self._n}
        if broken := next(
            (c for c in self._conditions if _is_broken(c, parameters, self._n)), None
        ):
            if (found := self._anew(parameters)) is None:
                condition = to_text(wording.conditions([broken])[0])
                raise ValueError(f"the result holds only if {condition}")
            return found.subs({self._n: to_sage(index)}) if self._n in terms else found
        if index.integer is not None:
            return to_value(
                real_value(evaluated(self._value(self._checked(index.integer)).subs(parameters)))
            )
        kept = (
            c
            for c in self._conditions
            if c.kind is not Kind.INDEPENDENT or c.free.isdisjoint(terms)
        )
        found = Derived(
            term_of(self).subs(terms),
            [c for c in (c.subs(terms) for c in kept) if c.free or c.kind in _UNCHECKED],
        )
        return found if found._term.free else to_value(evaluated(found._term))

    substitute = subs

    def diff(self, x: Any, count: Any = 1) -> Derived:
        """
        Return the derivative by a parameter, or that of the formula by the variable.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k, x = var('n k x')
            sage: summation(x^k/factorial(k), k, 0, n).diff(x)
            sum(k*x^(k - 1)/factorial(k), k, 0, n)   for n >= 0
        """
        name = name_of(x, "the variable")
        term = unranged(term_of(self)) if name == self._n else term_of(self)
        for _ in range(count):
            term = derivative(term, name)
        return Derived(term, self._conditions)

    derivative = diff

    def n(self, prec: Any = None, digits: Any = None, algorithm: Any = None) -> Any:
        """
        Return a numerical approximation of a result that is a constant. It comes from :meth:`ball`.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: k = var('k')
            sage: summation(1/k^2, k, 1, 1000).n(digits=10)
            1.643934567
            sage: summation(1/(2^k - 1), k, 1, oo).n(digits=30)
            1.60669515241529176378330152319
        """
        term = self._constant()
        if term.holds(Unknown) or term.rational is not None or is_infinity(term):
            return to_sage(term).n(prec, digits, algorithm)
        return rounded(
            term, digits_to_bits(digits) if prec is None else int(prec), Constants().settle
        )

    numerical_approx = n

    def ball(self, bits: Any = 53) -> Any:
        """
        Return a ball that is proved to hold a constant, with at least some correct bits.

        It is a real ball if the imaginary part is exactly 0. A ball around 0 is far smaller than `2^{-bits}`.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: k = var('k')
            sage: summation(harmonic_number(k)/(k^2 + 1), k, 1, oo).ball(40)
            [1.7923634268942... +/- ...]
        """
        if (bits := integer_of(bits, "the number of bits")) < 2:
            raise ValueError(f"a ball needs at least 2 bits, not {bits}")
        found = ComplexBallField(bits + 10)(
            enclosure(self._constant(), bits + 5, Constants().settle)
        )
        return found.real() if found.imag().is_zero() else found

    def _constant(self) -> Term:
        if names := sorted((term := unranged(term_of(self))).free):
            raise TypeError(f"the result depends on {', '.join(names)}; give values with subs")
        return term if has_infinite(term) else exact_value(term)

    def __float__(self) -> float:
        return float(self.n())

    def _rational_(self) -> Any:
        return QQ(to_sage(self._constant()))


#: The conditions that no values decide.
_UNCHECKED = Kind.INDEPENDENT, Kind.STATED


def _is_operand(value: object) -> bool:
    if isinstance(value, Expressible):
        return value._has_formula()
    if isinstance(value, Element):
        return SR.has_coerce_map_from(value.parent()) and not SR(value).is_relational()
    return isinstance(value, int | float | complex)


def _pairs(given: Any) -> list[tuple[object, object]]:
    if isinstance(given, Mapping):
        return [*given.items()]
    if isinstance(given, list | tuple):
        return [pair for part in given for pair in _pairs(part)]
    if not (isinstance(given, Expression) and given.operator() is operator.eq):
        raise TypeError(f"{given!r} is no substitution")
    return [(given.lhs(), given.rhs())]


def _is_broken(condition: Condition, values: Mapping[str, Term], n: str) -> bool:
    """Whether values leave no parameter in a condition, and it is not seen to hold."""
    after = condition.subs(values)
    is_decided = condition.kind not in _UNCHECKED and after != condition and not after.free
    return is_decided and Region(n).since(after) != 0


class Derived(Expressible):
    """What arithmetic makes of results. It is not simplified; :func:`simplify_sums` does that."""

    _tag = "derived"

    def __init__(self, term: Term, conditions: Sequence[Condition]) -> None:
        self._term, self._conditions = term, tuple(conditions)
        sequences = [part for part in term.walk() if isinstance(part, Ranged)]
        names = sorted({name for part in sequences for name in part.own[0].free} & term.free)
        self._has_variable, self._n = bool(names), names[0] if names else fresh("n", term.free)
        bounds = ((part.own[0] - part.parts[1], slope(part.own[0], self._n)) for part in sequences)
        starts = [
            int((-offset(z) / a).ceil()) for z, a in bounds if a and a > 0 and z.free == {self._n}
        ]
        self._first = max(starts, default=0)

    @cached_property
    def _start(self) -> int:  # type: ignore[override]
        defined = established(requirements(self._formula()), Region(self._n))
        return max(self._first, defined.start) if defined and defined.start else self._first

    def _state(self) -> tuple[object, ...]:
        return self._term, self._conditions

    def _read(self) -> tuple[Term, Sequence[Condition]]:
        return self._term, self._conditions

    def _formula(self) -> Term:
        return unranged(self._term)

    def _value(self, index: int) -> Term:
        check_powers(self._conditions, self._n, index)
        return value_at(self._term, self._n, index)

    def _values(self, indices: range) -> Iterable[Term]:
        if has_infinite(self._term) or any(as_power_of(c.term) for c in self._conditions):
            return super()._values(indices)
        return values_by((), self._term, self._n, indices)

    def _statement(self) -> tuple[Term, Line]:
        return self._formula(), self._scope() if self._has_variable else []


class Relation(Readable):
    """An equation that holds results and an unknown function, for :func:`solve_recurrence`."""

    def __init__(self, equation: Equation, conditions: Sequence[Condition]) -> None:
        self._equation, self._conditions = equation, conditions

    def _read(self) -> tuple[Equation, Sequence[Condition]]:
        return self._equation, self._conditions

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return to_text([self._equation])
