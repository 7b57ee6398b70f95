r"""
Sequences in closed form, and their terms.

A *piece* is a ring element over an extension of the constants. It stands for its trace, the sum of its
conjugates, so that no splitting field is needed. A closed form has pieces for each residue class
of `n`; in the class of `n = \lambda m + r` they are elements in `m`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..algorithms.terms import RingTerm
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, rational
from ..arithmetic.relative import RelativeField
from ..terms.algebra import expanded, slope
from ..terms.algebraic import Root
from ..terms.balls import approximation, is_complex, sample
from ..terms.calls import Call
from ..terms.conditions import as_rational
from ..terms.evaluation import Evaluator, value_of, with_numbers
from ..terms.functions.floor import Floor
from ..terms.functions.root_sum import RootSum
from ..terms.numbers import Numbers
from ..terms.term import (
    HALF,
    ONE,
    ZERO,
    Iteration,
    Pow,
    Rational,
    Symbol,
    Term,
    add,
    fresh,
    multiply,
)
from ..terms.values import UndefinedError
from . import real_forms
from .exact_values import scattered
from .roots import Conjugate, conjugates, has_long_radicals, has_parameters
from .writer import Writer, ring_of

#: An expression that is valid one index earlier may be longer by this many nodes.
_PRICE_OF_AN_INDEX = 8
#: Up to this many nodes, radicals are easier to read than a sum over roots.
_LONGEST_RADICALS = 30


def merged(pieces: Iterable[RingTerm]) -> tuple[RingTerm, ...]:
    """Add up the pieces that lie in one ring."""
    by_ring: dict[Hashable, RingTerm] = {}
    for piece in pieces:
        by_ring[piece.ring] = by_ring[piece.ring] + piece if piece.ring in by_ring else piece
    return tuple(piece for piece in by_ring.values() if piece)


@dataclass(frozen=True)
class ClosedForm:
    """A sequence with values in ``field``."""

    field: RelativeField
    components: tuple[tuple[RingTerm, ...], ...]

    @property
    def period(self) -> int:
        return len(self.components)

    def pieces(self) -> list[RingTerm]:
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
        def scaled(piece: RingTerm) -> RingTerm:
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
        self, numbers: Numbers, form: ClosedForm, n: str, taken: Collection[str], lowest: int
    ) -> None:
        self.numbers, self.form, self.n, self.taken = numbers, form, Symbol(n), {*taken, n}
        self._writer, self._lowest = Writer(numbers, self.taken), lowest // form.period
        self._pieces = [[_Written(self, piece) for piece in part] for part in form.components]
        self._values: dict[int, dict[_Written, Element]] = {}
        starts = (piece.start for part in self._pieces for piece in part)
        self.start = max(form.start(), form.period * max(starts, default=0))

    def value(self, n: int) -> Element:
        """Evaluate the expression itself. It may raise ``UndefinedError`` below ``start``."""
        m, r = divmod(n, self.form.period)
        # Each residue class must be defined, also where its indicator is 0.
        if m not in self._values:
            self._values[m] = {p: p.value(m) for part in self._pieces for p in part}
        traces = (p.field.trace(self._values[m][p], self.form.field) for p in self._pieces[r])
        return sum(traces, rational(0))

    def expressions(self) -> list[Term]:
        """Return the expression of each conjugate of the sequence."""
        return self._expressions

    @cached_property
    def _expressions(self) -> list[Term]:
        field = self.form.field
        if field is not self.numbers.field and has_long_radicals(field):
            traces = (self._over_roots([ZERO] * i + [ONE]) for i in range(field.degree))
            if sums := [*filter(None, traces)]:
                return sums
        choices = conjugates(self.numbers, field, self.numbers.field, {})
        found = [self._expression(chosen) for chosen in choices]
        pieces = self.form.pieces()
        if (
            len(found) > 1
            and self.form.period == 1
            and [ring_of(p).field for p in pieces] == [self.form.field]
        ):
            return real_forms.real_basis(self._writer, pieces[0], self.n, self.start) or found
        return found

    def family(self, constants: Iterator[Symbol]) -> Term:
        """Return the general combination of the conjugates of the sequence."""
        found = self.expressions()
        weights = [next(constants) for _ in found]
        is_long = any(term.holds(Root, RootSum) or is_complex(term) for term in found)
        once = self._over_roots(weights) if is_long else None
        return once or add(*(c * term for c, term in zip(weights, found)))

    def _over_roots(self, weights: Sequence[Term]) -> Term | None:
        pieces = [piece for part in self._pieces for piece in part]
        is_single = self.form.period == 1 and [p.field for p in pieces] == [self.form.field]
        return pieces[0].over_roots(weights) if is_single else None

    def _expression(self, chosen: Conjugate) -> Term:
        period, n = self.form.period, self.n
        parts = [add(*(piece.expression(chosen) for piece in part)) for part in self._pieces]
        if period == 1:
            return parts[0]
        if not any(part.holds(Call, Iteration) or _has_powers(part) for part in parts):
            # A rational function of the index needs no floor.
            own = [
                value_of(f.subs({n.data: (n - r) / period})) if f.args or f.free else f
                for r, f in enumerate(parts)
            ]
            if len(set(own)) == 1 or period == 2 and value_of(add(*own)) == ZERO:
                return own[0] * (1 if own[0] == own[1] else (-1) ** n)
        index = {n.data: Floor(n / period)}
        parts = [part.subs(index) for part in parts]
        if len(set(parts)) == 1:
            return parts[0]
        if period == 2:
            even, odd = parts
            plain = multiply(1 + (-1) ** n, even, HALF) + multiply(1 - (-1) ** n, odd, HALF)
            return min(
                plain, (even + odd) / 2 + (-1) ** n * ((even - odd) / 2), key=lambda term: term.size
            )
        return interlaced(parts, n)


def _has_powers(term: Term) -> bool:
    return any(isinstance(part, Pow) and part.args[1].integer is None for part in term.walk())


def interlaced(parts: Sequence[Term], n: Term) -> Term:
    """Return the term that is each of the parts on one residue class of `n`."""
    p, used = len(parts), ((r, f) for r, f in enumerate(parts) if f != ZERO)
    return add(*((Floor((n - r) / p) - Floor((n - r - 1) / p)) * f for r, f in used))


class _Written:
    """The best expression of one piece, with symbols for the roots."""

    def __init__(self, formula: Formula, piece: RingTerm) -> None:
        self.formula, self.piece, self.field = formula, piece, ring_of(piece).field
        self._evaluator = Evaluator(formula.numbers, self.field, strict=True)
        variants = formula._writer.variants(piece, formula.n)
        self.expr, self.start = min(variants, key=self._price) if variants[1:] else variants[0]

    def _price(self, variant: tuple[Term, int]) -> int:
        (term, start), n, lowest = variant, self.formula.n.data, self.formula._lowest
        has_roots = bool(scattered(term, [n]))

        def is_defined(m: int) -> bool:
            # The exact roots at many indices would lie in too large a field.
            if has_roots:
                return approximation(term, {**sample(term.free), n: Rational(m)}) is not None
            return self._evaluator.at(term, n, m) is not None

        return term.size + _PRICE_OF_AN_INDEX * (lowest_valid(start, lowest, is_defined) - lowest)

    def value(self, m: int) -> Element:
        return self._evaluator(self.expr, {self.formula.n.data: rational(m)})

    def expression(self, chosen: Conjugate) -> Term:
        formula, base = self.formula, self.formula.form.field
        is_trace = self.field is not base and base is formula.numbers.field
        if is_trace and (
            real := real_forms.real_trace(formula._writer, self.piece, formula.n, self.start)
        ):
            return real
        once = self.over_roots([ONE]) if is_trace else None
        if once and (self.field.degree > 2 or self._has_complex_roots()):
            return once
        choices = conjugates(formula.numbers, self.field, base, chosen)
        found = add(*map(self.expr.subs, choices))
        # A square root of parameters stays in sight, for the conditions speak of its radicand.
        if not once or has_parameters(self.field):
            return found
        return once if found.size > 2 * once.size + _LONGEST_RADICALS else found

    def _has_complex_roots(self) -> bool:
        c, b = (as_rational(self.field.polynomial.coefficient(1, i)) for i in (0, 1))
        return b is not None and c is not None and b * b < 4 * c

    def over_roots(self, weights: Sequence[Term]) -> Term | None:
        """Return the sum of the conjugates, each times a polynomial in its root, as one ``root_sum``."""
        numbers, p = self.formula.numbers, self.field.polynomial
        if (
            self.field.below is not numbers.field
            or not isinstance(p, Fraction)
            or p.ring.is_algebraic(p.num)
        ):
            return None
        indices = {t.index for t in self.expr.walk() if isinstance(t, Iteration)}
        x = Symbol(fresh("x", {*self.formula.taken, *self.expr.free, *indices}))
        whole, body = numbers.write(p, numbers.field, [x]), self.expr
        root = str(numbers.roots[self.field].data)
        # The base of a power is a better variable than the square root in it.
        bases = (t.args[0] for t in body.walk() if isinstance(t, Pow) and t.args[1].free)
        base = next((b for b in bases if self.field.degree == 2 and slope(b, root)), Symbol(root))
        old = (x - base.subs({root: 0})) / (slope(base, root) or 1)
        whole = _primitive(whole.subs({x.data: old}), x)
        scale = add(*(c * x**i for i, c in enumerate(weights)))
        return RootSum(x.data, [scale * body.subs({root: old}), whole])


def _primitive(p: Term, x: Symbol) -> Term:
    """The multiple of a polynomial that has no denominator and no content."""

    def task(evaluator: Evaluator) -> Term:
        f = evaluator(p, {x.data: rational(1).generator(1)}).monic(1)
        f *= f.normalizer(f.coefficients(1), 0)
        return expanded(evaluator.numbers.write(f, evaluator.field, [x]))

    return with_numbers(task)


def lowest_valid(start: int, lowest: int, holds: Callable[[int], bool]) -> int:
    """Go down from ``start`` as long as a statement holds, and return the last index at which it did."""
    try:
        while start > lowest and holds(start - 1):
            start -= 1
    except (UndefinedError, ZeroDivisionError, NotImplementedError):
        # A value that is past a limit ends the descent as an undefined one does.
        pass
    return max(start, lowest)
