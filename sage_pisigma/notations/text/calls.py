"""Calls of functions, and names with a subscript."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sage.all import ComplexField

from ...terms.algebraic import exact
from ...terms.calls import Call, Operands, Unknown
from ...terms.conditions import holds_of
from ...terms.evaluation import value_of
from ...terms.functions.double_factorial import DoubleFactorial
from ...terms.functions.root_sum import RootSum
from ...terms.functions.s_sum import SSum
from ...terms.term import ONE, Symbol, Term, fresh
from . import ranges
from .grammar import Node
from .words import CALLS, CONSTANTS, FORM_OPERATIONS, OPERATIONS, ROOTS, SUMS

if TYPE_CHECKING:
    from .meaning import Meaning

#: The largest number that a factorial, binomial, harmonic sum or q-symbol is computed at.
MAX_ARGUMENT = {"q": 100, "other": 10_000}
#: The functions whose values are cheap at any number.
_CHEAP = set("floor ceil abs min max cos sin tan cot cosh sinh tanh coth log arcsin arctan".split())


def called(meaning: Meaning, node: Node) -> Term:
    name = node.text
    if name in meaning.unknowns:
        return Unknown(name, map(meaning, node.parts))
    if name in SUMS:
        return ranges.iterated(meaning, node)
    if name == "root_sum" and len(node.parts) == 3:
        return ranges.over_roots(meaning, *node.parts)
    if name in ROOTS:
        return _of_roots(meaning, node)
    if name == "sign" and not meaning.text.is_form:
        ways = "(-1)^x as in FORM, or x/abs(x)"
        raise meaning.error(f"sign(x) is ambiguous; write {ways}", node)
    if name not in CALLS and name not in OPERATIONS and name not in meaning.vocabulary.functions:
        hint = f"; for a product, write {name}*" if len(name) < 3 else ""
        raise meaning.error(f"unknown function {name!r}{hint}", node)
    return _applied(meaning, name, [_operand(meaning, part) for part in node.parts], node)


def _operand(meaning: Meaning, node: Node) -> Term | tuple[Term, ...]:
    is_list = node.kind == "call" and node.text in ("R", "X") and meaning.text.is_form
    is_list |= node.kind == "group" and bool(node.signs[1:])
    return tuple(map(meaning, node.parts)) if is_list else meaning(node)


def _nested_sum(args: Operands, node: Node) -> tuple[str, Operands]:
    """Tell ``S[2, 1, n]``, ``S[2, 1, {x, y}, n]``, ``S(R(2, 1), n)`` and ``S(R(2), X(x), n)`` apart."""
    *front, limit = args
    has_bases = node.kind == "call" and front[1:] and node.parts[-2].text in ("{", "X", "(", "[")
    bases = front.pop() if has_bases else None
    weights = tuple(a for part in front for a in (part if isinstance(part, tuple) else (part,)))
    return ("s_sum", [weights, bases, limit]) if bases else ("S", [*weights, limit])


def _applied(meaning: Meaning, name: str, args: Operands, node: Node) -> Term:
    if name == "S":
        name, args = _nested_sum(args, node)
    call, limit = CALLS.get(name), MAX_ARGUMENT["q" if name[0] in "qQ" else "other"]
    terms = [arg for arg in args if isinstance(arg, Term)]
    if call and call.names.name not in _CHEAP and any(abs(z.rational or 0) > limit for z in terms):
        problem = f"an argument of {name} is above the limit of {limit}"
        raise meaning.error(problem, node, NotImplementedError)
    operation = OPERATIONS.get(name) or FORM_OPERATIONS.get(name)
    if not call and (not operation or len(terms) < len(args)):
        raise meaning.error(f"{name} cannot stand here with these arguments", node)
    try:
        found = call.spelled(name, args) if call else operation(*terms)  # type: ignore[misc]
    except (TypeError, ValueError) as error:
        cause = f" ({error})" if call else ""
        raise meaning.error(f"{name} cannot take these arguments{cause}", node) from None
    if isinstance(found, DoubleFactorial) and not found.free <= meaning.variables:
        return found.continued()
    if isinstance(found, SSum) and all(x.integer in (1, -1) for x in found.bases):
        indices = (a * x for a, x in zip(found.weights, found.bases))
        return _applied(meaning, "harmonic_sum", [*indices, found.args[-1]], node)
    if not (call and isinstance(found, Call) and all(z.rational is not None for z in found.args)):
        return meaning.checked(found, node)
    if not all(holds_of(c.kind, c.term.rational) for c in found.domain):
        raise meaning.error(f"{name} has a pole", node)
    return value if (value := value_of(found)).rational is not None else found


def scripted(meaning: Meaning, node: Node) -> Term:
    name, (below, _, arguments) = node.text, node.parts
    parts = below.parts if below.kind == "group" else [below]
    if name in meaning.unknowns:
        return Unknown(name, map(meaning, parts))
    if name == "H" or arguments.parts or name == "zeta" and parts[0].kind == "number":
        return _with_indices(meaning, node, [*map(meaning, parts)])
    label = re.sub(r'[\s"{}]', "", _source(parts)) if all(map(_is_label, parts)) else ""
    if not label or meaning.variables.intersection([label, *_source(parts).split()]):
        return Unknown(name, map(meaning, parts))
    if name == "S" and label.isdigit() and int(label):
        raise meaning.error(f"the harmonic sum S_{label} needs an argument", node)
    whole = name + "_" * (name != "C" or not label.isdigit()) + label
    return CONSTANTS.get(whole) or Symbol(whole)


def _is_label(node: Node) -> bool:
    if node.kind in ("group", "term"):
        return all(map(_is_label, node.parts)) and "/" not in node.signs
    return node.kind in ("name", "quoted") or node.kind == "number" and node.text.isdigit()


def _source(parts: Sequence[Node]) -> str:
    return " ".join(_source(part.parts) if part.parts else part.text for part in parts)


def _with_indices(meaning: Meaning, node: Node, indices: list[Term]) -> Term:
    """`H_n^{(r)}`, `H_r(n)`, `S_{a,b}(n)`, `S_{a,b}(x, y; n)`, `\\zeta_3` and `Li_2(x)`."""
    name, (_, order, arguments) = node.text, node.parts
    args: list[Term] = [*map(meaning, arguments.parts)]
    if name == "H":
        return _applied(meaning, name, [*args, *indices, *map(meaning, order.parts)], node)
    if name == "S" and args[1:]:
        return _applied(meaning, "s_sum", [tuple(indices), tuple(args[:-1]), args[-1]], node)
    found = _applied(meaning, name, [*indices, *args * (name != "zeta")], node)
    return found * args[0] if name == "zeta" and args else found


def _function(meaning: Meaning, node: Node) -> tuple[Node, Node]:
    if node.text != "Function" or len(node.parts) != 2:
        raise meaning.error("a function such as Function[x, x^3 - 2] must stand", node)
    return node.parts[0], node.parts[1]


def _of_roots(meaning: Meaning, node: Node) -> Term:
    """Mathematica's ``RootSum``, and one root of a polynomial by its number or an approximation."""
    name, parts = node.text, [*node.parts]
    if name == "Root" and parts[0].kind == "group":
        name, parts = "RootOf", [*parts[0].parts]
    if not parts[1:]:
        raise meaning.error(f"{name} does not say which root it means", node)
    if name == "RootSum":
        (x, polynomial), (z, body) = (_function(meaning, part) for part in parts[:2])
        with meaning.binding(x.text, z.text):
            t = Symbol(z.text if z.text != "#" else fresh("x", meaning.vocabulary.symbols))
            args = [meaning(body).subs({z.text: t}), t, meaning(polynomial).subs({x.text: t})]
        return RootSum.spelled(name, args)
    p = meaning(_function(meaning, parts[0])[1] if parts[0].text == "Function" else parts[0])
    if len(p.free) != 1:
        raise meaning.error(f"{name} needs a polynomial with rational coefficients", node)
    total = RootSum.spelled(name, [Symbol(min(p.free)), Symbol(min(p.free)), p])
    assert isinstance(total, RootSum)
    roots, choice = total.numbered_roots(), meaning(parts[-1 if name == "RootOf" else 1])
    if name == "RootOf" and (near := exact(choice)) is not None:
        return min(roots, key=lambda root: abs(ComplexField(200)(root.value - near)))
    if (number := (choice - ONE * (name == "Root")).integer) not in range(len(roots)):
        raise meaning.error(f"{name} has no root with this number", node)
    found = roots[number or 0]
    if name == "Root" and found.value.imag() and sum(bool(r.value.imag()) for r in roots) > 2:
        problem = "the numbering of these complex roots is not known; give Root[{f, approximation}]"
        raise meaning.error(problem, node, NotImplementedError)
    return found
