"""The simplest form of a term in sums, and the recurrence of one sum."""

from __future__ import annotations

import math
from collections.abc import Hashable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from ..checking.expansion import established
from ..checking.laws import pruned
from ..checking.proofs import Restatement
from ..embedding.closed_forms import lowest_valid
from ..embedding.gamma_atoms import exact_value
from ..parallel.mapping import in_order
from ..parallel.progress import progress
from ..recurrences.equation import Recurrence
from ..recurrences.solve import prefers_harmonic, solve
from ..terms.algebra import outermost, reindexed
from ..terms.calls import Unknown
from ..terms.conditions import Condition, Kind, Proviso, Range, natural
from ..terms.evaluation import Outcome, with_numbers
from ..terms.functions.log import Log
from ..terms.parameters import (
    are_contradictory,
    essential,
    integer_parameters,
    of_answer,
    of_problem,
)
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.residues import growth
from ..terms.term import ONE, ZERO, Constant, Iteration, Sum, Symbol, Term, add, fresh
from . import closure
from .alignment import aligned, is_entangled, mixed
from .outcomes import Equal, Obstacle, Relation, applied, inner_sums
from .parts import closed, definite_parts, has_definite, is_definite
from .reading import defined_from, simplified, without_zeros
from .rewriting import closing
from .session import Session

#: Several sums without closed form are tried together if their joint recurrence has at most this order.
MAX_JOINT_ORDER = 12
#: A sum between two integers with more terms than this goes through its closed form.
_LONGEST_DIRECT = 2000


@dataclass(frozen=True)
class Simplified:
    """A term with the values of another from ``start`` on, and the recurrences of the sums left in it."""

    term: Term
    start: int
    conditions: tuple[Condition, ...]
    unsolved: tuple[Relation, ...] = ()
    #: The variable of those recurrences, if it is not that of the term.
    variable: str | None = None


def unwrapped(found: Outcome | Obstacle) -> Outcome:
    if isinstance(found, Obstacle):
        raise found.error()
    return found


def simplify(term: Term, n: str, executor: Executor | None = None) -> Simplified:
    if any(map(is_entangled, mixed(term, n))) and (restated := aligned(term, n)):
        found = _by_length(term, n, restated, executor)
    else:
        found = _simplify(term, n, executor)
        constants = _with_closed_constants(found.term, n)
        if constants.term != found.term:
            again = _simplify(constants.term, n, executor)
            kept = (c for c in found.conditions if c.kind is not Kind.INDEPENDENT)
            conditions = (*kept, *constants.conditions, *again.conditions)
            found = replace(again, start=max(found.start, again.start), conditions=conditions)
    conditions = essential([*found.conditions, *of_problem(term, n)], n)
    if are_contradictory(conditions, n):
        names = " and ".join(sorted(integer_parameters(term, n)))
        raise NotImplementedError(
            f"no formula was found for {show(term)}, for its sums are empty at some values of {names}"
        )
    return replace(found, conditions=conditions)


def _by_length(term: Term, n: str, restated: Restatement, executor: Executor | None) -> Simplified:
    """Simplify a term as a sequence in the length of its sums."""
    found, back = (
        simplify(restated.of(term, n)[0], restated.variable, executor),
        {restated.variable: restated.meaning},
    )
    answer = found.term.subs(back)
    kept = (c.subs(back) for c in found.conditions)
    conditions = *kept, natural(restated.meaning - found.start)
    variable = restated.variable if found.unsolved else None
    return Simplified(answer, 0, conditions, found.unsolved, variable)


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


def _without_parameter_limits(term: Term, n: str, session: Session) -> tuple[Term, list[Condition]]:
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
                            rest = _without_parameter_limits(found.term, n, session)
                            return rest[0], [natural(bound), *rest[1]]
    return term, conditions


def _evaluated(total: Sum, n: str, prefer_harmonic: bool) -> dict[Hashable, object]:
    session = Session(prefer_harmonic)
    session.evaluation(total, Region(n))
    return session.known


def _simplify(given: Term, n: str, executor: Executor | None) -> Simplified:
    session, region = Session(prefers_harmonic(given)), Region(n)
    term, conditions = _without_parameter_limits(given, n, session)
    parts, proviso = without_zeros(term, region, session)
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
    if term in sums and not has_definite(found.term, n):
        conditions += [
            *proviso.assumed,
            *of_answer(found.term, n, proviso.start),
            *_of_atoms(found.term, n),
        ]
        return Simplified(found.term, proviso.start, tuple(conditions))
    parts = definite_parts(found.term, n)
    held = add(*(part.term for part in parts if has_definite(part.term, n)))
    rest = add(*(part.term for part in parts if not has_definite(part.term, n)))
    if together := _joint_evaluation(held, region, session):
        rest, held, proviso = rest + together.term, ZERO, proviso & together.proviso
    totals = {s.canonical: s for s in outermost(held) if is_definite(s, n)}.values()
    unsolved = tuple(_recurrence_of(total, region, session) for total in totals)
    fitted = solve(Recurrence(Unknown("y", [Symbol(n)]), {0: ONE}, rest), {}).closed
    assert fitted
    answer = fitted.expression + held
    start = max(proviso.start, fitted.valid_from, *(r.proviso.start for r in unsolved))
    if held != ZERO:
        proviso &= established(requirements(held), region) or Proviso()
        start = max(start, proviso.start)
    if held != ZERO or proviso.start > fitted.valid_from:
        difference = answer - given
        start = with_numbers(
            lambda e: lowest_valid(start, fitted.valid_from, lambda m: e.at(difference, n, m) == 0)
        )
    return Simplified(answer, start, (*conditions, *proviso.assumed, *fitted.conditions), unsolved)


def _of_atoms(term: Term, n: str) -> list[Condition]:
    """That the constants of an answer were taken to be independent."""
    is_plain = term.free <= {n} and not term.holds(Constant, Unknown, Log)
    fitted = (
        None
        if is_plain
        else solve(Recurrence(Unknown("y", [Symbol(n)]), {0: ONE}, term), {}).closed
    )
    return [c for c in fitted.conditions if c.kind is Kind.INDEPENDENT] if fitted else []


def _recurrence_of(node: Iteration, region: Region, session: Session) -> Relation:
    if not isinstance(node, Sum):
        raise NotImplementedError(f"{show(node)} is a definite product")
    return unwrapped(session.recurrence(node, region, 1))


def _joint_evaluation(term: Term, region: Region, session: Session) -> Equal | None:
    """The closed form of a polynomial in sums that have none one by one."""
    parts = definite_parts(term, region.variable)
    orders = [[_recurrence_of(s, region, session).order for s in part.sums] for part in parts]
    if sum(map(len, orders)) < 2 or sum(map(math.prod, orders)) > MAX_JOINT_ORDER:
        return None
    found = closure.without_sums(Relation((term,), (ONE,), term, Proviso()), region, session, 0)
    return session.solved(found, region) if found else None


def recurrence(total: Sum, n: str) -> tuple[Relation, tuple[Condition, ...]]:
    """Return a recurrence of at least the order 1 for a sum, and its conditions."""
    session = Session(prefers_harmonic(total))
    term, conditions = _without_parameter_limits(total, n, session)
    if not isinstance(term, Sum):
        term, conditions = total, []
    if (growth(total.length, n) or 0) < 0:
        raise ValueError(f"{show(total)} is empty for all large {n}")
    found = unwrapped(session.recurrence(term, Region(n), 1))
    steps = Range(fresh("j", total.free), Symbol(n), Symbol(n) + found.order)
    conditions += [*of_problem(term, n, steps), *conditions_of(found, n)]
    return found, essential(conditions, n)


def conditions_of(relation: Relation, n: str) -> list[Condition]:
    return [*relation.proviso.assumed, *of_answer(relation.rhs, n, relation.proviso.start)]


def between_integers(total: Sum) -> Simplified:
    """Return the value of a sum with a fixed number of terms."""
    count, m = total.length.integer or 0, fresh("m", total.free | {total.index})
    if count > _LONGEST_DIRECT and (found := _by_antidifference(total)):
        return found
    value = exact_value(total)
    return Simplified(value, 0, essential(of_answer(value, m, 0), m))


def _by_antidifference(total: Sum) -> Simplified | None:
    """A long sum, through a sum from one of its ends that has no pole in the other direction."""
    m, last = fresh("m", total.free | {total.index}), (total.length.integer or 0) - 1
    for end, direction in (total.low, 1), (total.high, -1):
        whole = reindexed(total, end, direction).over(0, Symbol(m))
        if established(requirements(whole), Region(m)):
            found = simplify(whole, m)
            if found.start <= last and not found.unsolved:
                conditions = tuple(c.subs({m: last}) for c in found.conditions)
                return Simplified(exact_value(found.term, {m: last}), 0, conditions)
    return None


def between_variables(total: Sum, n: str) -> Simplified:
    """Return a sum whose summand is free of the two variables in its number of terms."""
    m, session = fresh("m", total.free | {total.index}), Session()
    first = total.low.integer
    if first is None:
        region = Region(total.index)
        body = closed(total.body, region, session)
        first = max(body.proviso.start, unwrapped(defined_from(body.term, region, session)).start)
    found = simplify(total.over(first, Symbol(m)), m)
    term, ranges = found.term.subs({m: total.high}), [total.high - found.start]
    if total.low.free:
        term -= found.term.subs({m: total.low - 1})
        ranges = [total.length, total.low - max(first, found.start + 1)]
    kept = (c for c in found.conditions if m not in c.free)
    conditions = [*kept, *of_problem(term, n), *map(natural, ranges)]
    return Simplified(pruned(term), 0, essential(conditions, n), found.unsolved)
