"""Terms with floors and ceilings of an integer variable, and their residue classes."""

from __future__ import annotations

import math
from collections.abc import Collection

from .algebra import denominator, expanded, form, offset, slope
from .functions.floor import Floor
from .term import (
    INFINITY,
    Add,
    Iteration,
    Mul,
    Pow,
    Rational,
    Symbol,
    Term,
    add,
    as_power,
    summands,
)

#: The largest number of residue classes.
MAX_PERIOD = 120


def checked_period(period: int) -> int:
    if period > MAX_PERIOD:
        raise NotImplementedError(f"the terms have a period above the limit of {MAX_PERIOD}")
    return period


def is_integer(term: Term, integers: Collection[str]) -> bool:
    """Return whether a term plainly is an integer where some symbols are."""
    if isinstance(term, Add | Mul) or isinstance(term, Pow) and (term.args[1].integer or 0) > 0:
        return all(is_integer(arg, integers) for arg in term.args)
    if isinstance(term, Floor):
        return term.free <= set(integers)
    return term.integer is not None or isinstance(term, Symbol) and term.data in integers


def growth(term: Term, name: str) -> Rational | None:
    """Return the slope of a term that is linear in a symbol, up to floors and ceilings."""
    total = Rational(0)
    for rest, c in ((rest, c) for rest, c in form(term).items() if name in rest.free):
        a = growth(rest.args[0], name) if isinstance(rest, Floor) else slope(rest, name)
        if a is None:
            return None
        total += a * c
    return total


def period(term: Term, name: str) -> int:
    """Return the number of classes on which the floors and ceilings that hold a symbol are linear in it."""
    if name not in term.free or not term.holds(Floor):
        return 1
    own = growth(term.args[0], name) if isinstance(term, Floor) else None
    if isinstance(term, Floor) and own is None and term.args[0].is_polynomial:
        own = Rational(1, denominator(expanded(term.args[0])))
    args = term.args[isinstance(term, Iteration) and term.index == name :]
    return checked_period(math.lcm(int(own.q) if own else 1, *(period(a, name) for a in args)))


def unrounded(term: Term, integers: Collection[str]) -> Term:
    """Take the integers out of floors and ceilings, and the even ones out of exponents of -1."""
    if term.is_polynomial or not term.holds(Floor, Pow):
        return term
    if isinstance(term, Iteration):
        inner = (
            {*integers, term.index}
            if is_integer(term.low, integers)
            else {*integers} - {term.index}
        )
        low, high = (unrounded(limit, integers) for limit in (term.low, term.high))
        return term.with_args([unrounded(term.body, inner), low, high])
    term = term.mapped(lambda arg: unrounded(arg, integers))
    if isinstance(term, Floor):
        z = term.args[0]
        whole, rest = _multiples(expanded(z) if z.is_polynomial else z, 1, integers)
        return whole + (term.with_args([rest]) if rest.rational is None else term.at(rest.rational))
    if isinstance(term, Pow) and term.args[0].integer == -1:
        return (-1) ** _multiples(term.args[1], 2, integers)[1]
    return term


def _multiples(z: Term, modulus: int, integers: Collection[str]) -> tuple[Term, Term]:
    """Split off the summands that are multiples of a modulus, and as much of the constant."""
    whole = add(*(t for t in summands(z) if t.free and is_integer(t / modulus, integers)))
    whole += Rational((offset(z) / modulus).floor() * modulus)
    return whole, z - whole


def on_class(term: Term, name: str, period: int, residue: int) -> Term:
    """Return a term with `\\lambda n + r` in place of the integer `n`."""
    return unrounded(term.subs({name: Symbol(name) * period + residue}), [name])


def alternates(term: Term, name: str) -> bool:
    """Return whether a term has a power of -1 or a floor that is plainer at the even integers."""
    return on_class(term, name, 2, 0) != term.subs({name: 2 * Symbol(name)})


def in_blocks(node: Iteration) -> Iteration | None:
    """Return a convergent sum or product with the terms of one period joined, if it has a period."""
    k = node.index
    signs = [t.args[1] for t in node.body.walk() if as_power(t)[0].integer == -1 and k in t.free]
    count = math.lcm(period(node.body, k), *(2 if slope(e, k) else 4 for e in signs))
    if node.low.integer is None or count == 1:
        return None
    parts = (on_class(node.body, k, count, node.low.integer + r) for r in range(count))
    return node.of(node.join(*parts)).over(0, INFINITY)


def values_of(term: Term, name: str) -> list[Rational] | None:
    """Return the values that a term takes, if it is linear with floors in one symbol and bounded."""
    count = period(term, name)
    values = [on_class(term, name, count, r).rational for r in range(count)]
    found = [value for value in values if value is not None]
    return found if len(found) == count else None
