r"""
Sums over Bernoulli numbers, by their triangular recurrence `\sum_k \binom{m}{k} B_k = B_m` for `m \ge 2`.

It evaluates a sum whose other factor is a combination of the `\binom{m + j}{k}`, with weights free of `k`.
The sum may leave out the odd indices, or have signs, for past `B_1` those terms are 0.
"""

from __future__ import annotations

from ..arithmetic import linear
from ..checking.laws import Apply, Defining, EvenTerms, Reindex, Split
from ..checking.lemmas import Telescoping
from ..embedding.reader import Reader
from ..terms.algebra import expanded, integer_slope
from ..terms.functions.bernoulli import Bernoulli
from ..terms.functions.binomial import Binomial
from ..terms.regions import Region
from ..terms.residues import is_integer
from ..terms.term import ONE, ZERO, Iteration, Sum, Symbol, Term, as_power, factors, multiply
from .outcomes import Context, Equal, applied, applied_in_turn, inner_region

#: The largest `j` in a combination.
MAX_WIDTH = 8


def _in_own_index(total: Sum, region: Region) -> Equal | None:
    """The sum, indexed by the argument of its one Bernoulli number, or by half of that."""
    own = [f for f in factors(total.body) if f.holds(Bernoulli) and total.index in f.free]
    if len(own) != 1 or not isinstance(own[0], Bernoulli):
        return None
    z = own[0].args[0]
    if not (a := integer_slope(z, total.index)) or abs(a) > 2:
        return None
    if (origin := expanded(-z.subs({total.index: 0}) / a)) == ZERO and a > 0:
        return Equal(total)
    is_whole = is_integer(origin, region.names)
    return applied(Equal(total), Reindex(total, origin, a // abs(a)), region) if is_whole else None


def _over_all_indices(found: Equal, node: Sum, region: Region) -> tuple[Equal | None, Sum]:
    """Write a sum over even indices, or one with signs, as a plain one. Return that too."""
    k = node.index
    step = 1 if Bernoulli(Symbol(k)) in factors(node.body) else 2

    def plain(factor: Term) -> Term:
        base, e = as_power(factor)
        return base ** e.subs({k: 0}) if base == -ONE and integer_slope(e, k) else factor

    body = multiply(*map(plain, factors(node.body.subs({k: Symbol(k) / step}))))
    if body == node.body:
        return found, node
    tail = node.over(max(node.low.integer or 0, 2 // step), node.high)
    laws = [*[Split(node, tail.low - 1)] * (tail != node), EvenTerms(tail, body)]
    return applied_in_turn(found, laws, region), Sum(body, k, tail.low * step, tail.high * step)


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
    found = _in_own_index(total, region)
    if not found or not isinstance(node := found.term, Sum) or node.low.integer is None:
        return None
    found, node = _over_all_indices(found, node, region)
    if not found or (direct := applied(found, Defining(node), region)):
        return found and direct
    k, n = node.index, region.variable
    tops = (f.args[0] for f in factors(node.body) if isinstance(f, Binomial))
    top = next((z for z in tops if expanded(z - node.high).integer is not None), node.high)
    rest = node.of(multiply(*(f for f in factors(node.body) if f != Bernoulli(Symbol(k)))))
    weights = context.reading(
        lambda reader: _weights(reader, rest, top), inner_region(node, region)
    )
    if not weights:
        return None
    wholes = [Defining.up_to(top + j, k) for j in weights]
    # The terms cancel one by one, so the certificate is 0.
    coefficients, sums = (ONE, *(-c for c in weights.values())), (node, *wholes)
    origin = node.low.integer or 0
    lemma = Telescoping(
        n, region.pending, coefficients, sums, ZERO, ZERO, origin, node.low, node.high
    )
    return applied_in_turn(found, [Apply(node, lemma, (), ()), *map(Defining, wholes)], region)
