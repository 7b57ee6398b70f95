"""
Expressions as trees of the few forms that the package understands.

A tree is never rewritten: its variables get their values from an environment. So nothing is
evaluated behind its back, and no bound variable is captured.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from sage.all import QQ, SR, ZZ, I, InfinityRing, QQbar, floor
from sage.rings.number_field.number_field_element_base import NumberFieldElement_base
from sage.structure.element import parent
from sage.symbolic.operators import add_vararg, mul_vararg

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.numberfields import from_terms
from ..arithmetic.ring import ring
from .functions import q_pochhammer

MAX_DEPTH = 150


@dataclass(frozen=True, eq=False)
class Node:
    """
    One of these kinds:

    ``number`` (``data`` is an element), ``symbol`` (its name), ``constant``, ``polynomial`` (an
    element in the first generator, at the one argument), ``add``, ``mul``, ``pow``, ``call`` (the
    function's name), ``sum`` or ``product`` (the index; the arguments are term and limits), and
    ``let`` (names; the arguments are a term and the values of the names in it).
    """

    kind: str
    args: tuple[Node, ...]
    data: Any
    #: The Sage object that the node stands for.
    source: Any
    free: frozenset[str] = field(default=frozenset())
    #: For a sum or product that stands for a function: its name.
    label: str = ""
    #: Whether this is a polynomial in its symbols, of moderate degree.
    is_polynomial: bool = False

    def __str__(self) -> str:
        text = str(self.source)
        return text if len(text) <= 200 else text[:200] + "..."

    def walk(self) -> Iterator[Node]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def calls(self) -> Iterator[Node]:
        return (part for part in self.walk() if part.kind == "call")


def make(kind: str, args: tuple[Node, ...], data: Any, source: Any, label: str = "") -> Node:
    free = [arg.free for arg in args]
    if kind in ("sum", "product"):
        free[0] -= {data}
    if kind == "let":
        free[0] -= set(data)
    is_small_power = (
        kind == "pow" and args[1].kind == "number" and 0 <= (args[1].data.as_integer() or -1) <= 100
    )
    is_polynomial = (kind in ("add", "mul") or is_small_power and args[0].kind == "symbol") and all(
        arg.is_polynomial for arg in args
    )
    return Node(kind, args, data, source, frozenset().union(*free), label, is_polynomial)


def number(value: Any) -> Node:
    value = QQ(value)
    return Node(
        "number", (), rational(int(value.numer()), int(value.denom())), value, is_polynomial=True
    )


def symbol(name: str) -> Node:
    return Node("symbol", (), name, SR.symbol(name), frozenset([name]), is_polynomial=True)


def add(*args: Node) -> Node:
    return make("add", args, None, Deferred(lambda: add_vararg(SR(0), *map(symbolic, args))))


def multiply(*args: Node) -> Node:
    return make("mul", args, None, Deferred(lambda: mul_vararg(SR(1), *map(symbolic, args))))


def power(base: Node, exponent: Node) -> Node:
    return make(
        "pow", (base, exponent), None, Deferred(lambda: symbolic(base) ** symbolic(exponent))
    )


def let(term: Node, values: Mapping[str, Any]) -> Node:
    """Return the term with expressions in place of some variables, all at once."""
    names = tuple(
        name for name in sorted(values) if name in term.free and str(values[name]) != name
    )
    args = (term, *(parse(values[name]) for name in names))
    source = Deferred(lambda: substituted(symbolic(term), {name: values[name] for name in names}))
    return make("let", args, names, source) if names else term


def substituted(expr: Any, values: Mapping[str, Any]) -> Any:
    """Like ``subs`` by name, but it leaves the indices of sums and products alone."""
    operands = expr.operands()
    if not any(name_of(part) in ("sum", "product") for part in subexpressions(expr)):
        try:
            return expr.subs({v: values[str(v)] for v in expr.variables() if str(v) in values})
        except ValueError:
            # Sage refuses the factorial of a negative integer, also in a denominator.
            if expr.operator() is operator.pow and name_of(operands[0]) == "factorial":
                argument = as_integer(substituted(operands[0].operands()[0], values))
                if (argument or 0) < 0 and (as_integer(operands[1]) or 0) < 0:
                    return SR(0)
    if name_of(expr) not in ("sum", "product"):
        return expr.operator()(*(substituted(operand, values) for operand in operands))
    term, index, low, high = operands
    inner = {name: value for name, value in values.items() if name != str(index)}
    incoming = {str(v) for value in inner.values() for v in SR(value).variables()}
    if str(index) in incoming:
        inner[str(index)] = index = fresh_symbol(
            str(index), incoming | set(map(str, term.variables()))
        )
    return expr.operator()(
        substituted(term, inner), index, substituted(low, values), substituted(high, values)
    )


def subexpressions(expr: Any) -> list[Any]:
    found = [expr]
    for part in found:
        found += part.operands()
    return found


def fresh_symbol(stem: str, taken: Collection[str]) -> Any:
    return SR.symbol(
        next(name for i in range(len(taken) + 1) if (name := f"{stem}{i or ''}") not in taken)
    )


@dataclass(frozen=True)
class Deferred:
    """The source of a node that was built here. It becomes an expression only on demand."""

    build: Callable[[], Any]

    def __str__(self) -> str:
        try:
            return str(self.build())
        except (ValueError, ZeroDivisionError):
            return "a term"


def symbolic(node: Node) -> Any:
    """Return the Sage expression of a node."""
    return SR(node.source.build() if isinstance(node.source, Deferred) else node.source)


def polynomial(coefficients: dict[int, Any], variable: Node, source: Any) -> Node:
    """Return a polynomial with rational coefficients. It is evaluated by FLINT."""
    value: Element = from_terms({(e,): QQ(c) for e, c in coefficients.items()}, ring(1, 0, None))
    return make("polynomial", (variable,), value, source)


def as_rational(expr: Any) -> Any:
    """Return an expression as a rational number, or ``None``. Unlike ``in QQ``, this proves nothing."""
    value = SR(expr).pyobject() if SR(expr).is_numeric() else None
    if isinstance(value, NumberFieldElement_base):
        # Arithmetic with I leaves rational results in the Gaussian numbers.
        return QQ(value) if value.is_rational() else None
    return (
        QQ(value)
        if isinstance(value, int) or (value is not None and parent(value) in (ZZ, QQ))
        else None
    )


def as_integer(expr: Any) -> int | None:
    value = as_rational(expr)
    return int(value) if value is not None and value.denominator() == 1 else None


def name_of(expr: Any) -> str | None:
    function = expr.operator()
    return function.name() if hasattr(function, "name") else None


def size(expr: Any) -> int:
    """Return the number of nodes of a Sage expression. A complex number counts as a sum."""
    if expr.is_numeric() and not expr.imag().is_trivial_zero():
        return 2 if expr.real().is_trivial_zero() else 5
    return 1 + sum(map(size, expr.operands()))


def exact(value: Any) -> Any:
    """Return a floating-point number as the decimal that it prints as."""
    try:
        return QQ(Decimal(str(value)).as_integer_ratio())
    except (ArithmeticError, ValueError):
        raise ValueError(f"{value} is no finite number") from None


def parse(expr: Any, depth: int = 0) -> Node:
    """Return the tree of a Sage expression."""
    if depth > MAX_DEPTH:
        raise ValueError(f"the expression nests deeper than the limit of {MAX_DEPTH}")
    expr = SR(expr)
    function, name = expr.operator(), name_of(expr)
    if function is None:
        return symbol(str(expr)) if expr.is_symbol() else _leaf(expr)
    if expr.is_relational():
        raise TypeError(f"{expr} is a relation, not a term")
    operands = expr.operands()
    if name == "complex_root_of":
        return Node("constant", (), None, expr)
    if function is add_vararg and len(operands) > 8 and (found := _as_polynomial(expr, operands)):
        return found
    args = tuple(parse(operand, depth + 1) for operand in operands)
    if function in (add_vararg, mul_vararg, operator.pow):
        return make({add_vararg: "add", mul_vararg: "mul"}.get(function, "pow"), args, None, expr)
    if name in ("sum", "product"):
        return make(name, (args[0], args[2], _upper_limit(expr) or args[3]), args[1].data, expr)
    if name == "harmonic_number" and (order := args[1].data) and args[1].kind == "number":
        if (order.as_integer() or 0) > 0:
            return _harmonic((order.as_integer(),), args[0], expr)
    if name == "harmonic_number":
        index = symbol(_fresh(args[1]))
        term = power(index, multiply(number(-1), args[1]))
        return make("sum", (term, number(1), args[0]), index.data, expr, name)
    if name == "harmonic_sum":
        return _harmonic(tuple(int(a) for a in operands[:-1]), args[-1], expr)
    if name == "q_pochhammer":
        return pochhammer(args[0], args[1], args[2], expr)
    return make("call", args, name or str(function), expr)


def _upper_limit(expr: Any) -> Node | None:
    """The upper limit rounded down, if it is linear and can lie between two values of the index."""

    def is_fractional(z: Any) -> bool:
        variables = z.variables()
        parts = [z.coefficient(v, 1) for v in variables]
        constant = z - add_vararg(SR(0), *(c * v for c, v in zip(parts, variables)))
        values = [as_rational(c) for c in (*parts, constant.expand())]
        return None not in values and any(c.denominator() > 1 for c in values)

    low, high = expr.operands()[2:]
    if not is_fractional((high - low).expand()):
        return None
    if is_fractional(low.expand()):
        raise ValueError(f"the lower limit of {expr} is no integer; round it with floor or ceil")
    return parse(floor(high))


def _leaf(expr: Any) -> Node:
    if expr.is_infinity():
        raise NotImplementedError("infinite sums, products and values are not supported")
    if not expr.is_numeric():
        return Node("constant", (), None, expr)
    value = expr.pyobject()
    if isinstance(value, int) or getattr(value, "parent", lambda: None)() in (ZZ, QQ):
        return number(value)
    if isinstance(value, (float, complex)) or not value.parent().is_exact():
        parts = [exact(expr.real()), exact(expr.imag())]
    elif value.parent() is I.parent():
        parts = [value.real(), value.imag()]
    elif value.parent().characteristic():
        raise NotImplementedError(
            f"the constant {value} lies in {value.parent()}, of positive characteristic"
        )
    else:
        return number(value) if value in QQ else Node("constant", (), None, SR(QQbar(value)))
    imaginary = multiply(number(parts[1]), Node("constant", (), None, SR(I)))
    return make("add", (number(parts[0]), imaginary), None, expr) if parts[1] else number(parts[0])


def _as_polynomial(expr: Any, terms: list[Any]) -> Node | None:
    """The node of an expanded polynomial in one variable with rational coefficients."""
    coefficients, variable = {}, None
    for term in terms:
        parts = term.operands() if term.operator() is mul_vararg else [term, SR(1)]
        monomial, c = (SR(1), term) if term.is_numeric() else (parts[0], parts[-1])
        base, e = monomial.operands() if monomial.operator() is operator.pow else (monomial, SR(1))
        if len(parts) > 2 or any(as_rational(v) is None for v in (c, e)):
            return None
        if not term.is_numeric():
            variable = base if variable is None else variable
            if not (
                base.is_symbol()
                and base.is_trivially_equal(variable)
                and 0 < (as_integer(e) or 0) < 10**5
            ):
                return None
        coefficients[0 if term.is_numeric() else int(e)] = parse(c).source
    return polynomial(coefficients, symbol(str(variable)), expr)


def _fresh(*nodes: Node) -> str:
    return str(fresh_symbol("k", frozenset().union(*(node.free for node in nodes))))


def _harmonic(word: tuple[int, ...], limit: Node, source: Any) -> Node:
    from .functions import harmonic_sum

    index = symbol("k")
    factors = [power(index, number(-abs(word[0])))]
    factors += [power(number(-1), index)] if word[0] < 0 else []
    factors += (
        [_harmonic(word[1:], index, harmonic_sum(*word[1:], index.source))] if word[1:] else []
    )
    return make("sum", (multiply(*factors), number(1), limit), "k", source, "harmonic_sum")


def pochhammer(length: Node, a: Node, q: Node, source: Any = None) -> Node:
    """Return the node of `(a; q)_n`."""
    index = symbol(_fresh(a, q))
    term = add(number(1), multiply(number(-1), a, power(q, index)))
    source = q_pochhammer(*map(symbolic, (length, a, q)), hold=True) if source is None else source
    return make(
        "product", (term, number(0), add(length, number(-1))), index.data, source, "q_pochhammer"
    )


def to_symbolic(value: Any) -> Any:
    """Return a number, polynomial or SymPy object as a Sage expression. Text is not evaluated."""
    if isinstance(value, str):
        from .text import read_expression

        return read_expression(value)
    if type(value).__module__.startswith("sympy"):
        from .sympy_input import from_sympy

        value = from_sympy(value)
    if type(value).__module__ in ("fractions", "decimal"):
        value = QQ(value.as_integer_ratio())
    if (
        hasattr(value, "parent")
        and value.parent() is not InfinityRing
        and value.parent().characteristic()
    ):
        raise NotImplementedError(f"{value} lies in {value.parent()}, of positive characteristic")
    try:
        return SR(value)
    except TypeError:
        raise TypeError(f"{value!r} is no number or expression") from None


def prefers_harmonic(nodes: Iterable[Node]) -> bool:
    """Return whether the input has nested harmonic sums, so that the answer should use them too."""
    labelled = (inner for node in nodes for inner in node.walk() if inner.label == "harmonic_sum")
    return any(any(deeper.label for deeper in node.args[0].walk()) for node in labelled)
