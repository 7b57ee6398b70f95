"""Conditions as data: what must hold of a term, for which values of the indices."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum

from ..arithmetic.element import Element
from .term import INFINITY, Constant, Iteration, Operand, Rational, Term, as_term


class Kind(Enum):
    """What a condition says of its term. Stored results hold these values."""

    NONZERO = "nonzero"
    NONNEGATIVE = "nonnegative"
    INTEGER = "integer"
    NONINTEGER = "no integer"
    NATURAL = "natural"
    #: No negative integer, so that the factorial is defined.
    REGULAR = "no negative integer"
    #: The absolute value is below 1.
    INSIDE = "inside the unit circle"
    #: The real part is positive.
    RIGHT = "in the right half-plane"
    REAL = "real"
    #: The term is not known to be continuous. This never holds.
    CONTINUOUS = "continuous"
    #: An atom that is taken to be algebraically independent of the others of this kind.
    INDEPENDENT = "independent"
    #: A sentence, which is the name of a constant.
    STATED = "stated"


@dataclass(frozen=True)
class Range:
    """The values of an index. Without ``high``, all integers from ``low`` on."""

    index: str
    low: Term
    high: Term | None = None

    @staticmethod
    def of(node: Iteration) -> Range:
        return Range(node.index, node.low, None if node.high == INFINITY else node.high)


@dataclass(frozen=True)
class Condition:
    """A statement about a term, for all indices of the ``scope``, from the outside in."""

    kind: Kind
    term: Term
    scope: tuple[Range, ...] = ()

    @property
    def free(self) -> frozenset[str]:
        return self.nested().free

    def within(self, *ranges: Range) -> Condition:
        return replace(self, scope=(*ranges, *self.scope))

    def subs(self, values: Mapping[str, Operand]) -> Condition:
        """Replace free symbols. No index of the scope captures one."""
        term, scope = self.nested().subs(values), []
        for old in self.scope:
            assert isinstance(term, _Scope)
            scope.append(Range(term.index, term.low, old.high and term.high))
            term = term.body
        return Condition(self.kind, term, tuple(scope))

    def nested(self) -> Term:
        """Return the term inside one :class:`Iteration` for each range."""
        term = self.term
        for r in reversed(self.scope):
            term = _Scope(term, r.index, r.low, r.high or INFINITY)
        return term


class _Scope(Iteration):
    name = "scope"


#: The conditions that make a series converge.
OF_CONVERGENCE = Kind.INSIDE, Kind.RIGHT, Kind.REAL


@dataclass(frozen=True)
class Proviso:
    """Something holds for `n \\ge` ``start``, at each `n` where the ``assumed`` conditions do."""

    start: int = 0
    assumed: tuple[Condition, ...] = ()

    def __and__(self, other: Proviso) -> Proviso:
        assumed = dict.fromkeys((*self.assumed, *other.assumed))
        return Proviso(max(self.start, other.start), tuple(assumed))

    def within(self, *ranges: Range) -> Proviso:
        return Proviso(self.start, tuple(c.within(*ranges) for c in self.assumed))


def nonzero(z: Operand) -> Condition:
    return Condition(Kind.NONZERO, as_term(z))


def nonnegative(z: Operand) -> Condition:
    return Condition(Kind.NONNEGATIVE, as_term(z))


def integer(z: Term) -> Condition:
    return Condition(Kind.INTEGER, z)


def noninteger(z: Term) -> Condition:
    return Condition(Kind.NONINTEGER, z)


def natural(z: Operand) -> Condition:
    return Condition(Kind.NATURAL, as_term(z))


def regular(z: Term) -> Condition:
    return Condition(Kind.REGULAR, z)


def stated(text: str) -> Condition:
    return Condition(Kind.STATED, Constant(text))


def holds_of(kind: Kind, value: Rational | None) -> bool:
    """Decide a condition on a rational number; ``None`` stands for a generic one."""
    if value is None:
        return kind in (Kind.NONZERO, Kind.NONINTEGER, Kind.REGULAR)
    is_integer = value.q == 1
    return {
        Kind.NONZERO: value != 0,
        Kind.NONNEGATIVE: value >= 0,
        Kind.INSIDE: abs(value) < 1,
        Kind.RIGHT: value > 0,
        Kind.REAL: True,
        Kind.INTEGER: is_integer,
        Kind.NONINTEGER: not is_integer,
        Kind.NATURAL: is_integer and value >= 0,
        Kind.REGULAR: not is_integer or value >= 0,
    }.get(kind, False)


def as_rational(f: Element) -> Rational | None:
    return None if (value := f.as_rational()) is None else Rational(*value)


def holds_from(kind: Kind, z: Element) -> int | None:
    """Return a natural number from which on a condition holds of a polynomial in the first generator."""
    if z.degree(1) > 1:
        return None
    a, b = (as_rational(z.coefficient(1, i)) for i in (1, 0))
    if a is None or (a.q != 1 and kind is not Kind.NONNEGATIVE):
        return None
    start = max(int((-b / a).floor()) + 1, 0) if a and b is not None else 0
    return start if holds_of(kind, None if b is None else a * start + b) else None
