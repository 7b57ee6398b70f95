r"""
What a proof is, and how it is checked against a statement. Nothing in a proof is trusted.

A claim `D(n) = 0` is proved by induction, on each residue class of `n` by itself. The proof gives the
`w_i`, and expansion shows that `\sum w_i(n) D(n + i) = 0` with a last `w_i` that does not vanish, from
some `n` on. Exact evaluation shows that `D` is 0 up to there, and at as many more places as the order.

A statement on nested sums can instead come with the certificates that :mod:`~sage_pisigma.nested` needs
to write `D` as a vector over words. That vector must be 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar, cast

from ..arithmetic import linear
from ..arithmetic.fraction import rational
from ..nested.kernels import Reduction, from_reductions
from ..nested.reading import with_vectors
from ..terms.algebra import integer_slope
from ..terms.balls import approximation, is_surely_nonzero, sample, satisfies
from ..terms.conditions import Condition, Kind, Proviso, Range, integer, natural
from ..terms.inequalities import is_linear
from ..terms.parameters import essential, integer_parameters, of_answer, of_problem
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.residues import on_class
from ..terms.term import Iteration, Number, Rational, Symbol, Term
from ..terms.values import check_steps
from .expansion import Expansion, RejectedError, expanding
from .laws import Apply, Law, Lemma, rewritten

#: How far past the values of the induction the two sides are compared again, from their definitions.
_FURTHER = 0, 1, 5

Moved = TypeVar("Moved", bound=Term)


@dataclass(frozen=True)
class Rewriting:
    """A definite sum, and the laws that turn it into an equal term."""

    term: Term
    laws: tuple[Law, ...]


@dataclass(frozen=True)
class Induction:
    """The `w_i` for one residue class. A definite sum without a rewriting is an atom."""

    coefficients: tuple[Term, ...]
    rewritings: tuple[Rewriting, ...]


@dataclass(frozen=True)
class Restatement:
    """
    The statement as one in ``variable``, which stands for ``meaning``, that is for `\\pm n + c`.

    It is claimed only where the forms in ``naturals`` are natural numbers.
    """

    variable: str
    meaning: Term
    naturals: tuple[Term, ...] = ()
    laws: tuple[Law, ...] = ()

    def moved(self, term: Moved, n: str) -> Moved:
        step = (Symbol(self.variable) - self.meaning) * (integer_slope(self.meaning, n) or 1)
        return cast(Moved, term.subs({n: Symbol(n) + step}))

    def of(self, difference: Term, n: str) -> tuple[Term, Region, Proviso]:
        """Return the new difference of the sides. It has the values of the old under the proviso."""
        sign, taken = integer_slope(self.meaning, n), difference.free | self.meaning.free
        if (
            sign not in (1, -1)
            or self.variable in taken - {n}
            or any(n in z.free or self.variable in z.free for z in self.naturals)
        ):
            raise RejectedError("the restatement is no change of the variable")
        term = self.moved(difference, n)
        integers = integer_parameters(difference, n).union(*(z.free for z in self.naturals))
        facts = tuple(z for z in self.naturals if is_linear(z, integers))
        if not (found := rewritten(term, self.laws, Region(self.variable, integers, facts))):
            raise RejectedError("a law of the restatement does not apply")
        return found[0], Region(self.variable, pending=integers), found[1]


@dataclass(frozen=True)
class Proof:
    """Each lemma may use those before it. The statement is claimed from ``start`` on."""

    restatement: Restatement
    lemmas: tuple[tuple[Lemma, tuple[Induction, ...]], ...]
    classes: tuple[Induction, ...]
    start: int
    #: In place of ``classes``, the certificates with which the statement is the vector 0.
    reductions: tuple[Reduction, ...] | None = None


class Checker:
    """Checks claims, and remembers the lemmas that it has accepted and what it had to assume."""

    def __init__(self, accepted: Iterable[Lemma] = ()) -> None:
        self.accepted = set(accepted)
        self.assumed: list[Condition] = []

    def use(self, laws: Iterable[Law]) -> None:
        if any(isinstance(law, Apply) and law.lemma not in self.accepted for law in laws):
            raise RejectedError("a lemma is used before it is proved")

    def accept(self, lemma: Lemma, classes: Sequence[Induction]) -> None:
        if lemma.proviso is None:
            raise RejectedError(
                f"the lemma on {show(lemma.sums[0])} does not follow from its claim"
            )
        self.use(lemma.used)
        self.check(*lemma.claim(), classes)
        self.accepted.add(lemma)

    def check(self, term: Term, region: Region, start: int, classes: Sequence[Induction]) -> int:
        """Check that a term is 0 from ``start`` on. Return the last place that was evaluated."""
        return _check_values(term, region, start, self.last_needed(term, region, start, classes))

    def last_needed(
        self, term: Term, region: Region, start: int, classes: Sequence[Induction]
    ) -> int:
        """Return the place up to which a term must be 0, to be 0 from ``start`` on."""
        n, p, ends = region.variable, len(classes), []
        if not classes or not all(induction.coefficients for induction in classes):
            raise RejectedError("an induction is missing")
        for r, induction in enumerate(classes):
            step = partial(self._step, on_class(term, n, p, r), induction)
            proviso, order = expanding(step, region), len(induction.coefficients) - 1
            first = max(proviso.start, -((r - start) // p))
            self.assumed += [c.within(Range(n, Number(first))) for c in proviso.assumed]
            ends.append(p * (first + max(order, 1) - 1) + r)
        return max(ends)

    def _step(self, term: Term, induction: Induction, expansion: Expansion) -> Proviso:
        """Check the step of an induction, and return where it holds."""
        known = {r.term.canonical: r for r in induction.rewritings}

        def rewrite(node: Iteration) -> Term | None:
            if (step := known.get(node.canonical)) is None:
                return None
            self.use(step.laws)
            if (found := rewritten(step.term, step.laws, expansion.region)) is None:
                raise RejectedError(f"a law does not apply to {show(node)}")
            expansion.proviso &= found[1]
            return found[0]

        expansion.rewrite, n = rewrite, expansion.n
        values = [expansion(on_class(term, n, 1, i)) for i in range(len(induction.coefficients))]
        weights = [*map(expansion, induction.coefficients)]
        if linear.combine(weights, values, rational(0)):
            raise RejectedError(f"the recurrence for {show(term)} does not hold")
        expansion.invert(weights[-1])
        return expansion.proviso


def _check_values(term: Term, region: Region, start: int, last: int) -> int:
    def task(expansion: Expansion) -> None:
        for m in range(start, start + check_steps(last + 1 - start, "the induction")):
            if expansion.evaluator.at(term, region.variable, m) != 0:
                raise RejectedError(f"{show(term)} is not 0 at {region.variable} = {m}")

    expanding(task, region)
    return last


def _zero_from(term: Term, n: str, reductions: Sequence[Reduction]) -> int:
    """From where the vector of a term shows that it is 0."""
    certifier = partial(from_reductions, reductions)
    found = with_vectors(term, n, certifier, lambda vector, _: vector)
    if found is None or found.parts:
        raise RejectedError("the certificates do not reduce the statement to 0")
    return found.start


def checked(left: Term, right: Term, n: str, proof: Proof) -> tuple[Condition, ...]:
    """Check a proof that two sides are equal. Return the conditions under which they are."""
    checker, restated, start = Checker(), proof.restatement, proof.start
    for lemma, classes in proof.lemmas:
        checker.accept(lemma, classes)
    checker.use(restated.laws)
    term, region, proviso = restated.of(left - right, n)
    if proviso.assumed:
        raise RejectedError("the restatement is not seen to hold")
    if (first := max(start, proviso.start) if restated.laws else start) > start:
        _check_values(restated.moved(left - right, n), region, start, first - 1)
    if proof.reductions is None:
        last = checker.check(term, region, first, proof.classes)
    else:
        last = max(first, _zero_from(term, region.variable, proof.reductions))
        _check_values(term, region, first, last)
    found = [
        c.subs({restated.variable: restated.meaning}) for c in of_problem(term, region.variable)
    ]
    found += [*checker.assumed, *of_answer(left - right, n, start)]
    found += [*map(natural, restated.naturals), *(integer(Symbol(m)) for m in region.pending)]
    found += [natural(restated.meaning - start)] if restated.meaning != Symbol(n) else []
    conditions = essential(found, n)
    _compare(left - right, n, restated.meaning, conditions, [start, *(last + i for i in _FURTHER)])
    return conditions


def _compare(
    difference: Term, n: str, meaning: Term, conditions: Sequence[Condition], places: list[int]
) -> None:
    """The second line of defence: both sides from their definitions, at some points."""
    whole = [c for c in conditions if c.kind in (Kind.NATURAL, Kind.INTEGER)]
    point = sample(difference.free - {n})
    point |= {
        name: Rational(2 + i)
        for i, name in enumerate(sorted(point))
        if any(name in c.free for c in whole)
    }
    sign = integer_slope(meaning, n) or 1
    for place in places:
        index = approximation(Symbol(n) + (place - meaning) * sign, {**point, n: Rational(0)})
        here = {**point, n: index}
        plain = (c for c in conditions if not c.scope and c.kind is not Kind.INDEPENDENT)
        if all(satisfies(c.kind, approximation(c.term, here)) for c in plain):
            if is_surely_nonzero(approximation(difference, here)):
                raise RejectedError(f"the sides differ at {n} = {index}")
