"""A term in independent sums and products, with the recurrences of the definite sums that stay."""

from __future__ import annotations

import math
from collections.abc import Hashable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from ..checking.expansion import established
from ..embedding.closed_forms import lowest_valid
from ..parallel.mapping import in_order
from ..parallel.progress import progress
from ..polishing.linear_sums import linearized
from ..recurrences.equation import Recurrence
from ..recurrences.solve import prefers_harmonic, solve
from ..terms.algebra import outermost
from ..terms.calls import Unknown
from ..terms.conditions import Condition, Kind, Proviso, natural
from ..terms.evaluation import Outcome, with_numbers
from ..terms.functions.bernoulli import Bernoulli
from ..terms.functions.log import Log
from ..terms.functions.root_sum import RootSum, has_traces
from ..terms.holonomic import Holonomic
from ..terms.parameters import (
    integer_parameters,
    of_answer,
)
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.term import (
    ONE,
    ZERO,
    Constant,
    Iteration,
    Product,
    Sum,
    Symbol,
    Term,
    add,
    summands,
)
from ..terms.triangles import Triangle
from . import closure
from .generic_sums import gathered
from .least_order import shortened
from .merging import merged
from .outcomes import Equal, Obstacle, Relation, applied, inner_sums
from .parts import closed, definite_parts, generic_members, has_definite, has_sequences, is_definite
from .reading import simplified, without_zeros
from .rewriting import closing
from .session import Session
from .triangle_sums import along_triangles

#: Several sums without closed form are tried together if their joint recurrence has at most this order.
MAX_JOINT_ORDER = 12


@dataclass(frozen=True)
class Simplified:
    """A term with the values of another from ``start`` on, and the recurrences of the sums left in it."""

    term: Term
    start: int
    conditions: tuple[Condition, ...]
    unsolved: tuple[Relation, ...] = ()
    #: The variable of those recurrences, if it is not that of the term.
    variable: str | None = None
    #: The closed form, and its start, if it is so long that the term is the given one.
    longer: Term | None = None
    longer_start: int = 0
    #: Whether parts were simplified by themselves, so that they could still cancel.
    is_in_parts: bool = False
    #: Whether it holds a definite sum over a generic or special sequence for which no recurrence was found.
    is_undecided: bool = False

    @property
    def is_normal(self) -> bool:
        """Whether the term would be 0 if its values were, for independent constants."""
        is_open = self.unsolved or self.longer or self.is_in_parts or self.is_undecided
        return not (is_open or self.term.holds(RootSum, Product, Holonomic, Triangle, Bernoulli))

    def linearized(self) -> Simplified:
        longer = self.longer and linearized(self.longer)
        return replace(self, term=linearized(self.term), longer=longer)


def unwrapped(found: Outcome | Obstacle) -> Outcome:
    if isinstance(found, Obstacle):
        raise found.error()
    return found


def lowered(start: int, lowest: int, difference: Term, n: str) -> int:
    return with_numbers(
        lambda e: lowest_valid(start, lowest, lambda m: e.at(difference, n, m) == 0)
    )


def with_constants(term: Term, n: str, session: Session, executor: Executor | None) -> Simplified:
    found = _normal_form(term, n, session, executor)
    constants = _with_closed_constants(found.term, n)
    if constants.term == found.term:
        return found
    again = _normal_form(constants.term, n, session, executor)
    kept = (c for c in found.conditions if c.kind is not Kind.INDEPENDENT)
    conditions = (*kept, *constants.conditions, *again.conditions)
    return replace(again, start=max(found.start, again.start), conditions=conditions)


def _with_closed_constants(term: Term, n: str) -> Simplified:
    """Replace the sums that are free of `n` by simpler forms in the parameter of their length."""
    conditions: list[Condition] = []

    def visit(part: Term) -> Term:
        if not isinstance(part, Iteration):
            return part.mapped(visit) if part.depth else part
        if n in part.free or len(part.length.free) != 1:
            return part
        (m,), session = part.length.free, Session(prefers_harmonic(part))
        inner = closed(part, Region(m), session)
        if (
            not (found := simplified(inner.term, Region(m), session))
            or found.term.depth >= part.depth
        ):
            return part
        found = (
            session.solved(
                Relation((part,), (ONE,), found.term, inner.proviso & found.proviso), Region(m)
            )
            or found
        )
        conditions.extend(
            [
                natural(Symbol(m) - found.proviso.start),
                *of_answer(found.term, m, found.proviso.start),
            ]
        )
        return found.term

    return Simplified(visit(term), 0, tuple(conditions))


def without_parameter_limits(term: Term, n: str, session: Session) -> tuple[Term, list[Condition]]:
    """Put closed forms for the sums whose length is a parameter, and whose summand varies."""
    conditions: list[Condition] = []
    for m in sorted(integer_parameters(term, n)):
        region = Region(n, frozenset([m]))
        nodes = [
            pair for node in outermost(term) for pair in (*inner_sums(node, region), (node, region))
        ]
        for node, inside in nodes:
            if (
                isinstance(node, Sum)
                and node.length.free == {m}
                and node.outer & inside.names - {m}
            ):
                if (law := closing(node, inside, session)) and law.lemma.proviso:
                    bound = Symbol(m) - law.lemma.proviso.start
                    if found := applied(Equal(term), law, replace(region, facts=(bound,))):
                        # From here on the parameter is generic again.
                        needed = requirements(found.term, [m])
                        if found.proviso == established(needed, Region(n)) == Proviso():
                            rest = without_parameter_limits(found.term, n, session)
                            return rest[0], [natural(bound), *rest[1]]
    return term, conditions


def _evaluated(total: Sum, n: str, prefer_harmonic: bool) -> dict[Hashable, object]:
    session = Session(prefer_harmonic)
    session.evaluation(total, Region(n))
    return session.known


def _normal_form(given: Term, n: str, session: Session, executor: Executor | None) -> Simplified:
    region = Region(n)
    term, conditions = without_parameter_limits(given, n, session)
    parts, proviso = without_zeros(term, region, session)
    parts = merged(parts)
    sums = [*{s.canonical: s for part in parts for s in part.sums if n in s.outer}.values()]
    tasks = [(total, n, session.prefer_harmonic) for total in sums] if executor else []
    for known in (
        progress(in_order(executor, _evaluated, tasks), "sums", len(tasks)) if executor else ()
    ):
        session.known = known | session.known
    for total in progress(sums, "sums"):
        session.evaluation(total, region)
    found = closed(add(*(part.term for part in parts)), region, session)
    proviso &= found.proviso
    for step in _with_generic_sums, along_triangles:
        found = step(found.term, region, session)
        proviso &= found.proviso
    if term in sums and not has_definite(found.term, n):
        conditions += [
            *proviso.assumed,
            *of_answer(found.term, n, proviso.start),
            *_of_atoms(found.term, n),
        ]
        return Simplified(found.term, proviso.start, tuple(conditions))
    parts = definite_parts(found.term, n)
    held = add(*(part.term for part in parts if has_definite(part.term, n)))
    plain = [t for part in parts if not has_definite(part.term, n) for t in summands(part.term)]
    # The roots of these would have to lie in one field, which is often too large.
    traces = add(*(t for t in plain if has_traces(t)))
    rest = add(*(t for t in plain if not has_traces(t)))
    if together := _joint_evaluation(held, region, session):
        rest, held, proviso = rest + together.term, ZERO, proviso & together.proviso
    totals = {s.canonical: s for s in outermost(held) if is_definite(s, n)}.values()
    decided = [s for s in totals if not _is_undecided(s, region, session)]
    unsolved = tuple(
        shortened(_recurrence_of(s, region, session), region, session) for s in decided
    )
    fitted = solve(Recurrence(Unknown("y", [Symbol(n)]), {0: ONE}, rest), {}).closed
    assert fitted
    answer, held = fitted.expression + held + traces, held + traces
    start = max(proviso.start, fitted.valid_from, *(r.proviso.start for r in unsolved))
    if held != ZERO:
        proviso &= established(requirements(held), region) or Proviso()
        start = max(start, proviso.start)
    if held != ZERO or proviso.start > fitted.valid_from:
        start = lowered(start, fitted.valid_from, answer - given, n)
    conditions += [*proviso.assumed, *fitted.conditions]
    return Simplified(
        answer, start, tuple(conditions), unsolved, is_undecided=len(decided) < len(totals)
    )


def _with_generic_sums(term: Term, region: Region, session: Session) -> Equal:
    """Take the standard form of the definite sums over generic sequences, if it has fewer sums."""

    def count(term: Term) -> int:
        totals = (s for s in outermost(term) if is_definite(s, region.variable))
        return sum(s.depth for s in totals)

    if not generic_members(term) or count(term) < 2:
        return Equal(term)
    found = gathered(term, region, session)
    parts, proviso = without_zeros(found.term, region, session)
    short = closed(add(*(part.term for part in parts)), region, session)
    if count(short.term) >= count(term):
        return Equal(term)
    return Equal(short.term, found.proviso & proviso & short.proviso)


def _of_atoms(term: Term, n: str) -> list[Condition]:
    """That the constants of an answer were taken to be independent."""
    is_plain = term.free <= {n} and not term.holds(Constant, Unknown, Log) or has_traces(term)
    fitted = (
        None
        if is_plain
        else solve(Recurrence(Unknown("y", [Symbol(n)]), {0: ONE}, term), {}).closed
    )
    return [c for c in fitted.conditions if c.kind is Kind.INDEPENDENT] if fitted else []


def _is_undecided(node: Iteration, region: Region, session: Session) -> bool:
    """Whether a sum over a sequence outside the towers is defined, but has no recurrence that is found."""
    if not isinstance(node, Sum) or not has_sequences(node):
        return False
    found = session.recurrence(node, region, 1)
    return isinstance(found, Obstacle) and found.kind is NotImplementedError


def _recurrence_of(node: Iteration, region: Region, session: Session) -> Relation:
    if not isinstance(node, Sum):
        raise NotImplementedError(f"{show(node)} is a definite product")
    return unwrapped(session.recurrence(node, region, 1))


def _joint_evaluation(term: Term, region: Region, session: Session) -> Equal | None:
    """The closed form of a polynomial in sums that have none one by one."""
    parts = definite_parts(term, region.variable)
    if any(_is_undecided(s, region, session) for part in parts for s in part.sums):
        return None
    orders = [[_recurrence_of(s, region, session).order for s in part.sums] for part in parts]
    if sum(map(len, orders)) < 2 or sum(map(math.prod, orders)) > MAX_JOINT_ORDER:
        return None
    found = closure.without_sums(Relation((term,), (ONE,), term, Proviso()), region, session, 0)
    return session.solved(found, region) if found else None
