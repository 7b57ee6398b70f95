"""The simplest form of a term in sums and products, as it is shown."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace

from ..checking.expansion import established
from ..checking.proofs import Restatement
from ..polishing.choice import polished
from ..polishing.far_values import has_long
from ..polishing.named_sequences import with_harmonic_numbers, with_psi
from ..recurrences.solve import prefers_harmonic
from ..terms.algebra import outermost
from ..terms.algebraic import Root
from ..terms.calls import Call
from ..terms.conditions import natural
from ..terms.functions.cos import Cos
from ..terms.functions.fibonacci import Fibonacci
from ..terms.functions.floor import Floor
from ..terms.functions.harmonic_number import HarmonicNumber
from ..terms.functions.lucas import Lucas
from ..terms.functions.root_sum import RootSum, has_traces
from ..terms.functions.s_sum import SSum
from ..terms.functions.sin import Sin
from ..terms.parameters import (
    are_contradictory,
    essential,
    integer_parameters,
    of_answer,
    of_problem,
)
from ..terms.printing import length, show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.term import (
    ZERO,
    Iteration,
    Pow,
    Product,
    Sum,
    Symbol,
    Term,
    add,
    fresh,
    summands,
)
from .alignment import aligned, is_entangled, mixed
from .by_words import has_words, in_words, is_for_words, is_short, long_parts
from .far_shifts import far_shift, moved_back
from .normal_forms import Simplified, lowered, with_constants
from .outcomes import Equal, Relation
from .parts import has_definite, is_definite
from .pieces import without_ranges
from .products import without_products
from .reading import defined_from
from .session import Session
from .traces import by_polynomial

#: An answer is much longer than its problem if it has this many times its characters, and this many.
MUCH_LONGER, LONG = 8, 400
_FEW_POLES = 20


def simplify(
    term: Term, n: str, executor: Executor | None = None, linear: bool = False
) -> Simplified:
    """With ``linear``, no two named sums with the same argument are multiplied in the answer."""
    if (other := with_harmonic_numbers(term, frozenset([n]))) != term:
        found = simplify(other, n, executor, linear)
        return found if term.holds(HarmonicNumber) else replace(found, term=with_psi(found.term))
    plain, needed = without_ranges(term, Region(n))
    found = _by_words(plain.term, n, executor, linear) or _in_parts(plain.term, n, executor, linear)
    if plain.proviso.start > found.start:
        found = replace(
            found, start=lowered(plain.proviso.start, found.start, found.term - term, n)
        )
    term = plain.term
    conditions = essential([*found.conditions, *needed, *of_problem(term, n)], n)
    if are_contradictory(conditions, n):
        names = " and ".join(sorted(integer_parameters(term, n)))
        raise NotImplementedError(
            f"no formula was found for {show(term)}, for its sums are empty at some values of {names}"
        )
    return replace(found, conditions=conditions)


def _by_words(term: Term, n: str, executor: Executor | None, linear: bool) -> Simplified | None:
    """A short answer in the algebraic basis goes on to the rings, which choose among its forms."""
    is_wanted = linear and has_words(term) or is_for_words(term, n)
    if not is_wanted or not (found := in_words(term, n, linear, executor)):
        return None
    start = found.proviso.start
    if not linear and is_short(found.term):
        session = Session(prefers_harmonic(term) or prefers_harmonic(found.term))
        if (best := with_constants(found.term, n, session, None)).term.depth <= found.term.depth:
            start = lowered(max(start, best.start), 0, best.term - term, n) if start else best.start
            return _presented(term, replace(best, start=start), n, session)
    direct = Simplified(found.term, start, tuple(of_answer(found.term, n, start)))
    # Many held sums say less than the given ones. A definite sum would need its recurrence to stay.
    if not linear and found.term.depth and not has_definite(term, n):
        return _presented(term, direct, n, Session())
    return direct


def _in_parts(term: Term, n: str, executor: Executor | None, linear: bool) -> Simplified:
    """The rings take what is no vector. Long vectors stay out of them, with their cofactors."""
    aside, rest = long_parts(term, n, linear) if is_for_words(term, n) else (Equal(ZERO), term)
    found = _in_rings(rest, n, executor)
    found = found.linearized() if linear else found
    if rest is term:
        return found
    answer, start = found.term + aside.term, max(found.start, aside.proviso.start)
    return replace(
        found,
        term=answer,
        start=lowered(start, found.start, answer - term, n),
        conditions=(*found.conditions, *aside.proviso.assumed, *of_answer(aside.term, n, start)),
        longer=found.longer and found.longer + aside.term,
        longer_start=max(found.longer_start, aside.proviso.start),
        is_in_parts=True,
    )


def _in_rings(term: Term, n: str, executor: Executor | None) -> Simplified:
    if any(map(is_entangled, mixed(term, n))) and (restated := aligned(term, n)):
        return _by_length(term, n, restated, executor)
    session = Session(prefers_harmonic(term))
    if steps := far_shift(term, n):
        near = _with_traces(moved_back(term, n, steps), n, session, executor)
        back = {n: Symbol(n) + steps}
        answer, conditions = near.term.subs(back), tuple(c.subs(back) for c in near.conditions)
        start = lowered(max(near.start - steps, 0), 0, answer - term, n)
        return _presented(term, Simplified(answer, start, conditions), n, session)
    return _presented(term, _with_traces(term, n, session, executor), n, session)


def _with_traces(term: Term, n: str, session: Session, executor: Executor | None) -> Simplified:
    x = fresh("x", {str(part.data) for part in term.walk()} if has_traces(term) else ())
    parts = by_polynomial(term, x)
    found = _with_products(parts.pop(None, ZERO), n, session, executor)
    for p, body in parts.items():
        assert p
        inner = _with_products(body, n, session, executor)
        # The formula for a generic root holds at the true ones unless it has a pole there.
        total = RootSum(x, [inner.term, p])
        calls = (t for t in inner.term.walk() if isinstance(t, Call) and not isinstance(t, SSum))
        is_open = inner.unsolved or any(x in call.free for call in calls)
        if is_open or not (proviso := established(requirements(total), Region(n))):
            total, inner = RootSum(x, [body, p]), replace(inner, start=0)
            proviso = established(requirements(total), Region(n))
        if not proviso:
            raise NotImplementedError(f"{show(total)} is not seen to be defined for all large {n}")
        start = max(inner.start, found.start, proviso.start)
        conditions = *found.conditions, *proviso.assumed, *of_answer(total, n, start)
        found = replace(
            found, term=found.term + total.reduced(), start=start, conditions=conditions
        )
    return replace(found, start=lowered(found.start, 0, found.term - term, n)) if parts else found


def _with_products(term: Term, n: str, session: Session, executor: Executor | None) -> Simplified:
    """A definite product is closed once it is a binomial coefficient. That can be its shortest form."""
    region = Region(n)
    found = without_products(term, region, session)
    if found.term == term:
        return with_constants(term, n, session, executor)
    proviso = established(requirements(found.term), region)
    options = []
    if proviso and not has_definite(found.term, n):
        start = (proviso & found.proviso).start
        options.append(
            Simplified(found.term, start, (*proviso.assumed, *of_answer(found.term, n, start)))
        )
    if not options or defined_from(found.term, region, session):
        other = with_constants(found.term, n, session, executor)
        options.insert(0, replace(other, start=max(other.start, found.proviso.start)))
    best = min(options, key=lambda option: (option.term.holds(Product), length(option.term)))
    return replace(best, start=lowered(best.start, 0, best.term - term, n))


def _is_plain(term: Term, n: str) -> bool:
    """Whether an answer is of use at any length, as a polynomial in named sums with few poles is."""
    if term.holds(Iteration, Floor, RootSum, Root, Cos, Sin):
        return False
    powers = {
        (t.args[0], e) for t in term.walk() if isinstance(t, Pow) and (e := t.args[1].rational)
    }
    poles = {base for base, e in powers if e < 0 and n in base.free}
    return len(poles) <= _FEW_POLES and all(e.q == 1 for _, e in powers)


def _presented(given: Term, found: Simplified, n: str, session: Session) -> Simplified:
    """Polish an answer. If it is much longer than the sums and no plainer, keep those."""
    held = [t for t in summands(found.term) if has_definite(t, n)]
    rest = add(*(t for t in summands(found.term) if t not in held))
    term, conditions = polished(rest, n, found.start, [given], found.conditions)
    found = replace(found, term=add(term, *held), conditions=conditions)
    if term.holds(Fibonacci, Lucas) and not conditions:
        # The powers that these stand for can have had more poles.
        found = replace(found, start=lowered(found.start, 0, found.term - given, n))
    # A held sum that was only shifted by far has gained nothing but a long constant.
    is_shifted = (
        found.term.depth == given.depth > 0 and has_long(found.term) and not has_long(given)
    )
    longest = length(given) if is_shifted and not has_definite(given, n) else None
    if _is_plain(found.term, n) or length(found.term) <= (
        longest or max(MUCH_LONGER * length(given), LONG)
    ):
        return found
    totals = {s.canonical: s for s in outermost(given) if is_definite(s, n)}.values()
    relations = [isinstance(s, Sum) and session.recurrence(s, Region(n), 1) for s in totals]
    if not all(relations):
        return found
    unsolved = tuple(r for r in relations if isinstance(r, Relation))
    longer = None if found.unsolved else found.term
    # Its multiple by 0 has a value wherever the sum has one.
    start = lowered(found.start, 0, given * 0, n)
    return Simplified(given, start, conditions, unsolved, None, longer, found.start)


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
