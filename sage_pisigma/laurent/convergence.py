r"""
Whether an infinite sum may be expanded term by term.

It may if it converges uniformly on a small circle around `\varepsilon = 0`, for then Cauchy's integrals
commute with it. That is so if its conditions of convergence, which are open, hold at the centre.
"""

from __future__ import annotations

from ..asymptotics.convergence import DivergenceError, check_summable
from ..asymptotics.expansions import Expansion
from ..asymptotics.reading import Expander
from ..limits.constants import Constants
from ..limits.expanding import limit, prepared
from ..limits.series import for_large_indices
from ..terms.algebra import expanded, pruned
from ..terms.balls import approximation, satisfies
from ..terms.conditions import OF_CONVERGENCE, Condition, Kind
from ..terms.evaluation import value_of
from ..terms.functions.gamma import Gamma
from ..terms.infinity import is_infinity
from ..terms.printing import show
from ..terms.term import ZERO, Iteration, Sum, Symbol, Term, add
from .places import Place


def _conditions(node: Iteration, body: Term) -> tuple[list[Condition], list[tuple[Term, Term]]]:
    """Where the sum of some terms converges, and the powers of the index that they begin with."""
    (plain, given), constants, k = prepared(body, node.index), Constants(), node.index

    def task(expander: Expander, f: Expansion) -> list[tuple[Term, Term]]:
        check_summable(f, show(node), k)
        write, slow = expander.evaluator.write, expander.kind.slow
        return [(slow.term(c), write(a.power + e)) for a, e, c in f.terms() if a.is_power]

    powers = for_large_indices(plain, k, constants, task)
    found = (c for c in (*given, *constants.conditions(plain)) if c.kind in OF_CONVERGENCE)
    return [*found], [(constants.resolved(c), e) for c, e in powers]


def at_centre(condition: Condition, ep: str) -> Condition:
    return Condition(condition.kind, value_of(condition.term, {ep: 0}), condition.scope)


def is_on_boundary(condition: Condition, name: str) -> bool:
    """Return whether a condition at the centre holds only near it. Raise if it does not even that."""
    z = condition.term
    if z.free or satisfies(condition.kind, value := approximation(z, {})):
        return False
    if value is None or condition.kind is Kind.REAL:
        raise NotImplementedError(f"it is not known where {name} converges")
    if abs(value) > 1 if condition.kind is Kind.INSIDE else satisfies(Kind.RIGHT, -value):
        raise DivergenceError(f"{name} diverges for all small values of the parameter")
    return True


def divergent_part(node: Iteration, place: Place, ep: str) -> tuple[Term, Term]:
    r"""
    Return terms that leave a uniformly convergent sum when they are taken away, and their own sum.

    Terms `c k^{\alpha - 1}`, where `\alpha` vanishes with `\varepsilon`, give a pole. They are like
    `c \Gamma(k + \alpha)/k!`, which telescopes.
    """
    bodies = [node.body] if isinstance(node, Sum) else [node.body - 1, (node.body - 1) ** 2]
    k, parts, totals = Symbol(node.index), [], []
    for conditions, powers in (_conditions(node, body) for body in bodies):
        for condition in conditions:
            if not is_on_boundary(centre := at_centre(condition, ep), show(node)):
                _require(centre, node, place)
                continue
            own = [(c, e + 1) for c, e in powers if expanded(e + 1 + condition.term) == ZERO]
            if not isinstance(node, Sum) or len(own) != 1 or node.index in own[0][0].free:
                raise NotImplementedError(f"{show(node)} does not converge uniformly near {ep} = 0")
            ((c, a),) = own
            parts.append(c * Gamma(k - node.low + 1 + a) / Gamma(k - node.low + 2))
            totals.append(-c * Gamma(1 + a) / a)
            place.assume([condition])
    return pruned(add(*parts)), add(*totals)


def _require(condition: Condition, node: Iteration, place: Place) -> None:
    z, names = condition.term, place.region.names
    if z.free and not z.free & names:
        place.assume([condition])
    elif condition.kind is Kind.RIGHT and place.is_linear(z) and place.is_nonnegative(-z):
        raise NotImplementedError(f"{show(node)} does not converge uniformly in all its range")
    elif z.free - names:
        place.assume([condition.within(*(r for r in place.scope if r.index in z.free))])
    elif not place.holds(condition):
        raise NotImplementedError(f"{show(node)} is not seen to converge in all its range")


def check_bounded(ratio: Term, place: Place, inside: Term) -> None:
    """Refuse a coefficient of a denominator that outgrows the first. The poles would then tend to 0."""
    for k in (r.index for r in place.scope if r.high is None and r.index in ratio.free):
        if is_infinity(limit(ratio, k)[0]):
            raise NotImplementedError(
                f"the zeros of {show(inside)} come close to 0, so the sum need not have a Laurent series"
            )
