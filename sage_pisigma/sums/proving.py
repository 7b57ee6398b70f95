r"""
Finding proofs for the checker, and counterexamples.

The shifts `D(n), D(n + 1), \dots` of the difference of the sides lie in a space of finite dimension,
once each definite sum has its relations. The first relation among them is the step of an induction. If
the values that start it are not 0, one of them is the counterexample.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from ..arithmetic import linear
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial, rational
from ..checking.expansion import Expansion, expanding
from ..checking.laws import Apply, Distribute, Law, Lemma, Reindex, rewritten
from ..checking.proofs import Checker, Induction, Proof, Restatement, Rewriting, checked
from ..recurrences.solve import prefers_harmonic
from ..terms.algebra import expanded, indefinite, linear_forms
from ..terms.algebraic import exact
from ..terms.balls import approximation, is_surely_nonzero, sample
from ..terms.calls import Call, Iterated
from ..terms.conditions import Condition
from ..terms.evaluation import value_of, with_numbers
from ..terms.parameters import essential, integer_parameters, of_answer, of_independence
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.residues import checked_period, on_class, period
from ..terms.term import (
    ONE,
    ZERO,
    Iteration,
    Pow,
    Product,
    Rational,
    Sum,
    Symbol,
    Term,
    as_power,
    factors,
    multiply,
    summands,
)
from ..terms.values import UndefinedError, check_steps
from .alignment import aligned
from .by_words import is_for_words, zero_by_words
from .generic_sums import gathered
from .normal_forms import lowered
from .outcomes import Obstacle
from .parts import generic_members
from .pieces import resolved
from .rewriting import closing
from .session import Session
from .shifts import Basis
from .telescoping import MAX_FREE_ORDER

#: How many indices are tried for a counterexample before any recurrence is computed.
QUICK_TRIALS = 5
#: The largest order of an induction.
MAX_INDUCTION = 60

#: The integers at which a refutation for generic parameters is confirmed.
_SAMPLES = (2, 3)


@dataclass(frozen=True)
class Refutation:
    index: int


def decide(
    left: Term, right: Term, n: str, start: int
) -> tuple[Proof | Refutation | Obstacle, tuple[Condition, ...]]:
    """Return a proof that the checker has accepted, or why there is none, and the conditions."""
    found = _search(left - right, n, start)
    if isinstance(found, Proof):
        try:
            return found, checked(left, right, n, found)
        except (NotImplementedError, UndefinedError) as error:
            found = Obstacle(str(error))
    return found, essential(of_answer(left - right, n, start), n)


def _search(difference: Term, n: str, start: int) -> Proof | Refutation | Obstacle:
    found = _for_generic_parameters(difference, n, start, Restatement(n, Symbol(n)))
    if isinstance(found, Refutation):
        if not (names := _open_integers(difference, n, start, found.index)):
            return found
        found = Obstacle(f"the sides differ for generic {names}, but may agree for integers")
    if isinstance(found, Proof):
        return found
    if not (restated := aligned(difference, n, trims=True) or _gathering(difference, n)):
        return found
    first = start if restated.meaning == Symbol(n) else 0
    other = _for_generic_parameters(difference, n, first, restated)
    if isinstance(other, Refutation):
        return Obstacle(
            f"for generic parameters the sides differ where {show(restated.meaning)} = {other.index}"
        )
    if not isinstance(other, Proof):
        return found
    # Before the laws of the restatement hold, the values may still agree.
    moved = restated.moved(difference, n)
    return replace(other, start=lowered(other.start, first, moved, restated.variable))


def _gathering(difference: Term, n: str) -> Restatement | None:
    region = Region(n, pending=integer_parameters(difference, n))
    found = gathered(difference, region, Session()) if generic_members(difference) else None
    is_usable = found and found.laws and not found.proviso.assumed
    return Restatement(n, Symbol(n), laws=found.laws) if found and is_usable else None


def is_counterexample(difference: Term, n: str, index: int) -> bool:
    """Return whether a term is not 0 at an index, whatever relations hold among its constants."""

    def task(expansion: Expansion) -> bool:
        evaluator = expansion.evaluator
        if not (value := evaluator.at(difference, n, index)):
            return False
        term = evaluator.write(value)
        if not of_independence(evaluator.numbers.atoms_of(value)) and not evaluator.field.chain:
            return True
        return is_surely_nonzero(approximation(term, sample(term.free))) or bool(exact(term))

    return expanding(task, Region(n))


def _for_generic_parameters(
    difference: Term, n: str, start: int, restated: Restatement
) -> Proof | Refutation | Obstacle:
    try:
        term, region, proviso = restated.of(difference, n)
        first = _first_zeros(
            term,
            region,
            max(start, proviso.start) if restated.laws else start,
            start + QUICK_TRIALS - 1,
        )
        if not isinstance(first, int):
            return first
        if is_for_words(term, m := region.variable) and (zero := zero_by_words(term, m)):
            first = _first_zeros(term, region, first, zero[0])
            return Proof(restated, (), (), first, zero[1]) if isinstance(first, int) else first
        prover = _Prover(Session(prefers_harmonic(difference)))
        prover.prove(restated.laws)
        classes, done = prover.classes(term, region), first - 1
        while done < (
            needed := Checker(lemma for lemma, _ in prover.lemmas).last_needed(
                term, region, first, classes
            )
        ):
            if not isinstance(first := _first_zeros(term, region, first, done := needed), int):
                return first
    except (NotImplementedError, UndefinedError) as error:
        return Obstacle(str(error))
    return Proof(restated, tuple(prover.lemmas), classes, first)


def _first_zeros(term: Term, region: Region, start: int, last: int) -> int | Refutation | Obstacle:
    """Return the index after the last undefined value, if all others up to ``last`` are 0."""
    n = region.variable

    def task(expansion: Expansion) -> int | Refutation | Obstacle:
        first, evaluator = start, expansion.evaluator
        for m in range(start, start + check_steps(last + 1 - start, "the induction")):
            if (value := evaluator.at(term, n, m)) is None:
                first = m + 1
            elif value and is_counterexample(term, n, m):
                return Refutation(m)
            elif value:
                return Obstacle(
                    f"at {n} = {m} the sides differ by {show(evaluator.write(value))}, which may be zero"
                )
        return first

    return expanding(task, region)


def _open_integers(difference: Term, n: str, start: int, index: int) -> str:
    """
    Name the parameters that keep a difference from 0 at an index only as long as they are no integers.

    This goes by samples, and serves only to withhold a refutation.
    """
    value = value_of(difference, {n: index})
    inside = (
        t.args[1] if isinstance(t, Pow) else t
        for t in value.walk()
        if isinstance(t, Pow | Call | Iteration)
    )
    names, is_open = sorted(frozenset().union(*(t.free for t in inside))), False
    for least in _SAMPLES if names else ():
        point = {name: least + i for i, name in enumerate(names)}
        for m in range(start, index + (least + len(names)) * len(names) + QUICK_TRIALS):
            if is_counterexample(difference.subs(point), n, m):
                return ""
            is_open |= _is_defined(difference.subs(point), n, m)
    return ", ".join(names) if is_open else ""


def _is_defined(term: Term, n: str, index: int) -> bool:
    return with_numbers(lambda e: e.at(term, n, index)) is not None


def _body(node: Iteration) -> Term:
    return node.over(ZERO, ZERO).canonical


def _bodies(term: Term) -> Iterator[Term]:
    """Yield the summands and factors of all sums and products, also of the named ones."""
    for part in term.walk():
        if isinstance(part, Iteration):
            yield _body(part)
        elif isinstance(part, Iterated):
            yield from _bodies(part.iteration())


class _Prover:
    """Finds the inductions for claims, and for the lemmas that those use."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.lemmas: list[tuple[Lemma, tuple[Induction, ...]]] = []

    def prove(self, laws: Iterable[Law]) -> None:
        for lemma in (law.lemma for law in laws if isinstance(law, Apply)):
            if all(lemma != known for known, _ in self.lemmas):
                self.prove(lemma.used)
                self.lemmas.append((lemma, self.classes(*lemma.claim()[:2])))

    def classes(self, term: Term, region: Region) -> tuple[Induction, ...]:
        n, count = region.variable, period(term, region.variable)
        while True:
            found = [_Search(self, on_class(term, n, count, r), region) for r in range(count)]
            try:
                return tuple(expanding(search.induction, region) for search in found)
            except _NeedsClasses as more:
                count = checked_period(count * more.args[0])


class _NeedsClasses(Exception):  # noqa: N818
    """The search begins again, on this many times more residue classes."""


class _Search:
    """The search for the induction on one residue class."""

    def __init__(self, prover: _Prover, term: Term, region: Region) -> None:
        self.prover, self.term, self.region, self.n = prover, term, region, region.variable

    def _refuse(self, term: Term) -> None:
        slopes = (z.get(Symbol(self.n), Rational(1)) for z in linear_forms(term, [self.n]))
        has_sign = any(
            isinstance(t, Pow) and t.args[0].integer == -1 and self.n in t.free for t in term.walk()
        )
        if (count := math.lcm(*(int(a.q) for a in slopes), period(term, self.n), 1 + has_sign)) > 1:
            raise _NeedsClasses(count)

    def _generic_law(self, node: Sum) -> Law | None:
        """Generic factors obey no recurrence, so the sums beside them must cancel as they stand."""
        if not generic_members(node):
            law = closing(node, self.region, self.prover.session)
            # A sum that occurs in its own closed form is one of those in which the others are written.
            return law if law and _body(node) not in _bodies(law.lemma.rhs) else None
        parts = [factors(t) for t in summands(expanded(node.body))]
        outsides, bodies = (
            tuple(multiply(*(f for f in own if (node.index in f.free) == inside)) for own in parts)
            for inside in (False, True)
        )
        is_whole = outsides in ((), (ONE,)) or any(self.n in body.free for body in bodies)
        return None if is_whole else Distribute(node, outsides, bodies)

    def _laws(self, node: Iteration, basis: Basis) -> tuple[Law, ...]:
        n, region = self.n, self.region
        if any(end.holds(Call) for end in (node.low, node.high)) and (
            found := resolved(node, region)
        ):
            return found.laws
        if period(node, n) > 1:
            raise _NeedsClasses(period(node, n))
        if (
            isinstance(node, Sum)
            and generic_members(self.term)
            and (law := self._generic_law(node))
        ):
            return (law,)
        if n not in node.outer:
            return ()
        if (pieces := indefinite(node, [n])) is not None:
            bodies = tuple(piece.body for piece, _ in pieces)
            return (
                (Distribute(node, (ONE,) * len(bodies), bodies),)
                if pieces[1:]
                else (Reindex(*pieces[0]),)
            )
        if not isinstance(node, Sum):
            raise NotImplementedError(f"{show(node)} is a definite product")
        step = self.prover.session.derivation(node, region) if generic_members(node) else None
        if isinstance(step, Obstacle):
            self.unrelated[node] = step.error()
            return ()
        rule = basis.rule(node)
        if basis.obstacle is not None:
            raise basis.obstacle.error()
        self.scalars += rule.coefficients if rule else ()
        return rule.equal.laws if rule else ()

    def induction(self, expansion: Expansion) -> Induction:
        basis, rewritings, n = Basis(self.prover.session, self.region, self.n), [], self.n
        #: Terms whose atoms belong to the coefficients, for else the shifts span no finite space.
        self.scalars: list[Term] = []
        #: The sums without a recurrence. They are atoms, which have to cancel.
        self.unrelated: dict[Term, Exception] = {}

        def rewrite(node: Iteration) -> Term | None:
            if not (laws := self._laws(node, basis)):
                self.scalars += [node.at(node.high)] if isinstance(node, Product) else []
                return None
            if (found := rewritten(node, laws, self.region)) is None:
                raise NotImplementedError(
                    f"the relations of {show(node)} do not hold for all large {n}"
                )
            self.prover.prove(laws)
            rewritings.append(Rewriting(node, laws))
            return found[0]

        expansion.rewrite, expansion.refuse, values = rewrite, self._refuse, []
        for i in range(MAX_INDUCTION + 1):
            values.append(expansion(on_class(self.term, n, 1, i)))
            columns, used = self._coordinates(expansion, values), len(rewritings)
            rows = [
                [c.get(key, rational(0)) for c in columns]
                for key in dict.fromkeys(k for c in columns for k in c)
            ]
            if kernel := linear.kernel(rows, len(values), expansion.evaluator.one):
                weights = [c * kernel[0][-1].normalizer(kernel[0], 0) for c in kernel[0]]
                expansion.invert(weights[-1])
                return Induction(
                    tuple(map(expansion.evaluator.write, weights)), tuple(rewritings[:used])
                )
            generic = [z for z in expansion.varying(values[-1]) if generic_members(z)]
            if obstacle := next((self.unrelated[z] for z in generic if z in self.unrelated), None):
                raise obstacle
            if generic and i >= MAX_FREE_ORDER:
                break
        raise NotImplementedError(f"no recurrence for the sides was found up to the order {i}")

    def _coordinates(
        self, expansion: Expansion, values: list[Element]
    ) -> list[dict[tuple[int, ...], Element]]:
        """The values as Laurent polynomials in those atoms that need not be in the coefficients."""
        numbers, n = expansion.evaluator.numbers, self.n
        fractions = [f for f in values if isinstance(f, Fraction)]
        for base, e in map(as_power, [*numbers.atoms]):
            if n in e.free and not (
                step := expanded(e.subs({n: Symbol(n) + 1}) - e)
            ).free.isdisjoint([n]):
                self.scalars.append(base**step)
        scalars = [expansion(term) for term in dict.fromkeys(self.scalars[:])]
        scalars += [polynomial(f.ring, f.den / f.den.term_content()) for f in fractions]
        marked = {atom for f in scalars for atom in numbers.atoms_of(f)}
        atoms = [
            atom
            for atom in numbers.atoms
            if atom not in marked
            and not isinstance(atom, Symbol)
            and (n in atom.free or not isinstance(atom, Pow))
        ]
        columns = []
        for f in fractions:
            ((below, scale),) = numbers.monomials(polynomial(f.ring, f.den), atoms).items()
            parts = numbers.monomials(f, atoms).items()
            columns.append(
                {tuple(a - b for a, b in zip(key, below)): c / scale for key, c in parts}
            )
        return columns
