"""The simplest form of a term in sums, and the recurrence of one sum."""

from __future__ import annotations

import math
from collections.abc import Hashable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from ..checking.expansion import established
from ..checking.proofs import Restatement
from ..embedding.closed_forms import lowest_valid
from ..embedding.gamma_atoms import exact_value
from ..parallel.mapping import in_order
from ..parallel.progress import progress
from ..polishing.choice import length, polished, real_value
from ..recurrences.equation import Recurrence
from ..recurrences.solve import prefers_harmonic, solve
from ..terms.algebra import outermost, pruned, reindexed
from ..terms.algebraic import Root
from ..terms.calls import Unknown
from ..terms.conditions import Condition, Kind, Proviso, Range, natural
from ..terms.evaluation import Outcome, with_numbers
from ..terms.functions.cos import Cos
from ..terms.functions.floor import Floor
from ..terms.functions.log import Log
from ..terms.functions.root_sum import RootSum
from ..terms.functions.sin import Sin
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
from ..terms.term import (
    ONE,
    ZERO,
    Constant,
    Iteration,
    Pow,
    Product,
    Sum,
    Symbol,
    Term,
    add,
    factors,
    fresh,
    multiply,
    summands,
)
from . import closure
from .alignment import aligned, is_entangled, mixed
from .outcomes import Equal, Obstacle, Relation, applied, inner_sums
from .parts import closed, definite_parts, has_definite, is_definite
from .pieces import without_ranges
from .products import without_products
from .reading import defined_from, simplified, without_zeros
from .rewriting import closing
from .session import Session
from .traces import by_polynomial, has_traces

#: Several sums without closed form are tried together if their joint recurrence has at most this order.
MAX_JOINT_ORDER = 12
#: An answer is much longer than its problem if it has this many times its characters, and this many.
MUCH_LONGER, LONG = 8, 400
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
    #: The closed form, and its start, if it is so long that the term is the given one.
    longer: Term | None = None
    longer_start: int = 0

    @property
    def is_normal(self) -> bool:
        """Whether the term would be 0 if its values were, for independent constants."""
        return not (self.unsolved or self.longer or self.term.holds(RootSum, Product))


def unwrapped(found: Outcome | Obstacle) -> Outcome:
    if isinstance(found, Obstacle):
        raise found.error()
    return found


def simplify(term: Term, n: str, executor: Executor | None = None) -> Simplified:
    session, region = Session(prefers_harmonic(term)), Region(n)
    plain, conditions = without_ranges(term, region)
    if any(map(is_entangled, mixed(plain.term, n))) and (restated := aligned(plain.term, n)):
        found = _by_length(plain.term, n, restated, executor)
    else:
        found = _presented(plain.term, _with_traces(plain.term, n, session, executor), n, session)
    if plain.proviso.start > found.start:
        found = replace(
            found, start=_lowered(plain.proviso.start, found.start, found.term - term, n)
        )
    term, found = plain.term, replace(found, conditions=(*found.conditions, *conditions))
    conditions = essential([*found.conditions, *of_problem(term, n)], n)
    if are_contradictory(conditions, n):
        names = " and ".join(sorted(integer_parameters(term, n)))
        raise NotImplementedError(
            f"no formula was found for {show(term)}, for its sums are empty at some values of {names}"
        )
    return replace(found, conditions=conditions)


def _lowered(start: int, lowest: int, difference: Term, n: str) -> int:
    return with_numbers(
        lambda e: lowest_valid(start, lowest, lambda m: e.at(difference, n, m) == 0)
    )


def _with_traces(term: Term, n: str, session: Session, executor: Executor | None) -> Simplified:
    x = fresh("x", {str(part.data) for part in term.walk()} if has_traces(term) else ())
    parts = by_polynomial(term, x)
    found = _with_products(parts.pop(None, ZERO), n, session, executor)
    for p, body in parts.items():
        assert p
        inner = _with_products(body, n, session, executor)
        # The formula for a generic root holds at the true ones unless it has a pole there.
        total = RootSum(x, [inner.term, p])
        if inner.unsolved or not (proviso := established(requirements(total), Region(n))):
            total, inner = RootSum(x, [body, p]), replace(inner, start=0)
            proviso = established(requirements(total), Region(n))
        if not proviso:
            raise NotImplementedError(f"{show(total)} is not seen to be defined for all large {n}")
        start = max(inner.start, found.start, proviso.start)
        conditions = *found.conditions, *proviso.assumed, *of_answer(total, n, start)
        found = replace(
            found, term=found.term + total.reduced(), start=start, conditions=conditions
        )
    return replace(found, start=_lowered(found.start, 0, found.term - term, n)) if parts else found


def _with_products(term: Term, n: str, session: Session, executor: Executor | None) -> Simplified:
    """A definite product is closed once it is a binomial coefficient. That can be its shortest form."""
    region = Region(n)
    found = without_products(term, region, session)
    if found.term == term:
        return _with_constants(term, n, session, executor)
    proviso = established(requirements(found.term), region)
    options = []
    if proviso and not has_definite(found.term, n):
        start = (proviso & found.proviso).start
        options.append(
            Simplified(found.term, start, (*proviso.assumed, *of_answer(found.term, n, start)))
        )
    if not options or defined_from(found.term, region, session):
        other = _with_constants(found.term, n, session, executor)
        options.insert(0, replace(other, start=max(other.start, found.proviso.start)))
    best = min(options, key=lambda option: (option.term.holds(Product), length(option.term)))
    return replace(best, start=_lowered(best.start, 0, best.term - term, n))


def _with_constants(term: Term, n: str, session: Session, executor: Executor | None) -> Simplified:
    found = _simplify(term, n, session, executor)
    constants = _with_closed_constants(found.term, n)
    if constants.term == found.term:
        return found
    again = _simplify(constants.term, n, session, executor)
    kept = (c for c in found.conditions if c.kind is not Kind.INDEPENDENT)
    conditions = (*kept, *constants.conditions, *again.conditions)
    return replace(again, start=max(found.start, again.start), conditions=conditions)


def _presented(given: Term, found: Simplified, n: str, session: Session) -> Simplified:
    """Polish an answer. If it is much longer than the sums and no plainer, keep those."""
    held = [t for t in summands(found.term) if has_definite(t, n)]
    rest = add(*(t for t in summands(found.term) if t not in held))
    term, conditions = polished(rest, n, found.start, [given], found.conditions)
    found = replace(found, term=add(term, *held), conditions=conditions)
    is_plain = not found.term.holds(Iteration, Floor, RootSum, Root, Cos, Sin) and not any(
        isinstance(t, Pow) and (t.args[1].rational or ONE.value).q > 1 for t in found.term.walk()
    )
    if is_plain or length(found.term) <= max(MUCH_LONGER * length(given), LONG):
        return found
    totals = {s.canonical: s for s in outermost(given) if is_definite(s, n)}.values()
    relations = [isinstance(s, Sum) and session.recurrence(s, Region(n), 1) for s in totals]
    if not all(relations):
        return found
    start, unsolved = (
        _lowered(found.start, 0, given * 0, n),
        tuple(r for r in relations if isinstance(r, Relation)),
    )
    return Simplified(
        given,
        start,
        conditions,
        unsolved,
        None,
        None if found.unsolved else found.term,
        found.start,
    )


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


def _simplify(given: Term, n: str, session: Session, executor: Executor | None) -> Simplified:
    region = Region(n)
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
    plain = [t for part in parts if not has_definite(part.term, n) for t in summands(part.term)]
    # The roots of these would have to lie in one field, which is often too large.
    traces = add(*(t for t in plain if has_traces(t)))
    rest = add(*(t for t in plain if not has_traces(t)))
    if together := _joint_evaluation(held, region, session):
        rest, held, proviso = rest + together.term, ZERO, proviso & together.proviso
    totals = {s.canonical: s for s in outermost(held) if is_definite(s, n)}.values()
    unsolved = tuple(_recurrence_of(total, region, session) for total in totals)
    fitted = solve(Recurrence(Unknown("y", [Symbol(n)]), {0: ONE}, rest), {}).closed
    assert fitted
    answer, held = fitted.expression + held + traces, held + traces
    start = max(proviso.start, fitted.valid_from, *(r.proviso.start for r in unsolved))
    if held != ZERO:
        proviso &= established(requirements(held), region) or Proviso()
        start = max(start, proviso.start)
    if held != ZERO or proviso.start > fitted.valid_from:
        start = _lowered(start, fitted.valid_from, answer - given, n)
    return Simplified(answer, start, (*conditions, *proviso.assumed, *fitted.conditions), unsolved)


def _of_atoms(term: Term, n: str) -> list[Condition]:
    """That the constants of an answer were taken to be independent."""
    is_plain = term.free <= {n} and not term.holds(Constant, Unknown, Log) or has_traces(term)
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


def recurrence(given: Term, n: str) -> tuple[Relation, tuple[Condition, ...]]:
    """Return a recurrence of at least the order 1 for a sum or a polynomial in sums, and its conditions."""
    session, region = Session(prefers_harmonic(given)), Region(n)
    plain, needed = without_ranges(given, region)
    total = _as_one_sum(plain.term)
    term, conditions = _without_parameter_limits(total, n, session)
    if not isinstance(term, Sum):
        term, conditions = total, []
    if isinstance(total, Sum) and (growth(total.length, n) or 0) < 0:
        raise ValueError(f"{show(total)} is empty for all large {n}")
    if isinstance(term, Sum) and term.length.integer is None:
        found = unwrapped(session.recurrence(term, region, 1))
    else:
        relation = Relation((term,), (ONE,), term, plain.proviso)
        found = unwrapped(closure.without_sums(relation, region, session, 1))
    steps = Range(fresh("j", total.free), Symbol(n), Symbol(n) + found.order)
    conditions += [*needed, *of_problem(term, n, steps), *conditions_of(found, n)]
    return replace(found, proviso=found.proviso & plain.proviso), essential(conditions, n)


def _as_one_sum(term: Term) -> Term:
    """Take the factors of a sum into it."""
    sums = [f for f in factors(term) if f.depth]
    if len(sums) != 1 or not isinstance(total := sums[0], Sum) or total is term:
        return term
    total = total.renamed(fresh(total.index, term.free))
    return total.of(multiply(total.body, *(f for f in factors(term) if not f.depth)))


def conditions_of(relation: Relation, n: str) -> list[Condition]:
    return [*relation.proviso.assumed, *of_answer(relation.rhs, n, relation.proviso.start)]


def between_integers(total: Sum) -> Simplified:
    """Return the value of a sum with a fixed number of terms."""
    count, m = total.length.integer or 0, fresh("m", total.free | {total.index})
    if count > _LONGEST_DIRECT and (found := _by_antidifference(total)):
        return found
    value = real_value(exact_value(total))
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
                return Simplified(real_value(exact_value(found.term, {m: last})), 0, conditions)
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
