"""The driver for definite sums: its strategies, and what they have found for one problem."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import cast

from ..checking.expansion import established
from ..embedding.gamma_atoms import written
from ..embedding.reader import Reader, with_reader
from ..recurrences.equation import Recurrence
from ..recurrences.solve import solve
from ..terms.algebra import linear_forms
from ..terms.calls import Unknown
from ..terms.conditions import Kind, Proviso
from ..terms.evaluation import Evaluator, Outcome, value_of
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.residues import growth, on_class, period
from ..terms.term import ONE, ZERO, Number, Rational, Sum, Symbol, Term
from ..terms.values import UndefinedError
from . import closure, factors, pieces, rewriting, telescoping
from .bernoulli_sums import by_bernoulli_numbers
from .by_words import has_words, in_words
from .outcomes import Context, Derivation, Equal, Obstacle, Relation, Shifts, shifted
from .parts import closed, has_definite
from .reading import checked, defined_from, interlaced_equal, with_numbers_for

#: A step on a sum; ``None`` if the strategy does not apply.
Strategy = Callable[[Sum, Region, Context], Derivation | Obstacle | None]


def by_telescoping(total: Sum, region: Region, context: Context) -> Relation | Obstacle:
    return context.relation(total, region, {region.variable: 1})


STRATEGIES: tuple[Strategy, ...] = (
    pieces.by_pieces,
    by_bernoulli_numbers,
    rewriting.by_exchange,
    rewriting.by_reversing,
    rewriting.by_residues,
    rewriting.by_normalizing,
    factors.by_factors,
    rewriting.by_inner_closed_forms,
    rewriting.by_hooks,
    by_telescoping,
    rewriting.backwards,
    rewriting.by_layers,
)


class Session:
    """The definite sums of one problem."""

    def __init__(self, prefer_harmonic: bool = True) -> None:
        self.prefer_harmonic = prefer_harmonic
        self.known: dict[Hashable, object] = {}
        self.families: dict[tuple[str, bool], list[Sum]] = {}

    def _once(self, key: Hashable, total: Term, find: Callable[[], Outcome]) -> Outcome | Obstacle:
        """Find something for a sum, unless it is known or is being looked for."""
        if (key := (key, total.canonical)) not in self.known:
            self.known[key] = Obstacle(f"the recurrence of {show(total)} needs itself")
            self.known[key] = find()
        return cast(Outcome | Obstacle, self.known[key])

    def reading(self, task: Callable[[Reader], Outcome], region: Region) -> Outcome | Obstacle:
        # The embedding refuses a term by raising. From here on that is a value.
        try:
            return with_numbers_for(region, lambda e: with_reader(e, task, self.prefer_harmonic))
        except (NotImplementedError, UndefinedError) as error:
            return Obstacle(str(error), type(error))

    def derivation(self, total: Sum, region: Region) -> Derivation | Obstacle:
        region = _own(total, region)

        def find() -> Derivation | Obstacle:
            if not isinstance(defined := _defined(total, region), Proviso):
                return defined
            obstacles = []
            for strategy in STRATEGIES:
                if found := strategy(total, region, self):
                    return replace(found, proviso=found.proviso & Proviso(0, defined.assumed))
                obstacles += [] if found is None else [found]
            return obstacles[0]

        return self._once(("step", region, total.index), total, find)

    def relation(self, total: Sum, region: Region, shifts: Shifts) -> Relation | Obstacle:
        region = _own(total, region)
        find = partial(telescoping.relation, total, region, self, shifts)
        return self._once((repr(shifts), region), total, find)

    def recurrence(self, total: Sum, region: Region, least: int = 0) -> Relation | Obstacle:
        """Return a recurrence of at least some order, if possible without definite sums."""

        def find() -> Relation | Obstacle:
            if isinstance(step := self.derivation(total, region), Obstacle):
                return step
            if isinstance(step, Equal) and isinstance(step.term, Sum):
                found = self.recurrence(step.term, region, least)
                return found and _for(total, found, step.proviso, region)
            if isinstance(step, Equal):
                return closure.without_sums(
                    Relation((total,), (ONE,), step.term, step.proviso), region, self, least
                )
            if step.order >= least and not has_definite(step.rhs, region.variable):
                return step
            found = closure.without_sums(step, region, self, least)
            return found if found or step.order < least else step

        return self._once(("recurrence", least, _own(total, region)), total, find)

    def evaluation(self, total: Sum, region: Region) -> Equal | Obstacle:
        region = _own(total, region)

        def find() -> Equal | Obstacle:
            methods = (
                self._by_words,
                self._by_classes,
                self._by_recurrence,
                self._by_parts,
            )
            found = next(filter(None, (method(total, region) for method in methods)), None)
            return found or Obstacle(f"no closed form was found for {show(total)}")

        return self._once(("value", region), total, find)

    def _by_words(self, total: Sum, region: Region) -> Equal | None:
        found = (
            in_words(total, region.variable) if has_words(total) and not region.pending else None
        )
        return found and self._shortest(found, total, region)

    def _by_classes(self, total: Sum, region: Region) -> Equal | None:
        """Evaluate a sum that rounds `n` in its summand, or has a bounded length, on each residue class."""
        n, p = region.variable, period(total, region.variable)
        is_bounded = p > 1 and growth(total.length, n) == 0
        if not is_bounded and (
            period(total.body, n) == 1 or rewriting.is_plain_backwards(total, region)
        ):
            return None
        found = [closed(on_class(total, n, p, r), region, self) for r in range(p)]
        if any(has_definite(part.term, n) for part in found):
            return None
        return self._shortest(interlaced_equal(found, n), total, region)

    def _by_recurrence(self, total: Sum, region: Region) -> Equal | None:
        found = self.recurrence(total, region)
        return self.solved(found, region) if found else None

    def _by_parts(self, total: Sum, region: Region) -> Equal | None:
        """Evaluate the sums that a step leaves, if they have no recurrence together."""
        step = self.derivation(total, region)
        if not isinstance(step, Equal) or self.recurrence(total, region):
            return None
        found = closed(step.term, region, self)
        if has_definite(found.term, region.variable):
            return None
        return self._shortest(replace(found, proviso=found.proviso & step.proviso), total, region)

    def _shortest(self, found: Equal, total: Term, region: Region) -> Equal | None:
        return self.solved(Relation((total,), (ONE,), found.term, found.proviso), region)

    def solved(self, relation: Relation, region: Region) -> Equal | None:
        """Return the closed form that a recurrence and the values of its sum have, if there is one."""
        problem = self.initial_problem(relation, region, Unknown("y", [Symbol(region.variable)]))
        if not problem or not (found := solve(*problem, integers=region.pending).closed):
            return None
        assumed = [
            c
            for c in found.conditions
            if c.kind is Kind.NONZERO and not c.free and len(c.term.free) == 1
        ]
        return Equal(
            found.expression, Proviso(found.valid_from, (*relation.proviso.assumed, *assumed))
        )

    def initial_problem(
        self, relation: Relation, region: Region, unknown: Unknown
    ) -> tuple[Recurrence, dict[Term, Term]] | Obstacle:
        """Return the recurrence of a sum, and enough of its values to determine the others."""
        n, start = region.variable, relation.proviso.start
        if has_definite(relation.rhs, n):
            return Obstacle(f"no closed form was found for the sums in {show(relation.rhs)}")
        # Where the leading coefficient vanishes, the recurrence leaves a value open.
        if isinstance(
            regular_ := defined_from(1 / relation.coefficients[-1], region, self), Obstacle
        ):
            return regular_

        def values(evaluator: Evaluator) -> dict[Term, Term]:
            known: dict[Term, Term] = {}
            for m in range(max(start, regular_.start) + relation.order, -1, -1):
                if (value := evaluator.at(relation.sums[0], n, m)) is None:
                    break
                known[Number(m)] = written(evaluator.numbers, value, evaluator.field)
            return dict(reversed(known.items()))

        coefficients = {i: c for i, c in enumerate(relation.coefficients) if c != ZERO}
        return Recurrence(unknown, coefficients, relation.rhs, start), with_numbers_for(
            region, values
        )


def _own(total: Sum, region: Region) -> Region:
    return Region(region.variable, pending=region.pending & total.free)


def _for(total: Sum, relation: Relation, proviso: Proviso, region: Region) -> Relation:
    """The recurrence of a sum that is equal to that of another under a proviso."""
    if not proviso.start:
        return replace(relation, proviso=relation.proviso & proviso)
    sums = tuple(shifted(total, {region.variable: i}, region) for i in range(relation.order + 1))
    indexed, proviso = relation.indexed or relation.sums[0], relation.proviso & proviso
    return checked(replace(relation, sums=sums, proviso=proviso, indexed=indexed), region)


def _defined(total: Sum, region: Region) -> Proviso | Obstacle:
    """From where a sum is defined, or the pole that keeps it from being so for large `n`."""
    n = region.variable
    found = established(requirements(total), region)
    if found and not found.assumed:
        return found
    # Past the last crossing of two critical lines, the pattern in the range repeats.
    forms = [*linear_forms(total.body, [n, total.index])]
    reach = 2 * int(max((abs(z.get(ONE, Rational(0))).ceil() for z in forms), default=0)) + 2
    for m in range(reach, reach + _TRIED):
        try:
            value_of(total, {n: m})
        except UndefinedError as error:
            return Obstacle(f"{error}, inside the range for {n} = {m}", UndefinedError)
    return found or Obstacle(f"{show(total)} is not seen to be defined for all large {n}")


#: At how many values of `n` a pole is looked for, to name it.
_TRIED = 6
