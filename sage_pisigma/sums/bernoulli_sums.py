r"""
Sums over Bernoulli numbers, by their triangular recurrence `\sum_k \binom{m}{k} B_k = B_m` for `m \ge 2`.

It evaluates a sum whose other factor is a combination of the `\binom{m + j}{k}`, with weights free of `k`.
"""

from __future__ import annotations

from ..arithmetic import linear
from ..checking.expansion import established
from ..embedding.reader import Reader
from ..terms.algebra import expanded, integer_slope, reindexed
from ..terms.conditions import Range, natural
from ..terms.functions.bernoulli import Bernoulli
from ..terms.functions.binomial import Binomial
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.term import Iteration, Sum, Symbol, Term, add, factors, multiply
from ..terms.values import written_out
from .outcomes import Context, Equal, inner_region

#: The largest `j` in a combination.
MAX_WIDTH = 8


def _in_own_index(total: Sum) -> Iteration | None:
    """The sum of the other factors, indexed by the argument of the one Bernoulli number."""
    own = [f for f in factors(total.body) if f.holds(Bernoulli) and total.index in f.free]
    if len(own) != 1 or not isinstance(own[0], Bernoulli):
        return None
    z, rest = own[0].args[0], multiply(*(f for f in factors(total.body) if f is not own[0]))
    if (a := integer_slope(z, total.index)) not in (1, -1):
        return None
    assert a
    return reindexed(total.of(rest), -z.subs({total.index: 0}) * a, a)


def _weights(reader: Reader, node: Iteration, top: Term) -> dict[int, Term] | None:
    env, k = {node.index: reader.ring.x}, Symbol(node.index)
    unit = reader.read(Binomial(top, k), env)
    if reader.period > 1 or not unit.is_unit():
        return None
    shifts = sorted(range(-MAX_WIDTH, MAX_WIDTH + 1), key=abs)
    terms = [*(Binomial(top + j, k) for j in shifts), node.body]
    ratios = [
        f for t in terms if (f := (reader.read(t, env) * unit.inverse()).as_scalar()) is not None
    ]
    for *weights, last in linear.constant_relations(ratios) if len(ratios) == len(terms) else ():
        if last:
            return {j: reader.evaluator.write(-c / last) for j, c in zip(shifts, weights) if c}
    return None


def by_bernoulli_numbers(total: Sum, region: Region, context: Context) -> Equal | None:
    if (node := _in_own_index(total)) is None or node.low.integer is None:
        return None
    k, n = Symbol(node.index), region.variable
    tops = (f.args[0] for f in factors(node.body) if isinstance(f, Binomial))
    top = next((z for z in tops if expanded(z - node.high).integer is not None), node.high)
    weights = context.reading(
        lambda reader: _weights(reader, node, top), inner_region(total, region)
    )
    if not weights:
        return None
    parts = []
    for j, c in weights.items():
        whole = Sum(Binomial(top + j, k) * Bernoulli(k), k.data, 0, top + j)
        ends = whole.over(0, node.low - 1), whole.over(node.high + 1, whole.high)
        parts.append(c * (Bernoulli(top + j) - add(*map(written_out, ends))))
    # The combination was found for a generic n, so the terms must be continuous in it.
    scoped = (c.within(Range.of(node)) for c in requirements(node.body, [n]))
    bounds = natural(top + min(weights) - 2), natural(node.length)
    found = established([*scoped, *bounds, *requirements(add(*parts))], region)
    return None if found is None else Equal(add(*parts), found)
