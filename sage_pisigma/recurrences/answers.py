"""From a space of closed forms to checked terms, with or without initial values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Protocol

from ..arithmetic import linear
from ..arithmetic.element import Element
from ..arithmetic.extension import degree_of
from ..arithmetic.fraction import rational
from ..embedding import assumptions
from ..embedding.closed_forms import ClosedForm, Formula, combination, lowest_valid
from ..embedding.writer import Writer, ring_of
from ..terms.conditions import Condition, Range, stated
from ..terms.functions.root_sum import RootSum
from ..terms.parameters import essential, of_answer, of_factors, of_problem
from ..terms.printing import show
from ..terms.term import ONE, ZERO, Number, Symbol, Term, add, as_power, factors, fresh, multiply
from .equation import Recurrence
from .spaces import Solver, Space
from .unrolling import Affine, instance

#: How many values past the order each formula is checked at.
_EXTRA_CHECKS = 2
#: The largest order for which the conditions spell out the Casoratian.
_LARGEST_CASORATIAN = 8
#: Past this degree of the constants, an answer with roots of the index is checked at its first values only.
_LARGEST_FOR_CHECKS = 4

#: The reasons for a missing solution that do not prove that there is none.
UNWRITTEN = "some characteristic roots depend on parameters, and were not written in radicals"
UNFACTORED = "the operator does not split into factors of the first order, and the right side lies in no tower"
GENERIC = "the operator does not split into factors of the first order, for generic values of the sequences in it"
UNDECIDED = UNWRITTEN, UNFACTORED, GENERIC


@dataclass(frozen=True)
class General:
    """The written solution space."""

    basis: list[Term]
    particular: Term | None
    left_factor: list[Term] | None
    valid_from: int
    conditions: tuple[Condition, ...]
    #: Why the basis is incomplete or the particular solution is missing, if so.
    reason: str
    #: The combination of the basis with free constants, if it has a shorter form than that.
    family: Term | None = None


@dataclass(frozen=True)
class Fitted:
    """The written solution with initial values. ``free`` names the values that stay free."""

    expression: Term
    valid_from: int
    conditions: tuple[Condition, ...]
    free: dict[int, Term]


class Track(Protocol):
    """The values of one solution from ``first`` on. Up to the last ``initial`` index they need not be regular."""

    first: int

    @property
    def initial(self) -> Iterable[int]: ...

    def __getitem__(self, index: int) -> Affine: ...


def constant_names(taken: Iterable[str]) -> Iterator[Symbol]:
    used = set(taken)
    return (Symbol(name) for i in count() if (name := f"C{i}") not in used)


def _mismatch(recurrence: Recurrence, index: int) -> ArithmeticError:
    return ArithmeticError(
        f"a closed form failed its check against the recurrence {show(recurrence.left())} = "
        f"{show(recurrence.rhs)} at the index {index}; "
        "this is a fault of sage_pisigma, please report it"
    )


class Answers:
    """Solves one recurrence, and writes its solutions when they are asked for."""

    def __init__(self, solver: Solver, recurrence: Recurrence, taken: set[str]) -> None:
        self.solver, self.evaluator, self.numbers = (
            solver,
            solver.evaluator,
            solver.evaluator.numbers,
        )
        self.taken = taken | recurrence.names()
        self.plain = solver.solve(recurrence)
        self.recurrence, self.n = self.plain.recurrence, recurrence.n
        self._independent = assumptions.of_atoms(self.numbers, self.plain.data)

    @cached_property
    def full(self) -> Space:
        return self.solver.with_interlacing(self.plain) if self.solver.interlacing else self.plain

    def _formula(self, form: ClosedForm, lowest: int) -> Formula:
        return Formula(self.numbers, form, self.n, self.taken, lowest)

    def _extra_checks(self, space: Space) -> int:
        """Each further value of a root of the index can multiply the degree of the constants."""
        has_roots = any(family.radicand is not None for family in space.ring.families.all)
        is_full = has_roots and degree_of(self.numbers.field.modulus) > _LARGEST_FOR_CHECKS
        return 0 if is_full else _EXTRA_CHECKS * space.zero.period

    def reason(self) -> str:
        space, kind = self.full, "Liouvillian" if self.solver.interlacing else "d'Alembertian"
        kind += "" if self.solver.is_algebraic else " without algebraic numbers"
        found, order = len(space.traces()), self.recurrence.order
        if space.has_unwritten:
            return UNWRITTEN
        if found < order and space.is_generic:
            return GENERIC
        if found < order and any(term.has_members() for term in space.data):
            return UNFACTORED
        if space.particular is None:
            return f"the inhomogeneous equation has no solution that is {kind}"
        return f"of {order} independent solutions, only {found} are {kind}" if found < order else ""

    def _conditions(
        self, space: Space, formulas: list[Formula], answers: list[Term], start: int
    ) -> Iterator[Condition]:
        n, recurrence = self.n, self.recurrence
        rings = [space.ring, *(ring_of(p) for f in formulas for p in f.form.pieces())]
        yield from (
            *self._independent,
            *assumptions.of_zeros(self.numbers, dict.fromkeys(rings), n),
        )
        yield from (c for term in answers for c in of_answer(term, n, start))
        if self.numbers.atoms and space.zero.period == 1:
            leading = Writer(self.numbers, self.taken).term(space.data[0], Symbol(n))
            yield from of_factors(leading, Range(n, Number(start)))
        # A value depends on all steps before it.
        index = fresh("j", self.taken)
        steps = [Range(index, Number(start), Symbol(n))] if recurrence.order else []
        for term in recurrence.terms() if self.numbers.atoms else ():
            yield from of_problem(term, n, *steps)

    # Without initial values

    @cached_property
    def general(self) -> General:
        space, recurrence = self.full, self.recurrence
        forms = self._basis_forms()
        particular = self.plain.particular or space.particular
        basis = [self._formula(form, 0) for form in forms]
        formulas = basis + ([self._formula(particular, 0)] if particular else [])
        start = max(
            [space.start, self.plain.start, recurrence.first_index(), *(f.start for f in formulas)]
        )

        def holds(first: int) -> bool:
            coefficients, rhs = instance(recurrence, self.evaluator, first)
            for formula in formulas:
                lift = formula.form.field.embedding_from(self.numbers.field)
                left = sum(
                    (lift(a) * values(formula, i) for i, a in coefficients.items()), rational(0)
                )
                if left != (0 if formula in basis else rhs):
                    return False
            return bool(coefficients[first + recurrence.order])

        known: dict[tuple[Formula, int], Element] = {}

        def values(formula: Formula, i: int) -> Element:
            if (formula, i) not in known:
                known[formula, i] = formula.value(i)
            return known[formula, i]

        for first in range(start, start + self._extra_checks(space) + 1):
            if not holds(first):
                raise _mismatch(recurrence, first)
        valid_from = lowest_valid(start, recurrence.first_index(), holds)
        written = [expr for formula in basis for expr in formula.expressions()]
        special = formulas[-1].expressions()[0] if particular else None
        found = self._conditions(space, formulas, [*written, special or ZERO], valid_from)
        conditions = essential([*found, *self._independence(start)], self.n)
        left = self._left_factor(len(written))
        names = constant_names(recurrence.names())
        family = add(*(formula.family(names) for formula in basis))
        short = family if family.holds(RootSum) else None
        return General(written, special, left, valid_from, conditions, self.reason(), short)

    def _basis_forms(self) -> list[ClosedForm]:
        """The d'Alembertian solutions, and the interlaced ones that are independent of them."""
        if self.full is self.plain:
            return self.plain.basis
        known, extra = self.plain.traces(), self.full.basis
        start = max(self.plain.start, self.full.start)
        rows = [
            [f.value(n) for f in (*known, *extra)]
            for n in range(start, start + self.recurrence.order)
        ]
        return self.plain.basis + [
            extra[j - len(known)] for j in linear.echelon(rows)[0] if j >= len(known)
        ]

    def _independence(self, start: int) -> list[Condition]:
        """The conditions under which the Casoratian of the basis does not vanish."""
        forms = self.full.traces()
        if not self.numbers.atoms or len(forms) < 2:
            return []
        if not len(forms) == self.recurrence.order <= _LARGEST_CASORATIAN:
            has_parameters = bool(self.recurrence.names() - {self.n})
            return [stated("the Casoratian of the basis does not vanish")] if has_parameters else []
        determinant: Element = rational(1)
        for pivot in linear.echelon(
            [[f.value(start + i) for f in forms] for i in range(len(forms))]
        )[1]:
            determinant *= pivot
        above = (
            f
            for f in factors(self.evaluator.write(determinant))
            if (as_power(f)[1].rational or 0) >= 0
        )
        return [*of_factors(multiply(*above))]

    def _left_factor(self, dimension: int) -> list[Term] | None:
        if dimension == self.recurrence.order:
            return [ONE]
        writer, space = Writer(self.numbers, self.taken), self.plain
        return (
            None
            if space.left is None
            else [writer.element(space.ring, a, Symbol(self.n)) for a in space.left]
        )

    # With initial values

    def fitted(self, unrolling: Track) -> Fitted | None:
        """Return the solution with these values, or ``None`` if it has no closed form."""
        return self._fit(self.plain, unrolling) or (
            None if self.full is self.plain else self._fit(self.full, unrolling)
        )

    def _fit(self, space: Space, unrolling: Track) -> Fitted | None:
        order, zero = self.recurrence.order, rational(0)
        start = max(
            space.start,
            max(unrolling.initial) - order + 1,
            unrolling.first,
            self.recurrence.first_index(),
        )
        window = range(start, start + order)
        unrolling[start + order]
        if space.particular is None:
            return None
        free = sorted({key for i in window for key in unrolling[i] if key is not None})
        forms = space.traces()
        rows = [
            [*(f.value(i) for f in forms), unrolling[i].get(None, zero) - space.particular.value(i)]
            + [unrolling[i].get(key, zero) for key in free]
            for i in window
        ]
        form = linear.echelon(rows)[0]
        if any(column >= len(forms) for column in form):
            return None
        formulas = {}
        for column, key in enumerate([None, *free], len(forms)):
            weights = [form[j][column] if j in form else zero for j in range(len(forms))]
            closed = combination(
                [*weights, rational(int(key is None))], [*forms, space.particular], space.zero
            )
            formulas[key] = self._formula(closed, unrolling.first)

        def holds(n: int) -> bool:
            truth = unrolling[n]
            return truth.keys() <= formulas.keys() and all(
                f.value(n) == truth.get(key, 0) for key, f in formulas.items()
            )

        start = max(start, *(f.start for f in formulas.values()))
        for n in range(start, start + order + self._extra_checks(space)):
            if not holds(n):
                raise _mismatch(self.recurrence, n)
        valid_from = lowest_valid(start, unrolling.first, holds)
        early = {
            key for n in range(unrolling.first, start) for key in unrolling[n] if key is not None
        }
        names: dict[int, Term] = dict(
            zip([*free, *sorted(early - set(free))], constant_names(self.taken))
        )
        parts = [
            f.expressions()[0] * (1 if key is None else names[key]) for key, f in formulas.items()
        ]
        found = self._conditions(space, list(formulas.values()), parts, valid_from)
        return Fitted(add(*parts), valid_from, essential(found, self.n), names)
