"""From a parse tree to a term."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from flint import fmpz
from lark import Token, Tree

from ...terms.calls import Unknown
from ...terms.conditions import holds_of
from ...terms.evaluation import value_of
from ...terms.functions import FUNCTIONS
from ...terms.functions.harmonic_number import HarmonicNumber
from ...terms.printing import show
from ...terms.term import (
    HALF,
    ONE,
    PI,
    E,
    I,
    Iteration,
    Number,
    Product,
    Sum,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    multiply,
)
from ..syntax import MAX_DEPTH, decimal, iteration
from .cleaning import Text

#: A node of the parse tree, whose children are nodes and tokens.
Node = Tree

#: The largest number that a factorial, binomial, harmonic sum or q-symbol is computed at.
MAX_ARGUMENT = {"q": 100, "other": 10_000}

_LONGEST_CHAIN = 8

_CONSTANTS = {"pi": PI, "Pi": PI, "%pi": PI, "e": E, "E": E, "%e": E, "I": I, "%i": I}

_FUNCTIONS = {
    name: call
    for call in FUNCTIONS.values()
    for name in (call.names.name, *call.names.text.split())
}
#: What is written as a call, but is arithmetic.
_OPERATIONS: dict[str, Callable[..., Term]] = {
    **dict.fromkeys(("sqrt", "Sqrt"), lambda z: z**HALF),
    **dict.fromkeys(("exp", "Exp"), lambda z: E**z),
    "Rational": lambda a, b: a / b,
    "Integer": lambda a: a,
}
_SUMS: dict[str, type[Iteration]] = {
    **dict.fromkeys(("sum", "Sum", "add", "summation", "SigmaSum"), Sum),
    **dict.fromkeys(("product", "Product", "prod", "Prod", "mul", "SigmaProduct"), Product),
}
#: The functions whose values are cheap at any number.
_CHEAP = set("floor ceil abs min max cos sin tan cosh sinh log".split())
#: The functions whose names, without an argument, are parameters.
_ALSO_SYMBOLS = {"gamma", "abs", "Abs", "min", "Min", "max", "Max"}


def callee(tree: Node) -> str:
    """Return the name in a call or an indexed name."""
    return str(tree.children[0]).rstrip("([{").rstrip("_")


def arguments(tree: Node) -> list[Node]:
    return list(tree.children[-1].children)


def is_function(name: str) -> bool:
    return name in _FUNCTIONS or name in _OPERATIONS or name in _SUMS


class Meaning:
    """Builds terms. ``variables`` are the names on which sequences depend, such as `n` and indices."""

    def __init__(
        self, text: Text, tree: Node, unknown: str | None, variables: Iterable[str]
    ) -> None:
        self.text, self.unknown, self.variables = text, unknown, frozenset(variables)
        self.symbols = {*self.variables, *(str(t.children[0]) for t in tree.find_data("name"))}
        self._depth = 0

    def error(
        self, problem: str, tree: Node | Token, kind: type[Exception] = ValueError
    ) -> Exception:
        while isinstance(tree, Tree):
            tree = tree.children[0]
        return kind(f"{problem} at {self.text.place(tree.start_pos or 0)}")

    def __call__(self, tree: Node) -> Term:
        if tree.data in ("relation", "span"):
            raise self.error("a relation cannot stand inside a term", tree)
        if self._depth >= MAX_DEPTH:
            raise self.error("the terms nest too deeply", tree)
        self._depth += 1
        found: Term = getattr(self, "_" + tree.data)(tree)
        self._depth -= 1
        return found

    def _number(self, tree: Node) -> Term:
        digits = str(tree.children[0])
        if digits.isdigit():
            return Number(fmpz(digits))
        if len(digits) > 4000 or len(digits.lower().partition("e")[2]) > 6:
            raise self.error("the decimal number is too large", tree, NotImplementedError)
        return decimal(digits)

    def _symbol(self, name: str) -> Term:
        return (
            _CONSTANTS[name] if name in _CONSTANTS and name not in self.variables else Symbol(name)
        )

    def _name(self, tree: Node) -> Term:
        name = str(tree.children[0])
        if name in _CONSTANTS or name in self.variables:
            return self._symbol(name)
        if name in ("Infinity", "infinity", "inf", "oo"):
            raise self.error(
                "an infinite limit or value is not supported", tree, NotImplementedError
            )
        if match := re.fullmatch(r"(\w+?)_([A-Za-z0-9]+)", name):
            stem, below = match.groups()
            is_letter, letters = below.isalpha() and not below[1:], re.sub(r"\d", "", below)
            if stem == self.unknown and (is_letter or not letters) or stem == "H" and is_letter:
                return self._apply(stem, [Symbol(below) if letters else Number(fmpz(below))], tree)
            if below in self.variables:
                return Unknown(stem, [Symbol(below)])
            if letters and self.variables.issuperset(letters):
                raise self.error(f"the subscript of {name} is ambiguous; put it in braces", tree)
        if name[0] == "%":
            raise self.error(f"unknown name {name!r}", tree)
        if name == self.unknown or is_function(name) and name[2:] and name not in _ALSO_SYMBOLS:
            raise self.error(f"the name {name!r} needs an argument", tree)
        return Symbol(name)

    def _group(self, tree: Node) -> Term:
        first, *rest = arguments(tree)
        if rest:
            raise self.error("a list cannot stand inside a term", rest[0])
        return self(first)

    def _sum(self, tree: Node) -> Term:
        first, *rest = tree.children
        later = (-self(t) if sign == "-" else self(t) for sign, t in zip(rest[::2], rest[1::2]))
        return add(self(first), *later)

    def _term(self, tree: Node) -> Term:
        found, sign, divides, previous = [], 1, False, None
        for child in tree.children:
            if isinstance(child, Token):
                sign, divides = -sign if child == "-" else sign, child == "/"
            elif (
                child.data == "name"
                and child.children[0] == "sqrt"
                and child is not tree.children[-1]
            ):
                previous = child
                continue
            else:
                if (
                    child.data == "number"
                    and isinstance(previous, Tree)
                    and previous.data != "name"
                ):
                    raise self.error("an operator is missing before the number", child)
                value = self(child)
                if isinstance(previous, Tree) and previous.children[0] == "sqrt":
                    value **= HALF
                found.append(self._quotient(value, child) if divides else value)
                divides = False
            previous = (
                child if not isinstance(child, Tree) or child.data in ("number", "name") else None
            )
        return multiply(sign, *found)

    def _quotient(self, value: Term, tree: Node) -> Term:
        # As in 1/n(n+1), which a call hides: only the name stands in the denominator.
        if self._is_product(tree):
            raise self.error(
                "the extent of the denominator is ambiguous; add * or parentheses", tree
            )
        return self._raised(value, -ONE, tree)

    _signed = _term

    def _power(self, tree: Node) -> Term:
        *lower, top = tree.children
        if len(lower) > _LONGEST_CHAIN:
            raise self.error("the powers nest too deeply", tree)
        if top.data == "group" and self._is_harmonic_order(lower[-1], top):
            return HarmonicNumber(self(lower[-1]).args[0], self(top))
        outer: Term = ONE
        value: Term | None = None
        for position in range(len(tree.children) - 1, -1, -1):
            child, sign = tree.children[position], 1
            if child.data == "signed":
                *signs, child = child.children
                sign = (-1) ** signs.count("-")
            if self._is_product(child):
                # In n(n+1)^2 the exponent belongs to the parenthesis; in 2^n(n+1) only n is one.
                name, inner = self._split(child)
                raised = inner if value is None else self._raised(inner, value, child)
                outer, value = outer * (raised if position else name), name if position else raised
            else:
                value = self(child) if value is None else self._raised(self(child), value, child)
            value *= sign
        return outer * (value or ONE)

    def _is_harmonic_order(self, base: Node, top: Node) -> bool:
        """Whether this is `H_n^{(r)}`."""
        name = str(base.children[0]) if base.data in ("name", "index") else ""
        is_order = name.startswith("H_") and arguments(top)[0].data == "group"
        return is_order and isinstance(self(base), HarmonicNumber)

    def _raised(self, base: Term, exponent: Term, tree: Node) -> Term:
        return self._checked(base**exponent, tree)

    def _checked(self, term: Term, tree: Node) -> Term:
        """Refuse a power of numbers that could not be carried out."""
        for base, exponent in map(as_power, factors(term)):
            if base.rational is not None and (e := exponent.rational) is not None:
                if not base.rational and e < 0:
                    raise self.error("a division by zero", tree)
                if abs(e) > 1:
                    raise self.error("the exponent is above the limit", tree, NotImplementedError)
        return term

    def _postfix(self, tree: Node) -> Term:
        first, *bangs = tree.children
        if len(bangs) > _LONGEST_CHAIN:
            raise self.error("the factorials nest too deeply", tree)
        outer, value = self._split(first) if self._is_product(first) else (ONE, self(first))
        for bang in bangs:
            value = self._apply("Factorial" if bang == "!" else "Factorial2", [value], bang)
        return outer * value

    def _is_product(self, tree: Node) -> bool:
        """Whether something like ``n(n+1)`` is a product, not a call."""
        if (
            tree.data != "call"
            or (name := callee(tree)) == self.unknown
            or len(arguments(tree)) > 1
        ):
            return False
        if is_function(name) and not (len(name) == 1 and name in self.symbols):
            return False
        inner = {str(t.children[0]) for t in tree.find_data("name")}
        has_unknown = any(
            callee(t) == self.unknown for t in tree.iter_subtrees() if t.data in ("call", "index")
        )
        return name in self.symbols or (
            len(name) == 1 and (self.variables.isdisjoint(inner) or has_unknown)
        )

    def _split(self, tree: Node) -> tuple[Term, Term]:
        name = callee(tree)
        return self._symbol(name), self(arguments(tree)[0])

    def _call(self, tree: Node) -> Term:
        if self._is_product(tree):
            return multiply(*self._split(tree))
        name = callee(tree)
        if name in _SUMS:
            return self._iterated(_SUMS[name], arguments(tree), tree)
        values = [self(a) for a in arguments(tree)]
        is_subscript = str(tree.children[0]).endswith("{") and not is_function(name)
        if is_subscript and any(value.free & self.variables for value in values):
            return (
                Unknown(name, values)
                if name[1:] != self.unknown
                else self._apply(name, values, tree)
            )
        return self._apply(name, values, tree)

    _index = _call

    def _apply(self, name: str, values: list[Term], tree: Node) -> Term:
        if name == self.unknown:
            return Unknown(name, values)
        if name[:1] in self.symbols and name[1:] == self.unknown:
            return Symbol(name[0]) * self._apply(name[1:], values, tree)
        if name not in _FUNCTIONS and name not in _OPERATIONS:
            hint = f" (for a product, write {name}*)" if len(name) == 1 else ""
            raise self.error(f"unknown function {name!r}{hint}", tree)
        call, limit = _FUNCTIONS.get(name), MAX_ARGUMENT["q" if name[0] in "qQ" else "other"]
        if call and call.names.name not in _CHEAP:
            if any(abs(v.rational or 0) > limit for v in values):
                problem = f"an argument of {name} is above the limit of {limit}"
                raise self.error(problem, tree, NotImplementedError)
        try:
            found = call.spelled(name, values) if call else _OPERATIONS[name](*values)
        except (TypeError, ValueError) as error:
            raise self.error(f"{name} cannot take these arguments ({error})", tree) from None
        if not (call and isinstance(found, call) and all(v.rational is not None for v in values)):
            return self._checked(found, tree)
        if not all(holds_of(c.kind, c.term.rational) for c in found.domain):
            raise self.error(f"{name} has a pole", tree)
        return value if (value := value_of(found)).rational is not None else found

    def _iterated(self, kind: type[Iteration], parts: list[Node], tree: Node) -> Term:
        """A sum or product, as ``f, k, a, b`` or ``f, {k, a, b}`` or ``f, k = a..b``."""
        term, *ranges = parts
        if len(ranges) == 3 and ranges[0].data == "name":
            limits = [ranges]
        else:
            limits = [self._limits(part, tree) for part in ranges]
        if not limits or any(index.data != "name" for index, *_ in limits):
            raise self.error("a sum or product needs an index and its limits", tree)
        return self._over(kind, term, limits)

    def _over(self, kind: type[Iteration], term: Node, limits: Sequence[Sequence[Node]]) -> Term:
        if not limits:
            return self(term)
        (index, *bounds), outer = limits[0], self.variables
        if not isinstance(k := self(index), Symbol):
            raise self.error(f"{show(k)} cannot be an index", index)
        low, high = [ONE, *map(self, bounds)][-2:]
        self.variables |= {k.data}
        body, self.variables = self._over(kind, term, limits[1:]), outer
        return iteration(kind, body, k.data, low, high)

    def _limits(self, part: Node, tree: Node) -> list[Node]:
        if part.data == "relation" and len(part.children) == 3 and part.children[2].data == "span":
            return [part.children[0], *part.children[2].children]
        if part.data == "group" and len(arguments(part)) in (2, 3):
            return arguments(part)
        raise self.error("a sum or product needs an index and its limits", tree)

    def _big(self, tree: Node) -> Term:
        sign, index, _, low, high, term = tree.children
        self.symbols.add(str(index))
        return self._over(_SUMS[str(sign).rstrip("_")], term, [[Tree("name", [index]), low, high]])
