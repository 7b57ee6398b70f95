"""Derivatives of terms. Those of the elementary functions are Sage's."""

from __future__ import annotations

from sage.all import SR

from ..terms.algebra import pruned
from ..terms.calls import Call
from ..terms.closures import Ranged
from ..terms.functions.binomial import Binomial
from ..terms.functions.root_sum import RootSum
from ..terms.printing import show
from ..terms.term import ONE, ZERO, Add, Iteration, Product, Sum, Symbol, Term, add, fresh
from .sage_input import term_of
from .sage_output import to_sage


def derivative(term: Term, x: str) -> Term:
    """Return the derivative by a symbol that is in no limit of a sum or product."""
    if x not in term.free or not term.args:
        return ONE if x in term.free else ZERO
    if isinstance(term, Add):
        return add(*(derivative(arg, x) for arg in term.args))
    if isinstance(term, Iteration):
        if x in term.low.free | term.high.free:
            raise ValueError(f"a limit of {show(term)} depends on {x}, so it has no derivative")
        if isinstance(term, Sum):
            return term.of(derivative(term.body, x))
        k = Symbol(fresh(term.index, term.body.free | term.free))
        others = term.over(term.low, k - 1) * term.over(k + 1, term.high)
        return Sum(derivative(term.at(k), x) * others, k.data, term.low, term.high)
    if isinstance(term, RootSum):
        (body, p), t = term.parts, term.variable
        inner = derivative(body, x) - derivative(body, t) * derivative(p, x) / derivative(p, t)
        return RootSum(t, [pruned(inner), p])
    if isinstance(term, Ranged) and x not in term.own[0].free:
        formula, start, *pairs = term.parts
        pairs[1::2] = (derivative(value, x) for value in pairs[1::2])
        return Ranged(term.variable, [derivative(formula, x), start, *pairs], term.own)
    if isinstance(term, Binomial):
        return derivative(term.cases[-1].value if x in term.args[1].free else _falling(term), x)
    if isinstance(term, Call) and (term.names.is_new or isinstance(term, Ranged)):
        return derivative(term.iteration(), x)
    names = {fresh(f"u{i}_", term.free): arg for i, arg in enumerate(term.args) if arg.free}
    symbols = map(Symbol, names)
    outer = to_sage(term.with_args([next(symbols) if arg.free else arg for arg in term.args]))
    slopes = (
        term_of(outer.diff(SR.symbol(u))).subs(names) * derivative(arg, x)
        for u, arg in names.items()
        if x in arg.free
    )
    return add(*slopes)


def _falling(term: Binomial) -> Term:
    (a, b), j = term.args, Symbol(term.index())
    return Product((a - j + 1) / j, j.data, 1, b)
