r"""
The closed-form solutions of a recurrence.

1. Read it into a tower and find the d'Alembertian solutions.
2. If that needs `(-1)^n` in a field, or leaves a factor that may have interlaced solutions
   ([HS1999]_), uncouple it into one recurrence for each residue class of `n`, and solve those.
   The combinations of their solutions that satisfy enough instances of the original equation
   satisfy all of them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import combinations, product

from ..algorithms.terms import RingTerm
from ..algorithms.word_ansatz import basis_in_words
from ..arithmetic import linear, polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..embedding.closed_forms import ClosedForm, combination, merged
from ..embedding.reader import Reader, summable, with_reader
from ..embedding.ring import NeedsClasses, SequenceRing
from ..embedding.writer import without_constant_factor
from ..terms.evaluation import Evaluator
from ..terms.printing import show
from ..terms.term import ZERO
from ..towers import operators
from ..towers.ground import Operator
from . import generic
from .conjugate_factors import Factorization
from .equation import Recurrence
from .unrolling import instance

#: Beyond this stride, the fields of the roots of unity are too large to be of use.
_LONG_STRIDE = 12


@dataclass(frozen=True)
class Space:
    """From ``start`` on, the forms solve the recurrence, whose outer coefficients have no zero."""

    recurrence: Recurrence
    basis: list[ClosedForm]
    particular: ClosedForm | None
    zero: ClosedForm
    start: int
    ring: SequenceRing
    #: The left factor over the tower of ``ring``, if the period is 1.
    left: Operator | None = None
    has_unwritten: bool = False
    #: The coefficients as they were read, the leading one first, and the right side.
    data: list[RingTerm] = field(default_factory=list)
    #: The left factors of the recurrences on the residue classes, for a larger period.
    sections: tuple[Operator, ...] = ()
    #: Whether the coefficients lie outside the tower. Only factors of the first order were then looked for.
    is_generic: bool = False

    def traces(self) -> list[ClosedForm]:
        """Return a basis whose values lie in the given constants."""
        return [trace for form in self.basis for trace in form.traces(self.zero.field)]

    def rank(self) -> int:
        return len(self.traces()) + (self.particular is not None)


@dataclass(frozen=True)
class Solver:
    """The settings for solving one recurrence."""

    evaluator: Evaluator
    is_algebraic: bool = True
    prefer_harmonic: bool = True
    interlacing: bool = True
    #: The first index of the solution that is wanted.
    origin: int = 0

    def _stride(self, recurrence: Recurrence) -> int:
        """A long step that all shifts are multiples of. Its residue classes are solved one by one."""
        step = math.gcd(*(i - recurrence.low for i in recurrence.coefficients))
        return step if self.interlacing and step > _LONG_STRIDE else 1

    def solve(self, recurrence: Recurrence, period: int = 1) -> Space:
        """Return the solutions that are d'Alembertian on the residue classes of a multiple of the period."""
        task = partial(self._from_origin, recurrence=recurrence)
        period = math.lcm(period, self._stride(recurrence))
        return with_reader(self.evaluator, task, self.prefer_harmonic, period)

    def with_interlacing(self, space: Space) -> Space:
        """Return the space of all Liouvillian solutions."""
        order, tried = space.recurrence.order, {space.zero.period}
        if space.rank() > order or space.is_generic:
            return space
        # A period of the right side alone says nothing about the operator.
        plain = space if space.left else self.solve(replace(space.recurrence, rhs=ZERO))
        left, ring = plain.left, plain.ring
        while True:
            # An irreducible factor with Liouvillian solutions interlaces as many sequences as its order.
            lengths = range(
                2, min(order - len(space.traces()), order // self._stride(space.recurrence)) + 1
            )
            lefts, own = ((left,), ring) if left else (space.sections, space.ring)
            possible = (m for m in lengths if any(_may_interlace(own, a, m) for a in lefts))
            periods = (
                space.zero.period * m if left is None else math.lcm(space.zero.period, m)
                for m in possible
            )
            for period in (period for period in periods if period not in tried):
                tried.add(period)
                if (larger := self.solve(space.recurrence, period)).rank() > space.rank():
                    space = larger
                    break
            else:
                return space

    def _from_origin(self, reader: Reader, recurrence: Recurrence) -> Space:
        x, period = reader.ring.x, reader.period
        envs = ({recurrence.n: x * period + r - recurrence.low} for r in range(period))
        first = max(self.origin, recurrence.first_index()) // period
        with reader.sequences.used_from(first, product(recurrence.terms(), envs)):
            return self._solve(reader, recurrence)

    def _solve(self, reader: Reader, recurrence: Recurrence) -> Space:
        name, x, period = recurrence.n, reader.ring.x, reader.period
        residues = [{name: x * period + r} for r in range(period)]
        nonzero = {
            i: a
            for i, a in recurrence.coefficients.items()
            if any(reader.read(a, env) for env in residues)
        }
        recurrence = replace(recurrence, coefficients=nonzero)
        if any(reader.read(a, env).has_members() for a in nonzero.values() for env in residues):
            return self._with_members(reader, recurrence)
        if period > 1:
            return self._by_sections(reader, recurrence, period)
        operator, rhs = _read(reader, recurrence, x)
        return self._in_tower(reader, recurrence, operator, rhs)

    def _with_members(self, reader: Reader, recurrence: Recurrence) -> Space:
        """Residue classes are solved apart, which needs a step that all shifts are multiples of."""
        ring, period = reader.ring, reader.period
        step = math.gcd(*(i - recurrence.low for i in recurrence.coefficients))
        if step % period:
            raise NotImplementedError(
                "a sequence outside the tower stands beside periodic coefficients"
            )
        if step > period and self.interlacing:
            raise NeedsClasses(step // period)
        classes = [generic.solutions(reader, recurrence, r) for r in range(period)]

        def form(terms: Mapping[int, RingTerm | None]) -> ClosedForm:
            return ClosedForm(
                ring.field, tuple(merged([f] if (f := terms.get(r)) else []) for r in range(period))
            )

        basis = [
            form({r: without_constant_factor(f)})
            for r, own in enumerate(classes)
            for f in own.basis
        ]
        special = {r: own.particular for r, own in enumerate(classes)}
        particular = None if any(f is None for f in special.values()) else form(special)
        terms = (f for own in classes for f in (own.rhs, own.particular, *own.basis) if f)
        space = Space(
            recurrence, basis, particular, form({}), period * reader.safe_index(*terms), ring
        )
        return replace(space, data=[ring.one, *(own.rhs for own in classes)], is_generic=True)

    def _in_tower(
        self, reader: Reader, recurrence: Recurrence, operator: Operator, rhs: RingTerm
    ) -> Space:
        ring = reader.ring
        zero = ClosedForm(ring.field, ((),))
        left: Operator
        particular: ClosedForm | None
        if not rhs and (found := basis_in_words(ring.tower, operator)):
            basis = [
                ClosedForm(ring.field, ((without_constant_factor(y.term(ring)),),)) for y in found
            ]
            particular, left, has_unwritten = zero, (ring.tower.one,), False
        else:
            factors = Factorization(reader.numbers, ring, operator, self.is_algebraic)
            basis, particular = factors.basis(), factors.particular(rhs)
            left, has_unwritten = factors.left, factors.has_unwritten
        starts = [ring.zeros.after_zeros(a) for a in (operator[0], operator[-1])]
        starts += [*map(ring.zeros.after_poles, operator), reader.safe_index(rhs)]
        starts += [form.start() for form in (*basis, particular) if form]
        left = operators.primitive(ring.tower, left)[0]
        return Space(
            recurrence,
            basis,
            particular,
            zero,
            max(starts),
            ring,
            left,
            has_unwritten,
            _data(operator, rhs),
        )

    def _by_sections(self, reader: Reader, recurrence: Recurrence, period: int) -> Space:
        order, ring = recurrence.order, reader.ring
        equations = [_read(reader, recurrence, ring.x * period + j) for j in range(period)]
        is_split = all((i - recurrence.low) % period == 0 for i in recurrence.coefficients)
        for j in range(0 if is_split else period * order):
            operator, forcing = equations[j]
            equations.append((tuple(map(ring.tower.sigma, operator)), forcing.sigma()))
        for j, (operator, _) in enumerate(equations):
            if not operator[-1]:
                raise NotImplementedError(
                    f"the leading coefficient {show(recurrence.coefficients[recurrence.low + order])} vanishes "
                    f"for all {recurrence.n} congruent to {(j - recurrence.low) % period} modulo {period}"
                )
            reader.require(ring.zeros.after_zeros(operator[-1]))
        sections = (
            _trimmed(ring, operator[::period], rhs)
            if is_split
            else _uncouple(ring, equations[r:], period)
            for r, (operator, rhs) in enumerate(equations[:period])
        )
        spaces = [self._in_tower(reader, recurrence, *section) for section in sections]
        zero = ClosedForm(ring.field, ((),) * period)

        def on_class(form: ClosedForm, r: int) -> ClosedForm:
            return ClosedForm(
                ring.field, tuple(form.components[0] if i == r else () for i in range(period))
            )

        forms = [on_class(form, r) for r, space in enumerate(spaces) for form in space.traces()]
        parts = [space.particular for space in spaces]
        forms += (
            [ClosedForm(ring.field, tuple(p.components[0] for p in parts if p))]
            if all(parts)
            else []
        )
        # A trimmed section can start up to ``order`` steps late.
        start = period * (
            max(space.start for space in spaces) + (order // period if is_split else order)
        )
        rows = []
        # Where the classes do not meet in the equation, each form solves it.
        for first in range(start, start + (0 if is_split else period * max(order, 1))):
            coefficients, rhs = instance(recurrence, self.evaluator, first)
            rows.append(
                [sum((a * f.value(i) for i, a in coefficients.items()), rational(0)) for f in forms]
            )
            if all(parts):
                rows[-1][-1] -= rhs
        kernel = linear.kernel(rows, len(forms), ring.tower.base.one)
        found = [combination(vector, forms, zero) for vector in kernel]
        particular = found.pop() if all(parts) and kernel and kernel[-1][-1] else None
        data = [term for equation in equations[:period] for term in _data(*equation)]
        return Space(
            recurrence,
            found,
            particular,
            zero,
            start,
            ring,
            None,
            any(s.has_unwritten for s in spaces),
            data,
            tuple(space.left for space in spaces if space.left),
        )


def _data(operator: Operator, rhs: RingTerm) -> list[RingTerm]:
    return [*map(rhs.ring.scalar, reversed(operator)), rhs]


def _read(reader: Reader, recurrence: Recurrence, first: Element) -> tuple[Operator, RingTerm]:
    """The equation whose lowest term has the index ``first``."""
    ring, low = reader.ring, recurrence.low
    env = {recurrence.n: first - low}
    terms = {i - low: reader.read(a, env) for i, a in recurrence.coefficients.items()}
    rhs = reader.read(recurrence.rhs, env)
    products = {key for term in terms.values() for key in term.parts}
    if len(products) == 1 and not next(iter(products))[1]:
        # A product that all coefficients share need not enter the tower.
        scale = RingTerm(ring, dict.fromkeys(products, ring.tower.one)).inverse()
        scalars = {i: (term * scale).as_scalar() for i, term in terms.items()}
        rhs *= scale
    else:
        scalars = {i - low: reader.scalar(a, env) for i, a in recurrence.coefficients.items()}
    operator = tuple(scalars.get(i) or ring.tower.zero for i in range(recurrence.order + 1))
    degree = max(a.degree(1) if a.level() == 1 else 0 for a in operator)
    return operator, summable(rhs, recurrence.rhs, degree) if recurrence.order else rhs


def _uncouple(
    ring: SequenceRing, equations: Sequence[tuple[Operator, RingTerm]], period: int
) -> tuple[Operator, RingTerm]:
    """The least equation for every ``period``-th value, from the equations at successive indices."""
    tower, order = ring.tower, len(equations[0][0]) - 1
    # Each value is a combination of the first ``order`` ones, plus a term.
    forms = [([tower.one * int(i == j) for j in range(order)], ring.zero) for i in range(order)]
    for operator, rhs in equations[: (period - 1) * order + 1]:
        weights, window = [-a / operator[-1] for a in operator[:-1]], forms[len(forms) - order :]
        vector = [
            linear.combine(weights, [v[j] for v, _ in window], tower.zero) for j in range(order)
        ]
        forms.append(
            (
                vector,
                sum((t * w for w, (_, t) in zip(weights, window)), rhs * operator[-1].inverse()),
            )
        )
    samples = forms[::period]
    relation = linear.kernel(list(zip(*(v for v, _ in samples))), len(samples), tower.one)[0]
    return _trimmed(ring, relation, sum((t * c for c, (_, t) in zip(relation, samples)), ring.zero))


def _trimmed(
    ring: SequenceRing, operator: Sequence[Element], rhs: RingTerm
) -> tuple[Operator, RingTerm]:
    operator, steps = operators.trim(ring.tower, operator)
    return operator, rhs.sigma(-steps)


def _may_interlace(ring: SequenceRing, operator: Operator, length: int) -> bool:
    """
    Whether the operator can have a factor equivalent to `E^m - r`.

    Over `C(x)`, an edge of its Newton polygon then has `m` roots that differ by `m`-th roots of unity.
    """
    tower = ring.tower
    if tower.level > 1:
        return True
    points = [(i, a.degree(1)) for i, a in enumerate(operator) if a]
    for slope in {Fraction(y - z, j - i) for (i, y), (j, z) in combinations(points, 2)}:
        top = max(y + i * slope for i, y in points)
        edge = [i for i, y in points if y + i * slope == top]
        common = tower.zero
        for r in range(length) if (slope * length).denominator == 1 and edge[1:] else ():
            terms = (
                operator[i].leading(1) * tower.t ** ((i - edge[0]) // length)
                for i in edge
                if (i - edge[0]) % length == r
            )
            if section := sum(terms, tower.zero):
                common = polynomials.gcd(section, common, 1)
        if common.degree(1) > 0:
            return True
    return False
