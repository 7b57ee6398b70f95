"""From the nodes of the parser to terms. :mod:`.calls` and :mod:`.ranges` do their own kinds."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from flint import fmpz

from ...terms.algebra import denominator
from ...terms.functions.binomial import Binomial
from ...terms.printing import show
from ...terms.term import INFINITY, ONE, Number, Symbol, Term, add, as_power, factors, multiply
from ..exports import is_reserved
from ..syntax import MAX_DEPTH, decimal
from . import calls, ranges
from .grammar import Node
from .vocabulary import Vocabulary
from .words import ALSO_SYMBOLS, CONSTANTS, INFINITE, NO_NUMBERS, OPERATIONS


class Meaning:
    """Builds terms. ``bindings`` has what the text assigns to names."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary, self.text = vocabulary, vocabulary.text
        self.unknowns, self.variables = vocabulary.unknowns, vocabulary.variables
        self.unknown = vocabulary.unknown
        self.bindings: dict[str, Node] = {}
        self._known: dict[tuple[object, frozenset[str]], Term] = {}
        self._powers: dict[tuple[Term, Term], Term] = {}
        self._depth = 0

    def error(self, problem: str, node: Node, kind: type[Exception] = ValueError) -> Exception:
        return self.text.error(problem, node.place, kind)

    @contextmanager
    def binding(self, *indices: str) -> Iterator[None]:
        outer, self.variables = self.variables, self.variables.union(indices)
        try:
            yield
        finally:
            self.variables = outer

    def __call__(self, node: Node) -> Term:
        is_word = node.kind == "name" or node.kind == "number" and not node.text[3:]
        is_shared, key = (
            is_word or node.kind == "call",
            (node.text if is_word else node, self.variables),
        )
        if is_shared and key in self._known:
            return self._known[key]
        if self._depth >= MAX_DEPTH:
            raise self.error("the terms nest too deeply", node)
        self._depth += 1
        try:
            found: Term = _KINDS[node.kind](self, node)
        finally:
            self._depth -= 1
        if is_shared:
            self._known[key] = found
        return found

    def _misplaced(self, node: Node) -> Term:
        what = {"relation": "a relation", "span": "a range", "dots": "a row of dots"}[node.kind]
        raise self.error(f"{what} cannot stand inside a term", node)

    def _number(self, node: Node) -> Term:
        if (digits := node.text.replace("*^", "e")).isdigit():
            return Number(fmpz(digits))
        if len(digits) > 4000 or len(digits.lower().partition("e")[2]) > 6:
            raise self.error("the decimal number is too large", node, NotImplementedError)
        return decimal(digits)

    def _quoted(self, node: Node) -> Term:
        return self(self.bindings[node.text]) if node.text in self.bindings else Symbol(node.text)

    def _name(self, node: Node) -> Term:
        name = node.text
        if name in self.variables or name == "#":
            return Symbol(name)
        if name in self.bindings:
            return self(self.bindings[name])
        if name in CONSTANTS:
            return CONSTANTS[name]
        if name in INFINITE:
            return INFINITY
        if name in NO_NUMBERS or name[0] == "%" or re.fullmatch(r"A\d{6}", name):
            raise self.error(f"the name {name!r} stands for no known number", node)
        is_function = name in self.vocabulary.functions and not self.text.is_form
        if name in self.unknowns or is_function and name[2:] and name not in ALSO_SYMBOLS:
            raise self.error(f"the name {name!r} needs an argument", node)
        # The exports put an underscore after a name that the other system has taken.
        is_export = (
            name[-1] == "_" and is_reserved(name[:-1]) and name[:-1] not in self.vocabulary.symbols
        )
        return Symbol(name[:-1] if is_export else name)

    def _group(self, node: Node) -> Term:
        first, *rest = node.parts
        if rest:
            raise self.error("a list cannot stand inside a term", rest[0])
        if first.kind == "infix":
            return self._infix(first, is_enclosed=True)
        found = self(first)
        if node.text == "[" and found.is_polynomial and denominator(found) > 1:
            ways = f"floor({show(found)}) or ({show(found)})"
            raise self.error(f"the square brackets are ambiguous; write {ways}", node)
        return found

    def _negative(self, node: Node) -> Term:
        return -self(node.parts[0])

    def _sum(self, node: Node) -> Term:
        parts = ranges.with_whole_bodies(self, node)
        return add(*(self(part) if sign == "+" else self._term(part, -1) for sign, part in parts))

    def _term(self, node: Node, scale: int = 1) -> Term:
        if node.kind != "term":
            return self(node) * scale
        found: list[Term | int] = [scale]
        for i, (sign, part) in enumerate(zip(node.signs, node.parts)):
            if sign not in ("*", "/"):
                self._check_juxtaposed(node, i)
            found.append(self.checked(self(part) ** -ONE, part) if sign == "/" else self(part))
        return multiply(*found)

    def _check_juxtaposed(self, node: Node, i: int) -> None:
        """Refuse a product without a sign that its author may not have meant."""
        left, right = node.parts[i - 1], node.parts[i]
        for part in left, right:
            part = part.parts[0] if part.kind == "group" and node.signs[i] else part
            if part.kind == "name" and self.vocabulary.is_word(part.text):
                advice = "if it is a parameter, join it to the next factor with *"
                raise self.error(f"the word {part.text!r} is not understood; {advice}", part)
        if (
            right.kind == "group"
            and right.text == "["
            and right.parts[0].kind == "name"
            and right.parts[0].text[2:]
        ):
            raise self.error(
                "a word in square brackets is ambiguous; put * before it, or leave it out", right
            )
        if left.kind == right.kind == "number":
            raise self.error("an operator is missing before the number", right)
        last, first = left, right
        while last.kind in ("power", "negative"):
            last = last.parts[-1]
        while first.kind == "power" or first.kind == "call" and first.place == first.parts[0].place:
            first = first.parts[0]
        if node.signs[i] or last.kind != "name":
            return
        name, is_bracket = last.text, first.kind == "group" and first.text == "("
        other = "(...)" if is_bracket else first.text
        if node.signs[i - 1] == "/" and left is last and first.kind in ("group", "name"):
            ways = f"1/({name}*{other}) or 1/{name}*{other}"
            raise self.error(f"the extent of the denominator is ambiguous; write {ways}", left)
        if left.kind == "power" and first.kind == "name":
            ways = f"^({name}*{other}) or ^{name}*{other}"
            raise self.error(f"the extent of the exponent is ambiguous; write {ways}", last)
        is_factor = name in self.vocabulary.symbols or name in self.variables
        if is_bracket and not is_factor and (inner := self(first)).free & self.variables:
            if not any(part.data in self.unknowns for part in inner.walk() if part.args):
                ways = f"for a product, write {name}*, and for a sequence {name}_{{...}}"
                raise self.error(f"unknown function {name!r}; {ways}", last)

    def _power(self, node: Node) -> Term:
        base, exponent = node.parts
        is_harmonic = base.kind == "scripted" and base.text == "H" not in self.unknowns
        if is_harmonic and exponent.text == "(" and exponent.parts[0].kind in ("number", "name"):
            r = exponent.parts[0].text
            ways = f"H(n, {r}) for the order {r}, or H(n)^{r} for the power"
            raise self.error(f"H_n^({r}) is ambiguous; write {ways}", node)
        key = self(base), self(exponent)
        if key not in self._powers:
            self._powers[key] = self.checked(key[0] ** key[1], node)
        return self._powers[key]

    def checked(self, term: Term, node: Node) -> Term:
        """Refuse a power of numbers that could not be carried out."""
        for base, exponent in map(as_power, factors(term)) if term.args else ():
            if base.rational is not None and (e := exponent.rational) is not None:
                if not base.rational and e < 0:
                    raise self.error("a division by zero", node)
                if abs(e) > 1:
                    raise self.error("the exponent is above the limit", node, NotImplementedError)
        return term

    def _infix(self, node: Node, is_enclosed: bool = False) -> Term:
        """In ``a + b mod c + d``, the operands are `b` and `c` only if nothing else makes sense."""
        sides = [
            side if side.kind == "sum" else Node("sum", side.place, "", [side], "+")
            for side in node.parts
        ]
        left, right = ([*zip(side.signs, map(self, side.parts))] for side in sides)
        (sign, a), (_, b), others = left[-1], right[0], [*left[:-1], *right[1:]]
        word = "choose" if node.text == "choose" else "mod"
        operation = Binomial if word == "choose" else OPERATIONS["mod"]
        if word == "choose" and is_enclosed and all(t.is_polynomial for _, t in (*left, *right)):
            return Binomial(*map(self, node.parts))
        is_open = any(t.is_polynomial for _, t in others) if word == "choose" else bool(left[1:])
        if is_open or not (a.is_polynomial and b.is_polynomial or is_enclosed and not others):
            whole = f"({show(self(node.parts[0]))}) {word} ({show(self(node.parts[1]))})"
            ways = f"({whole}), or put brackets around the factors that it joins, as in ({show(a)} {word} {show(b)})"
            raise self.error(f"the operands of {word} are ambiguous; write {ways}", node)
        parts = [*others, (sign, self.checked(operation(a, b), node))]
        return add(*(t if s == "+" else -t for s, t in parts))

    def limit(self, node: Node) -> Term:
        """Return an upper limit. That is rounded down, with square brackets or without."""
        return self(replace(node, text="(") if node.kind == "group" else node)


_KINDS = {
    **{
        kind: getattr(Meaning, "_" + kind)
        for kind in "number quoted name group negative sum term power infix".split()
    },
    **dict.fromkeys(("relation", "span", "dots"), Meaning._misplaced),
    "call": calls.called,
    "scripted": calls.scripted,
    "big": ranges.big,
}
