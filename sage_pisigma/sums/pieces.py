r"""
Cutting a sum into pieces on which its summand has one formula.

The formula depends on the sign of a linear form in ``abs``, ``min`` and ``max``, in the length of an
inner sum, and in the top of a binomial coefficient whose bottom moves with an outer variable: that
is continuous only where the top is not negative. The range is cut at the zero of the form. If that
lies in the range only for some values of the outer indices, their ranges are cut first.
Terms whose inner sums run in different directions, or are free of the index, are summed apart. So are
terms with different powers `\zeta^n` of roots of unity.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.all import SR, ZZ, binomial, ceil, floor, lcm, prod
from sage.functions.other import symbolic_sum
from sage.symbolic.operators import add_vararg, mul_vararg

from ..sequences import syntax
from ..sequences.functions import q_binomial
from ..sequences.numbers import total as add_up
from . import characters
from .definite_sum import DefiniteSum, Relation
from .limits import Limit, unrounded
from .parts import has_moving_sum

#: The functions that have one formula for each sign of a form.
PIECEWISE = ("abs", "min", "max")


def cut(total: DefiniteSum, period: int = 1) -> Relation | None:
    """
    Return the relation that equates a sum with its pieces, or ``None`` if there is nothing to cut.

    With a period, the pieces are the residue classes of the index.
    """
    resolver = _Resolver(total.n)
    if period > 1:
        pieces = add_up([_residue_class(total, period, r) for r in range(period)])
    elif characters.is_mixed(summand := syntax.symbolic(total.summand), total.n):
        pairs = characters.separated(summand, total.n)
        pieces = add_up([c * symbolic_sum(f, total.index, total.low, total.high) for c, f in pairs])
    else:
        try:
            pieces = resolver.resolved(total.expression, ())
        except _UnknownSignError:
            return None
        if (pieces - total.expression).is_trivial_zero():
            return None
    shifts = [{str(total.n): 0}]
    return Relation(
        total, [*shifts], [SR(1)], None, 0, rhs=pieces, start=resolver.start, period=period
    )


def has_constant_sum(total: DefiniteSum) -> bool:
    """Return whether a term of the summand has a factor with a sum in `n` that is free of the index."""
    if not any(part.kind == "sum" and not part.label for part in total.summand.walk()):
        return False
    pairs = _separated(syntax.symbolic(total.summand), total.index, total.n)
    return any(outside.has(total.n) for outside, _ in pairs)


def _residue_class(total: DefiniteSum, period: int, residue: int) -> Any:
    k, n = total.index, total.n
    summand = syntax.symbolic(total.shifted(total.summand, {}, period * k + residue))
    low, high = ceil((total.low - residue) / period), floor((total.high - residue) / period)
    return symbolic_sum(unrounded(summand, k), k, unrounded(low, n), unrounded(high, n))


def _separated(summand: Any, k: Any, n: Any) -> list[tuple[Any, Any]]:
    """
    Split a summand into pairs of a factor without `k` and a summand.

    Sums that are free of `k` go into the factor. Inner sums whose lengths depend on `n` are kept
    apart from others.
    """
    groups: dict[tuple[str, bool], tuple[Any, list[Any]]] = {}
    for term in _terms(summand):
        factors = term.operands() if term.operator() is mul_vararg else [term]
        outside = SR(prod(f for f in factors if _has_sum(f) and not f.has(k)))
        inside = term / outside
        key = str(outside), has_moving_sum(inside, n)
        groups.setdefault(key, (outside, []))[1].append(inside)
    found = [(outside, add_up(terms)) for outside, terms in groups.values()]
    is_mixed = sum(_has_sum(inside) for _, inside in found) > 1
    return found if is_mixed or any(_has_sum(f) for f, _ in found) else [(SR(1), summand)]


def _has_sum(expr: Any) -> bool:
    return any(syntax.name_of(e) == "sum" for e in syntax.subexpressions(expr))


def _terms(expr: Any) -> list[Any]:
    """The terms of an expression, expanded only where a single factor holds sums."""
    operands = expr.operands()
    if expr.operator() is add_vararg:
        return [term for operand in operands for term in _terms(operand)]
    if expr.operator() is mul_vararg and len(held := [*filter(_has_sum, operands)]) == 1:
        return [expr / held[0] * term for term in _terms(held[0])]
    return [expr]


class _UnknownSignError(Exception):
    """A form with integer coefficients takes both signs."""

    def __init__(self, form: Any) -> None:
        super().__init__(form)
        self.form = form


@dataclass(frozen=True)
class _Range:
    index: Any
    low: Any
    high: Any


#: The ranges of the indices around an expression, from the outside in.
Ranges = tuple[_Range, ...]


class _Resolver:
    """Rewrites expressions. The new ones have the same values for `n \\ge` ``start``."""

    def __init__(self, n: Any) -> None:
        self.n, self.start = n, 0

    def _linear(self, z: Any, ranges: Ranges) -> tuple[list[Any], Limit] | None:
        """The rational coefficients of the indices in a form, and the rest."""
        z = z.expand()
        slopes = [syntax.as_rational(z.coefficient(r.index, 1)) for r in ranges]
        if None in slopes:
            return None
        rest = Limit.of(
            (z - add_up([a * r.index for a, r in zip(slopes, ranges)])).expand(), self.n
        )
        return None if rest is None else (slopes, rest)

    def _holds(self, z: Any, ranges: Ranges) -> bool:
        """Whether a form is evidently not negative for large `n`."""
        if (found := self._linear(z, ranges)) is None:
            return False
        if ranges:
            last = ranges[-1]
            return self._holds(
                z.subs({last.index: last.low if found[0][-1] > 0 else last.high}), ranges[:-1]
            )
        if (start := found[1].nonnegative_from()) is not None:
            self.start = max(self.start, start)
        return start is not None

    def _is_nonnegative(self, z: Any, ranges: Ranges, zero_fits_both: bool = True) -> bool | None:
        """Whether a form is nonnegative or negative throughout; ``None`` if it is not linear."""
        if (found := self._linear(z, ranges)) is None:
            return None
        slopes, rest = found
        z = (z * lcm([c.denominator() for c in (*slopes, rest.slope, *rest.offsets)])).expand()
        if self._holds(z, ranges):
            return True
        if self._holds(-z if zero_fits_both else -z - 1, ranges):
            return False
        raise _UnknownSignError(z)

    def resolved(self, expr: Any, ranges: Ranges) -> Any:
        name, operands = syntax.name_of(expr), expr.operands()
        if not operands or name == "complex_root_of":
            return expr
        if name in ("sum", "product"):
            low, high = (self.resolved(limit, ranges).expand() for limit in operands[2:])
            return self._iterated(expr, _Range(operands[1], low, high), ranges)
        operands = [self.resolved(operand, ranges) for operand in operands]
        if name == "abs" and (sign := self._is_nonnegative(operands[0], ranges)) is not None:
            return operands[0] if sign else -operands[0]
        while name in ("min", "max") and operands[1:]:
            if (sign := self._is_nonnegative(operands[0] - operands[1], ranges)) is None:
                break
            del operands[int(sign == (name == "max"))]
            if not operands[1:]:
                return operands[0]
        if name in ("binomial", "q_binomial") and self._has_negative_top(
            operands[0], operands[1], ranges
        ):
            return self._negated(*operands, ranges=ranges)
        return expr.operator()(*operands)

    def _has_negative_top(self, top: Any, bottom: Any, ranges: Ranges) -> bool:
        if not any(bottom.has(v) for v in (self.n, *(r.index for r in ranges[:-1]))):
            return False
        for z in top, bottom:
            found = self._linear(z, ranges)
            if not (found and found[1].is_integral() and all(a.is_integer() for a in found[0])):
                return False
        return self._is_nonnegative(top, ranges, zero_fits_both=False) is False

    def _negated(self, top: Any, bottom: Any, *base: Any, ranges: Ranges) -> Any:
        if not self._is_nonnegative(bottom, ranges, zero_fits_both=False):
            return SR(0)
        if not base:
            return (-1) ** bottom * binomial(bottom - top - 1, bottom)
        power = base[0] ** (top * bottom - bottom * (bottom - 1) / 2).expand()
        return (-1) ** bottom * power * q_binomial(bottom - top - 1, bottom, base[0])

    def _iterated(self, expr: Any, own: _Range, ranges: Ranges) -> Any:
        """A sum or product over a range."""
        is_sum, k = syntax.name_of(expr) == "sum", own.index
        if any(k.is_trivially_equal(v) for v in (self.n, *(r.index for r in ranges))):
            return expr
        if self._is_nonnegative(own.high - own.low + 1, ranges) is False:
            return SR(0 if is_sum else 1)
        try:
            term = self.resolved(expr.operands()[0], (*ranges, own))
        except _UnknownSignError as unknown:
            if not unknown.form.has(k):
                raise
            middle = self._last_before_zero(unknown.form, k)
            sides = middle - own.low + 1, own.high - middle
            if not all(self._is_nonnegative(side, ranges) for side in sides) or any(
                side.expand().is_trivial_zero() for side in sides
            ):
                raise
            first, second = (
                self._iterated(expr, _Range(k, low, high), ranges)
                for low, high in ((own.low, middle), (middle + 1, own.high))
            )
            return first + second if is_sum else first * second
        if is_sum and term.is_trivial_zero():
            return term
        pairs = _separated(term, k, self.n) if is_sum and not ranges else [(1, term)]
        return add_up([c * expr.operator()(part, k, own.low, own.high) for c, part in pairs])

    def _last_before_zero(self, z: Any, k: Any) -> Any:
        """The last `k` before a form becomes negative, or stops being so."""
        slope = ZZ(z.coefficient(k, 1))
        root = (k - z / slope).expand()
        if slope not in (1, -1):
            root = unrounded(ceil(root) if slope > 0 else floor(root), self.n)
        return root - 1 if slope > 0 else root
