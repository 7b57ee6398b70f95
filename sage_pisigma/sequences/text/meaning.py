"""From a parse tree to a Sage expression."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from lark import Token, Tree
from sage.all import (
    QQ,
    SR,
    ZZ,
    I,
    abs_symbolic,
    binomial,
    ceil,
    cos,
    cosh,
    e,
    exp,
    factorial,
    floor,
    function,
    gamma,
    harmonic_number,
    log,
    max_symbolic,
    min_symbolic,
    pi,
    sin,
    sinh,
    sqrt,
    tan,
)
from sage.functions.other import symbolic_product, symbolic_sum
from sage.symbolic.operators import add_vararg, mul_vararg

from ..functions import harmonic_sum, q_binomial, q_pochhammer
from ..numbers import total
from ..syntax import MAX_DEPTH, as_integer, as_rational, fresh_symbol, subexpressions
from .cleaning import Text

#: The most digits of a number that a power or a function in the text may produce.
MAX_DIGITS = 1_000_000
#: The largest number that a factorial, binomial, harmonic sum or q-symbol is computed at.
MAX_ARGUMENT = {"q": 100, "other": 10_000}

_LONGEST_CHAIN = 8

_CONSTANTS = {"pi": pi, "Pi": pi, "%pi": pi, "e": e, "E": e, "%e": e, "I": I, "%i": I}


def _rising(a: Any, count: Any, step: int = 1) -> Any:
    index = fresh_symbol("j", {str(v) for v in (*a.variables(), *count.variables())})
    return symbolic_product(a + step * index, index, 0, count - 1)


def double_factorial(z: Any) -> Any:
    variables = z.variables()
    for parity in 0, 1:
        m = ((z + parity) / 2).expand()
        if all(
            part.is_symbol()
            or part.operator() in (add_vararg, mul_vararg)
            or as_integer(part) is not None
            for part in subexpressions(m)
        ):
            return factorial(2 * m) / (2**m * factorial(m)) if parity else 2**m * factorial(m)
    index = fresh_symbol("j", set(map(str, variables)))
    return symbolic_product(z - 2 * index, index, 0, ceil(z / 2) - 1)


def _pochhammer_q(a: Any, q: Any, n: Any) -> Any:
    return q_pochhammer(n, a, q)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    name: meaning
    for names, meaning in [
        ("factorial Factorial", factorial),
        ("Factorial2 doublefactorial double_factorial", double_factorial),
        ("gamma Gamma GAMMA", lambda z: gamma(z)),
        ("binomial Binomial C comb", binomial),
        ("harmonic_number HarmonicNumber harmonic H", harmonic_number),
        ("gen_harmonic_number", lambda order, n: harmonic_number(n, order)),
        ("harmonic_sum S", harmonic_sum),
        ("Pochhammer pochhammer rising_factorial RisingFactorial rf", _rising),
        (
            "FactorialPower falling_factorial FallingFactorial ff",
            lambda a, count: _rising(a, count, -1),
        ),
        ("q_pochhammer", lambda n, a, q: q_pochhammer(n, a, q)),
        ("QPochhammer", _pochhammer_q),
        ("q_binomial QBinomial", lambda n, k, q: q_binomial(n, k, q)),
        ("sqrt Sqrt", lambda z: sqrt(z)),
        ("exp Exp", exp),
        ("log Log ln", lambda z: log(z)),
        ("floor Floor", floor),
        ("ceil ceiling Ceiling", ceil),
        ("abs Abs", abs_symbolic),
        ("min Min", lambda a, b, *others: min_symbolic(a, b, *others)),
        ("max Max", lambda a, b, *others: max_symbolic(a, b, *others)),
        ("cos Cos", cos),
        ("sin Sin", sin),
        ("tan Tan", tan),
        ("cosh Cosh", cosh),
        ("sinh Sinh", sinh),
        ("Rational", lambda a, b: a / b),
        ("Integer", lambda a: a),
    ]
    for name in names.split()
}
_SUMS = dict.fromkeys(("sum", "Sum", "add", "summation", "SigmaSum"), symbolic_sum) | dict.fromkeys(
    ("product", "Product", "prod", "Prod", "mul", "SigmaProduct"), symbolic_product
)
_CHEAP = {
    _FUNCTIONS[name]
    for name in "sqrt exp floor ceil abs min max cos sin tan cosh sinh Rational Integer".split()
}
#: The functions whose names, without an argument, are parameters.
_ALSO_SYMBOLS = {"gamma", "abs", "Abs", "min", "Min", "max", "Max"}


def callee(tree: Tree[Token]) -> str:
    """Return the name in a call or an indexed name."""
    return str(tree.children[0]).rstrip("([{").rstrip("_")


def arguments(tree: Tree[Token]) -> list[Any]:
    return list(tree.children[-1].children)  # type: ignore[union-attr]


def is_function(name: str) -> bool:
    return name in _FUNCTIONS or name in _SUMS


class Meaning:
    """Builds expressions. ``unknown`` is the name of the unknown, and ``variable`` that of its argument."""

    def __init__(self, text: Text, tree: Tree[Token], unknown: str | None, variable: str) -> None:
        self.text, self.unknown, self.variable = text, unknown, variable
        self.symbols = {variable, *(str(t.children[0]) for t in tree.find_data("name"))}
        self._depth = 0

    def error(self, problem: str, tree: Any, kind: type[Exception] = ValueError) -> Exception:
        while isinstance(tree, Tree):
            tree = tree.children[0]
        return kind(f"{problem} at {self.text.place(tree.start_pos)}")

    def __call__(self, tree: Any) -> Any:
        if tree.data in ("relation", "span"):
            raise self.error("a relation cannot stand inside a term", tree)
        self._depth += 1
        try:
            if self._depth > 2 * MAX_DEPTH:
                raise self.error("the terms nest too deeply", tree)
            return SR(getattr(self, "_" + tree.data)(tree))
        except ZeroDivisionError:
            raise self.error("a division by zero", tree) from None
        finally:
            self._depth -= 1

    def _number(self, tree: Any) -> Any:
        digits = str(tree.children[0])
        if digits.isdigit():
            return ZZ(digits, 10)
        if len(digits) > 4000 or len(digits.lower().partition("e")[2]) > 6:
            raise self.error("the decimal number is too large", tree, NotImplementedError)
        return QQ(Decimal(digits).as_integer_ratio())

    def _name(self, tree: Any) -> Any:
        name = str(tree.children[0])
        if name in _CONSTANTS and name != self.variable:
            return _CONSTANTS[name]
        if name in ("Infinity", "infinity", "inf", "oo"):
            raise self.error(
                "an infinite limit or value is not supported", tree, NotImplementedError
            )
        if match := re.fullmatch(r"(\w+?)_([A-Za-z]|\d+)", name):
            if match[1] == self.unknown or (match[1] == "H" and not match[2].isdigit()):
                return self._apply(
                    match[1],
                    [SR(ZZ(match[2], 10)) if match[2].isdigit() else SR.symbol(match[2])],
                    tree,
                )
        if (
            name.startswith("%")
            or name == self.unknown
            or (is_function(name) and len(name) > 2 and name not in _ALSO_SYMBOLS)
        ):
            raise self.error(
                f"the name {name!r} needs an argument"
                if name[0] != "%"
                else f"unknown name {name!r}",
                tree,
            )
        return SR.symbol(name)

    def _group(self, tree: Any) -> Any:
        first, *rest = arguments(tree)
        if rest:
            raise self.error("a list cannot stand inside a term", rest[0])
        return self(first)

    def _sum(self, tree: Any) -> Any:
        first, *rest = tree.children
        return total(
            [
                self(first),
                *(self(t) * (-1 if sign == "-" else 1) for sign, t in zip(rest[::2], rest[1::2])),
            ]
        )

    def _term(self, tree: Any) -> Any:
        factors, sign, divides, previous = [], 1, False, None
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
                value = (
                    sqrt(value)
                    if isinstance(previous, Tree) and previous.children[0] == "sqrt"
                    else value
                )
                factors.append(self._quotient(value, child) if divides else value)
                divides = False
            previous = (
                child if not isinstance(child, Tree) or child.data in ("number", "name") else None
            )
        return SR(sign).mul(*factors)

    def _quotient(self, value: Any, tree: Any) -> Any:
        # As in 1/n(n+1), which a call hides: only the name stands in the denominator.
        if self._is_product(tree):
            raise self.error(
                "the extent of the denominator is ambiguous; add * or parentheses", tree
            )
        return 1 / value

    _signed = _term

    def _power(self, tree: Any) -> Any:
        *lower, top = tree.children
        if len(lower) > _LONGEST_CHAIN:
            raise self.error("the powers nest too deeply", tree)
        if top.data == "group" and self._is_harmonic_order(lower[-1], top):
            return harmonic_number(self(lower[-1]).operands()[0], self(top))
        outer, value = SR(1), None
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
        return outer * value

    def _is_harmonic_order(self, base: Any, top: Any) -> bool:
        """Whether this is `H_n^{(r)}`."""
        name = str(base.children[0]) if base.data in ("name", "index") else ""
        return name.startswith("H_") and self.unknown != "H" and arguments(top)[0].data == "group"

    def _raised(self, base: Any, exponent: Any, tree: Any) -> Any:
        if exponent.is_numeric() and not base.is_symbol():
            numbers = [QQ(c) for c in (base, *base.operands()) if as_rational(c) is not None]
            digits = max((c.height().nbits() for c in numbers), default=1) * abs(exponent) / 3
            if digits > MAX_DIGITS and not (base.is_numeric() and abs(base) in (0, 1)):
                raise self.error("the exponent is above the limit", tree, NotImplementedError)
        try:
            return base**exponent
        except (ValueError, RuntimeError, OverflowError) as error:
            raise self.error(f"the power is undefined ({error})", tree) from None

    def _postfix(self, tree: Any) -> Any:
        first, *bangs = tree.children
        if len(bangs) > _LONGEST_CHAIN:
            raise self.error("the factorials nest too deeply", tree)
        outer, value = self._split(first) if self._is_product(first) else (1, self(first))
        for bang in bangs:
            value = self._apply("Factorial" if bang == "!" else "Factorial2", [value], bang)
        return outer * value

    def _is_product(self, tree: Any) -> bool:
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
            len(name) == 1 and (self.variable not in inner or has_unknown)
        )

    def _split(self, tree: Any) -> tuple[Any, Any]:
        name = callee(tree)
        return _CONSTANTS.get(name, SR.symbol(name)), self(arguments(tree)[0])

    def _call(self, tree: Any) -> Any:
        if self._is_product(tree):
            name, inner = self._split(tree)
            return name * inner
        name = callee(tree)
        if name in _SUMS:
            return self._iterated(_SUMS[name], arguments(tree), tree)
        return self._apply(name, [self(a) for a in arguments(tree)], tree)

    _index = _call

    def _apply(self, name: str, values: list[Any], tree: Any) -> Any:
        if name == self.unknown:
            return function(name)(*values)
        if name[:1] in self.symbols and name[1:] == self.unknown:
            return SR.symbol(name[0]) * self._apply(name[1:], values, tree)
        if name not in _FUNCTIONS:
            hint = f" (for a product, write {name}*)" if len(name) == 1 else ""
            raise self.error(f"unknown function {name!r}{hint}", tree)
        limit = MAX_ARGUMENT["q" if name[0] in "qQ" else "other"]
        if _FUNCTIONS[name] not in _CHEAP:
            if any(v.is_numeric() and abs(v) > limit for v in values):
                raise self.error(
                    f"an argument of {name} is above the limit of {limit}",
                    tree,
                    NotImplementedError,
                )
        try:
            value = SR(_FUNCTIONS[name](*values))
        except (TypeError, ValueError, ArithmeticError, RuntimeError) as error:
            raise self.error(f"{name} cannot take these arguments ({error})", tree) from None
        if value.is_infinity():
            raise self.error(f"{name} has a pole", tree)
        return value

    def _iterated(self, held: Any, parts: list[Any], tree: Any) -> Any:
        """A sum or product, as ``f, k, a, b`` or ``f, {k, a, b}`` or ``f, k = a..b``."""
        term, *ranges = parts
        if len(ranges) == 3 and ranges[0].data == "name":
            limits = [ranges]
        else:
            limits = [self._limits(part, tree) for part in ranges]
        if not limits or any(index.data != "name" for index, *_ in limits):
            raise self.error("a sum or product needs an index and its limits", tree)
        value = self(term)
        for index, *bounds in reversed(limits):
            value = held(value, self._index_symbol(index), *[SR(1), *map(self, bounds)][-2:])
        return value

    def _limits(self, part: Any, tree: Any) -> list[Any]:
        if part.data == "relation" and len(part.children) == 3 and part.children[2].data == "span":
            return [part.children[0], *part.children[2].children]
        if part.data == "group" and len(arguments(part)) in (2, 3):
            return arguments(part)
        raise self.error("a sum or product needs an index and its limits", tree)

    def _index_symbol(self, tree: Any) -> Any:
        if not (index := self(tree)).is_symbol():
            raise self.error(f"{index} cannot be an index", tree)
        return index

    def _big(self, tree: Any) -> Any:
        sign, index, _, low, high, term = tree.children
        self.symbols.add(str(index))
        held = _SUMS[str(sign).rstrip("_")]
        return held(self(term), self._index_symbol(Tree("name", [index])), self(low), self(high))
