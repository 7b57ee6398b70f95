"""Terms as linear forms and polynomials."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import product
from typing import Any

from .term import (
    ONE,
    ZERO,
    Add,
    Iteration,
    Mul,
    Pow,
    Rational,
    Sum,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    fresh,
    multiply,
    scaled,
    summands,
)

#: Rational coefficients by what they multiply; the constant is that of 1.
Form = dict[Term, Rational]

#: The most terms that a product or power is expanded to.
MAX_TERMS = 10_000


def form(term: Term) -> Form:
    return {rest: c for c, rest in map(scaled, summands(term)) if c}


def offset(term: Term) -> Rational:
    """Return the rational number among the summands."""
    return form(term).get(ONE, Rational(0))


def denominator(term: Term) -> int:
    return math.lcm(*(int(c.q) for c in form(term).values()))


def slope(term: Term, name: str) -> Rational | None:
    """Return the rational `a` for which a term is `a` times a symbol, plus a term free of that."""
    parts, symbol = form(term), Symbol(name)
    if any(name in rest.free and rest != symbol for rest in parts):
        return None
    return parts.get(symbol, Rational(0))


def integer_slope(term: Term, name: str) -> int | None:
    return None if (a := slope(term, name)) is None or a.q != 1 else int(a.p)


def distributed(parts: list[list[Term]]) -> list[Term]:
    """Multiply out some factors, each given as a list of summands."""
    if math.prod(map(len, parts)) > MAX_TERMS:
        raise NotImplementedError(f"a product expands beyond the limit of {MAX_TERMS} terms")
    return [multiply(*chosen) for chosen in product(*parts)]


def expanded(term: Term) -> Term:
    """Multiply out the products and natural powers at the top of a term."""
    if isinstance(term, Add):
        return add(*map(expanded, term.args))
    if isinstance(term, Mul):
        return add(*distributed([[*summands(expanded(a))] for a in term.args]))
    base, exponent = as_power(term)
    if isinstance(base, Add) and (e := exponent.integer or 0) > 1:
        halves = (expanded(base**half) for half in (e // 2, e - e // 2))
        return add(*distributed([[*summands(half)] for half in halves]))
    return term


def with_merged_powers(term: Term) -> Term:
    """Write `q^a q^b` as `q^{a + b}` throughout. That holds where both are defined."""
    term = term.mapped(with_merged_powers)
    if not isinstance(term, Mul):
        return term
    exponents: dict[Term, list[Term]] = {}
    for base, e in map(as_power, factors(term)):
        exponents.setdefault(base, []).append(e)
    return multiply(*(base ** add(*e) for base, e in exponents.items()))


def flattened(term: Term, exponent: int = 1) -> Term:
    """Return a power of a product with one power for each base. That holds where the product is defined."""
    exponents: dict[Term, list[Term]] = {}
    for base, e in map(as_power, factors(term)):
        while e.integer is not None and isinstance(base, Pow):
            base, e = base.args[0], base.args[1] * e
        exponents.setdefault(base, []).append(e * exponent)
    return multiply(*(base ** add(*e) for base, e in exponents.items()))


def linear_forms(term: Term, names: Collection[str]) -> Iterator[Form]:
    """Yield the linear parts of the largest sums in a term that hold some of these symbols."""
    if term.free.isdisjoint(names):
        return
    if isinstance(term, Iteration):
        yield from linear_forms(term.body, set(names) - {term.index})
        yield from (z for limit in term.args[1:] for z in linear_forms(limit, names))
        return
    parts = form(term)
    linear = {rest: c for rest, c in parts.items() if rest == ONE or isinstance(rest, Symbol)}
    if any(rest.data in names for rest in linear):
        yield linear
    for rest in (rest for rest in parts if rest not in linear):
        for arg in rest.args if not isinstance(rest, Iteration) else [rest]:
            yield from linear_forms(arg, names)


def drift(node: Iteration, names: Collection[str]) -> Term | None:
    """Return an integer-linear `d` for which the body at the index plus `d` is free of some symbols."""
    index, names = Symbol(node.index), node.outer.intersection(names)
    node = node.of(with_merged_powers(node.body))
    forms = [z for z in linear_forms(node.body, names) if index in z]
    if not forms or any(
        (c / forms[0][index]).q != 1 for v, c in forms[0].items() if v.data in names
    ):
        return None
    # The constant makes the new body the same for all shifts of the symbols.
    origin = -add(*(v * c / forms[0][index] for v, c in forms[0].items() if v.data in names))
    origin -= Rational(min(z.get(ONE, 0) / z[index] for z in forms).floor())
    return origin if node.at(index + origin).free.isdisjoint(names) else None


def indefinite(node: Iteration, names: Collection[str]) -> list[tuple[Iteration, Term]] | None:
    """Return a sum, or the factors of a product, each with the :func:`drift` that frees it of some symbols."""
    is_whole = isinstance(node, Sum) or drift(node, names)
    pieces = [node] if is_whole else [*map(node.of, factors(node.body))]
    origins = [ZERO if piece.outer.isdisjoint(names) else drift(piece, names) for piece in pieces]
    return [(p, d) for p, d in zip(pieces, origins) if d] if all(origins) else None


def reindexed(node: Iteration, origin: Term, direction: int = 1) -> Iteration:
    """Return the same sum or product, where the old index is ``origin`` plus or minus the new one."""
    if node.index in origin.free:
        node = node.renamed(fresh(node.index, origin.free | node.free))
    if drift(node, origin.free) == origin:
        node = node.of(with_merged_powers(node.body))
    low, high = [(end - origin) * direction for end in (node.low, node.high)][::direction]
    return node.of(node.at(origin + Symbol(node.index) * direction)).over(low, high)


def outermost(term: Term) -> Iterator[Iteration]:
    """Yield the sums and products that lie in no other."""
    if isinstance(term, Iteration):
        yield term
    elif term.depth:
        yield from (node for arg in term.args for node in outermost(arg))


def replaced(term: Term, images: Mapping[Any, Term]) -> Term:
    """Put images for some parts, which hold no index."""

    def visit(part: Term) -> Term:
        return images.get(part) or part.mapped(visit)

    return visit(term) if images else term


def looks_negative(term: Term) -> bool:
    """Return whether a term would be written with a minus sign. Its negative then would not."""
    parts = form(term)
    return bool(parts) and parts[min(parts, key=lambda rest: (not rest.free, hash(rest)))] < 0


def pruned(term: Term) -> Term:
    """Drop the multiples of 0, and the sums of 0."""
    term = term.mapped(pruned) if isinstance(term, Add | Mul | Iteration) else term
    return ZERO if not scaled(term)[0] or isinstance(term, Sum) and term.body == ZERO else term
