r"""
Sequences in closed form, and their expressions.

A *piece* is a term over an extension of the constants. It stands for its trace, the sum of its
conjugates, so that no splitting field is needed. A closed form has pieces for each residue class
of `n`; in the class of `n = \lambda m + r` they are terms in `m`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sage.all import SR, floor

from ..algorithms.terms import Term
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.relative import RelativeField
from . import real_forms, syntax
from .evaluation import Evaluator, UndefinedError
from .numbers import Numbers, total
from .roots import Conjugate, conjugates
from .writer import Writer, ring_of

#: An expression that is valid one index earlier may be longer by this many nodes.
_PRICE_OF_AN_INDEX = 8


def merged(pieces: Iterable[Term]) -> tuple[Term, ...]:
    """Add up the pieces that lie in one ring."""
    by_ring: dict[Any, Term] = {}
    for piece in pieces:
        by_ring[piece.ring] = by_ring[piece.ring] + piece if piece.ring in by_ring else piece
    return tuple(piece for piece in by_ring.values() if piece)


@dataclass(frozen=True)
class ClosedForm:
    """A sequence with values in ``field``."""

    field: RelativeField
    components: tuple[tuple[Term, ...], ...]

    @property
    def period(self) -> int:
        return len(self.components)

    def pieces(self) -> list[Term]:
        return [piece for component in self.components for piece in component]

    def start(self) -> int:
        """Return a natural number from which on the values are defined and obey the algebra."""
        return self.period * max((ring_of(p).safe_index(p) for p in self.pieces()), default=0)

    def value(self, n: int) -> Element:
        m, r = divmod(n, self.period)
        values = (
            ring_of(p).field.trace(ring_of(p).value(p, m), self.field) for p in self.components[r]
        )
        return sum(values, rational(0))

    def times(self, c: Element) -> ClosedForm:
        def scaled(piece: Term) -> Term:
            return piece * ring_of(piece).field.embedding_from(self.field)(c)

        return ClosedForm(self.field, tuple(merged(map(scaled, part)) for part in self.components))

    def traces(self, base: RelativeField) -> list[ClosedForm]:
        """Return sequences with values in ``base`` that span the same space as all conjugates."""
        return [ClosedForm(base, self.times(b).components) for b in self.field.basis_over(base)]


def combination(
    weights: Sequence[Element], forms: Sequence[ClosedForm], zero: ClosedForm
) -> ClosedForm:
    """Return a linear combination of closed forms that have the field and period of ``zero``."""
    scaled = [form.times(c) for c, form in zip(weights, forms) if c]
    parts = (merged(p for form in scaled for p in form.components[r]) for r in range(zero.period))
    return ClosedForm(zero.field, tuple(parts))


class Formula:
    """The expression of a closed form. It has the same values from ``start`` on."""

    def __init__(
        self, numbers: Numbers, form: ClosedForm, n: Any, taken: Collection[str], lowest: int
    ) -> None:
        self.numbers, self.form, self.n, self.taken = numbers, form, n, {*taken, str(n)}
        self._writer, self._lowest = Writer(numbers, self.taken), lowest // form.period
        self._pieces = [[_Written(self, piece) for piece in part] for part in form.components]
        starts = (piece.start for part in self._pieces for piece in part)
        self.start = max(form.start(), form.period * max(starts, default=0))

    def value(self, n: int) -> Element:
        """Evaluate the expression itself. It may raise ``UndefinedError`` below ``start``."""
        m, r = divmod(n, self.form.period)
        # Each residue class must be defined, also where its indicator is 0.
        values = [[piece.value(m) for piece in part] for part in self._pieces]
        traces = (
            p.field.trace(value, self.form.field) for p, value in zip(self._pieces[r], values[r])
        )
        return sum(traces, rational(0))

    def expressions(self) -> list[Any]:
        """Return the expression of each conjugate of the sequence."""
        choices = conjugates(self.numbers, self.form.field, self.numbers.field, {}, self.taken)
        found = [self._expression(chosen) for chosen in choices]
        pieces = self.form.pieces()
        if (
            len(found) > 1
            and self.form.period == 1
            and [ring_of(p).field for p in pieces] == [self.form.field]
        ):
            real = real_forms.real_basis(self._writer, pieces[0], self.n, self.start)
            if (
                real
                and max(map(syntax.size, real))
                <= max(map(syntax.size, found)) + real_forms.ALLOWANCE
            ):
                return real
        return found

    def _expression(self, chosen: Conjugate) -> Any:
        period, n = self.form.period, self.n
        parts = [total([piece.expression(chosen) for piece in part]) for part in self._pieces]
        if period == 1:
            return parts[0]
        parts = [part.subs({n: floor(n / period)}) for part in parts]
        if all(part.is_trivially_equal(parts[0]) for part in parts):
            return parts[0]
        if period == 2:
            even, odd = parts
            plain = (1 + (-1) ** n).mul(even, 1 / SR(2)) + (1 - (-1) ** n).mul(odd, 1 / SR(2))
            return min(plain, (even + odd) / 2 + (-1) ** n * ((even - odd) / 2), key=syntax.size)
        indicators = (floor((n - r) / period) - floor((n - r - 1) / period) for r in range(period))
        return total([indicator * part for indicator, part in zip(indicators, parts)])


class _Written:
    """The best expression of one piece, with symbols for the roots."""

    def __init__(self, formula: Formula, piece: Term) -> None:
        self.formula, self.piece, self.field = formula, piece, ring_of(piece).field
        self._evaluator = Evaluator(formula.numbers, self.field, strict=True)
        variants = formula._writer.variants(piece, formula.n)
        self.expr, self.start = min(variants, key=self._price) if variants[1:] else variants[0]
        self._node = syntax.parse(self.expr)

    def _price(self, variant: tuple[Any, int]) -> int:
        self._node, lowest = syntax.parse(variant[0]), self.formula._lowest
        first = lowest_valid(variant[1], lowest, lambda m: self.value(m) is not None)
        return syntax.size(variant[0]) + _PRICE_OF_AN_INDEX * (first - lowest)

    def value(self, m: int) -> Element:
        return self._evaluator(self._node, {str(self.formula.n): rational(m)})

    def expression(self, chosen: Conjugate) -> Any:
        formula, base = self.formula, self.formula.form.field
        choices = conjugates(formula.numbers, self.field, base, chosen, formula.taken)
        expr = total([self.expr.subs(choice) if choice else self.expr for choice in choices])
        if len(choices) > 1 and base is formula.numbers.field:
            real = real_forms.real_trace(formula._writer, self.piece, formula.n, self.start)
            if real is not None and syntax.size(real) <= syntax.size(expr):
                return real
        return expr


def lowest_valid(start: int, lowest: int, holds: Callable[[int], bool]) -> int:
    """Go down from ``start`` as long as a statement holds, and return the last index at which it did."""
    try:
        while start > lowest and holds(start - 1):
            start -= 1
    except (UndefinedError, ZeroDivisionError):
        pass
    return max(start, lowest)
