"""
Sums whose length depends on both `n` and parameters, such as one from `m` to `n`.

With `n = N + m` the length depends on `N` alone, and the parameters can be generic again.
"""

from __future__ import annotations

from dataclasses import replace

from ..checking.laws import ByCase, Law, Reindex, Split
from ..checking.proofs import Restatement
from ..terms.algebra import integer_slope, outermost
from ..terms.calls import Call
from ..terms.functions.binomial import Binomial
from ..terms.functions.q_binomial import QBinomial
from ..terms.residues import is_integer
from ..terms.term import Iteration, Sum, Term, add, as_power, factors, fresh


def mixed(term: Term, n: str) -> list[Iteration]:
    """Return the outermost sums and products with both `n` and a parameter in their length."""
    return [node for node in outermost(term) if n in node.length.free and len(node.length.free) > 1]


def is_entangled(node: Iteration) -> bool:
    """Return whether a summand depends on a variable of its limits."""
    return not node.outer.isdisjoint(node.low.free | node.high.free)


def _support(node: Iteration, n: str) -> tuple[Iteration, list[tuple[Call, Term]]]:
    """A sum without the terms in which a factor like ``binomial(k, m)`` is 0, and those with their number."""
    ends, k = {1: node.low, -1: node.high}, node.index
    found: list[tuple[Call, Term]] = []
    for base, e in map(as_power, factors(node.body)) if isinstance(node, Sum) else ():
        if isinstance(base, Binomial | QBinomial) and (e.integer or 0) > 0:
            top, bottom = base.args[:2]
            is_parameter = (
                bottom.free and bottom.free.isdisjoint((k, n)) and is_integer(bottom, bottom.free)
            )
            if is_parameter and (a := integer_slope(top, k) or 0) in ends:
                if (first := top.subs({k: ends[a]}).integer) is not None and first >= 0:
                    end = ends.pop(a) + (bottom - first) * a
                    node = node.over(end, node.high) if a > 0 else node.over(node.low, end)
                    found.append((base, bottom - first))
    return node, found


def aligned(term: Term, n: str, trims: bool = False) -> Restatement | None:
    """
    Return a term in the length of its mixed sums, if they have one and it is `\\pm n + c`.

    With ``trims``, the sums are first restricted to their support for natural parameters.
    """
    supports = [
        (node, *(_support(node, n) if trims else (node, [])))
        for node in dict.fromkeys(outermost(term))
    ]
    lengths = [node.length - 1 for node in mixed(add(*(short for _, short, _ in supports)), n)]
    gaps = [gap for other in lengths if (gap := (other - lengths[0]).integer) is not None]
    if not lengths or len(gaps) < len(lengths) or integer_slope(lengths[0], n) not in (1, -1):
        return None
    naturals = tuple(count for _, _, zeros in supports for _, count in zeros)
    variable = fresh("N", {str(part.data) for part in term.walk()})
    found = Restatement(variable, lengths[0] + min(gaps), naturals)
    laws: list[Law] = []
    for node, short, zeros in supports:
        node, short = found.moved(node, n), found.moved(short, n)
        if node.low != short.low:
            laws.append(Split(node, short.low - 1))
        if node.high != short.high:
            laws.append(Split(node.over(short.low, node.high), short.high))
        # The second case of both definitions is that of a bottom above the top.
        laws += [ByCase(found.moved(call, n), 1) for call, _ in zeros]
        laws += [Reindex(short, short.low)] if short.low.integer is None else []
    return replace(found, laws=tuple(laws))
