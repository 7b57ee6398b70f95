"""Sums and products: their limits in each notation, and how far the body of a big sign reaches."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ...terms.functions.root_sum import RootSum
from ...terms.printing import show
from ...terms.term import INFINITY, ONE, Iteration, Product, Sum, Symbol, Term
from ..syntax import iteration
from .grammar import Node
from .words import CONSTANTS, SUMS

if TYPE_CHECKING:
    from .meaning import Meaning


@dataclass(frozen=True)
class _Range:
    """An index, and its limits as nodes plus integers. By default it runs from 1 to infinity."""

    index: Node
    low: Node | None
    high: Node | None
    above_low: int = 0
    below_high: int = 0


def _malformed(meaning: Meaning, node: Node) -> Exception:
    return meaning.error("a sum or product needs an index and its limits", node)


def _ranges(meaning: Meaning, parts: Sequence[Node], top: Node | None = None) -> Iterator[_Range]:
    """Read ``k=a..b``, ``{k, a, b}``, ``a <= j < k <= b``, ``j, k = a..b``, ``k >= a``, and ``k=a`` below ``top``."""
    shared: list[Node] = []
    for part in parts:
        if part.kind == "name" and part is not parts[-1]:
            shared.append(part)
        elif part.kind == "group" and len(part.parts) in (2, 3):
            index, *low, high = part.parts
            yield _Range(index, low[0] if low else None, high)
        elif part.kind == "group" and len(part.parts) == 4:
            raise meaning.error("a range with a step is not supported", part, NotImplementedError)
        elif part.kind != "relation":
            raise _malformed(meaning, part)
        elif part.signs[1:] == ["="] and (part.parts[1].kind == "span" or top):
            first = part.parts[1]
            start, end = first.parts if first.kind == "span" else (first, top or first)
            yield from (_Range(index, start, end) for index in (*shared, part.parts[0]))
            shared = []
        elif part.parts[2:] and {*part.signs[1:]} <= {"<", "<="}:
            strict = [sign == "<" for sign in part.signs[1:]]
            for i in range(len(part.parts) - 2, 0, -1):
                yield _Range(
                    part.parts[i], part.parts[0], part.parts[i + 1], sum(strict[:i]), strict[i]
                )
        elif {*part.signs[1:]} <= {">", ">="}:
            # In j > k >= 1 the index k comes first, and j starts after it.
            for i in range(len(part.parts) - 2, -1, -1):
                indices = (*shared, part.parts[i]) if not i else (part.parts[i],)
                is_strict = part.signs[i + 1] == ">"
                yield from (_Range(k, part.parts[i + 1], top, is_strict) for k in indices)
            shared = []
        else:
            raise _malformed(meaning, part)
    if shared:
        raise _malformed(meaning, shared[0])


def _over(meaning: Meaning, kind: type[Iteration], body: Node, ranges: Sequence[_Range]) -> Term:
    if not ranges:
        return meaning(body)
    first, index = ranges[0], ranges[0].index
    if index.kind not in ("name", "quoted", "scripted"):
        raise _malformed(meaning, index)
    k = meaning(index) if index.kind == "scripted" else Symbol(index.text)
    if index.text in CONSTANTS or not isinstance(k, Symbol):
        raise meaning.error(f"{index.text} cannot be an index", index)
    low = meaning(first.low) if first.low else ONE
    high = meaning.limit(first.high) if first.high else INFINITY
    with meaning.binding(k.data):
        inner = _over(meaning, kind, body, ranges[1:])
    return iteration(kind, inner, k.data, low + first.above_low, high - first.below_high)


def over_roots(meaning: Meaning, body: Node, index: Node, p: Node) -> Term:
    with meaning.binding(index.text):
        return RootSum.spelled("root_sum", [meaning(body), meaning(index), meaning(p)])


def iterated(meaning: Meaning, node: Node) -> Term:
    """A call such as ``sum(f, k, a, b)``, PARI's ``sum(k=a, b, f)``, or FORM's ``sum_(k, a, b, f)``."""
    kind, (first, *rest) = SUMS[node.text], node.parts
    if node.text == "sum_" and len(rest) == 3:
        return _over(meaning, kind, rest[2], [_Range(first, rest[0], rest[1])])
    if first.kind == "relation" and len(rest) in (1, 2):
        return _over(meaning, kind, rest[-1], [*_ranges(meaning, [first], *rest[:-1])])
    if len(rest) == 3 and rest[0].kind in ("name", "quoted"):
        return _over(meaning, kind, first, [_Range(rest[0], rest[1], rest[2])])
    if len(rest) == 1 and rest[0].kind == "relation" and kind is Sum:
        index, roots = rest[0].parts[:2]
        if roots.kind == "call" and roots.text == "RootOf":
            return over_roots(meaning, first, index, roots.parts[0])
    if not rest:
        raise _malformed(meaning, node)
    # SymPy has the innermost range first, and Mathematica has it last.
    is_sympy = all(part.text == "(" for part in rest)
    return _over(meaning, kind, first, [*_ranges(meaning, rest[::-1] if is_sympy else rest)])


def _indices(meaning: Meaning, node: Node) -> list[str]:
    below = node.parts[1]
    if ":" in below.signs:
        return [below.parts[0].text]
    return [r.index.text for r in _ranges(meaning, below.parts or [below], *node.parts[2:])]


def big(meaning: Meaning, node: Node) -> Term:
    kind, (body, below, *top) = SUMS[node.text], node.parts
    if ":" in below.signs and kind is Sum and len(below.parts) == 2:
        index, equation = below.parts
        if equation.signs[1:] != ["="]:
            raise _malformed(meaning, equation)
        return over_roots(meaning, body, index, Node("sum", node.place, "", equation.parts, "+-"))
    ranges, outside = [*_ranges(meaning, below.parts or [below], *top)], ONE  # type: list[_Range], Term
    if kind is Product and body.kind == "term":
        indices = _indices(meaning, node)
        with meaning.binding(*indices):
            last = meaning(body.parts[-1])
        if last.free.isdisjoint(indices) and body.parts[-1].kind == "big":
            outside = last ** (-1 if body.signs[-1] == "/" else 1)
            body = replace(body, parts=body.parts[:-1])
        elif (
            last.free.isdisjoint(indices)
            and not last.is_polynomial
            and last.free & meaning.variables
        ):
            ways = "Product_{...} (f*g) or (Product_{...} f)*g"
            raise meaning.error(
                f"it is ambiguous whether {show(last)} is in the product; write {ways}",
                body.parts[-1],
            )
    return _over(meaning, kind, body, ranges) * outside


def _last_big(node: Node) -> list[Node]:
    """The big signs whose bodies end where a node does, the outermost first."""
    if node.kind == "big":
        return [node, *_last_big(node.parts[0])]
    return _last_big(node.parts[-1]) if node.kind in ("term", "negative") else []


def _extended(node: Node, target: Node, later: Sequence[tuple[str, Node]]) -> Node:
    if node is target:
        signs, terms = zip(("+", node.parts[0]), *later)
        return replace(node, parts=[Node("sum", node.place, "", terms, signs), *node.parts[1:]])
    parts = [*node.parts]
    place = 0 if node.kind == "big" else -1
    parts[place] = _extended(parts[place], target, later)
    return replace(node, parts=parts)


def with_whole_bodies(meaning: Meaning, node: Node) -> Iterator[tuple[str, Node]]:
    """Yield the signed summands. The body of a big sign goes on as long as its index occurs."""
    pairs, i = [*zip(node.signs, node.parts)], 0
    while i < len(pairs):
        (sign, part), i = pairs[i], i + 1
        for target in _last_big(part):
            indices, stop, end = {*_indices(meaning, target)} - meaning.variables, i, i
            while end < len(pairs) and not any(
                indices & {*_indices(meaning, b)} for b in _last_big(pairs[end][1])
            ):
                with meaning.binding(*indices):
                    end, stop = end + 1, end + 1 if meaning(pairs[end][1]).free & indices else stop
            if i < stop < end:
                ways = f"{target.text}_{{...}} (f + g) or ({target.text}_{{...}} f) + g"
                raise meaning.error(
                    f"the end of the body is ambiguous; write {ways}", pairs[stop][1]
                )
            if stop > i:
                part, i = _extended(part, target, pairs[i:stop]), stop
                break
        yield sign, part
