"""A recurrence with its initial values and its range, from a list of statements."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ...terms.calls import Unknown
from ...terms.term import ZERO, Symbol, Term
from ..syntax import Equation
from . import grammar
from .cleaning import Text, clean
from .meaning import Meaning, Node, arguments, callee, is_function

_SOLVERS = ("RSolve", "RSolveValue", "rsolve", "solve_rec", "SolveRecurrence")
#: A label before an entry of the OEIS, and the signature after it.
_LABEL = re.compile(r"\A[\s\ufeff]*[A-Za-z][A-Za-z -]*:(?!=)")
_SIGNATURE = re.compile(r"(?<=[.\s])- _[^_\n]+_, [A-Z][a-z]{2} \d+ \d{4}\s*\Z")


def _parsed(original: str) -> tuple[Text, Node]:
    for pattern, part in (_LABEL, original[:200]), (_SIGNATURE, original[-200:]):
        if match := pattern.search(part):
            blank = " " * len(match[0])
            original = (
                blank + original[len(blank) :] if pattern is _LABEL else original[: -len(blank)]
            )
    text = clean(original)
    if not text.cleaned.strip():
        raise ValueError("the text is empty")
    return text, grammar.parse(text)


@dataclass(frozen=True)
class Problem:
    """A recurrence, its initial values by index, and the first `n` if that is stated."""

    equation: Equation
    unknown: Unknown
    initial: list[tuple[Term, Term]]
    first: int | None


def read_expression(source: str, variables: Iterable[str] = "n") -> Term | Equation:
    """Return the one term or equation in a text."""
    text, tree = _parsed(source)
    meaning = Meaning(text, tree, None, variables)
    first, *rest = tree.children
    if rest:
        raise meaning.error("only one term can stand here, but another starts", rest[0])
    sides = _sides(meaning, first)
    if sides[2:]:
        raise meaning.error("only one equation can stand here, not a chain", first)
    return Equation(sides[0], sides[1]) if sides[1:] else sides[0]


def read_unknown(source: str) -> Unknown:
    """Return the unknown from a text like ``y(n)``."""
    if not (
        match := re.fullmatch(
            r"\s*([A-Za-z]\w*)[(\[]\s*([A-Za-z]\w*)\s*[)\]]\s*", clean(source).cleaned, re.ASCII
        )
    ):
        raise ValueError(f"the unknown must look like y(n), not {source!r}")
    return Unknown(match[1], [Symbol(match[2])])


def _is_comparison(sign: object) -> bool:
    return str(sign)[0] in "<>"


def _sides(meaning: Meaning, statement: Node) -> list[Term]:
    if statement.data == "call" and callee(statement) == "Eq":
        return [meaning(side) for side in arguments(statement)]
    if statement.data != "relation":
        return [meaning(statement)]
    if any(map(_is_comparison, statement.children[1::2])):
        raise meaning.error("an inequality cannot stand", statement)
    return [meaning(side) for side in statement.children[::2]]


def _flattened(statements: list[Node]) -> list[Node]:
    """Open lists of equations, and calls of other systems' solvers."""
    found = []
    for statement in statements:
        if statement.data in ("call", "index") and callee(statement) in _SOLVERS:
            parts = arguments(statement)
            found += _flattened(parts[:1] + [part for part in parts[1:] if part.data == "relation"])
        elif statement.data == "group" and any(
            part.data in ("relation", "group") for part in arguments(statement)
        ):
            found += _flattened(arguments(statement))
        else:
            found.append(statement)
    return found


def _guess_unknown(tree: Node) -> tuple[str, str]:
    """The name that is called most often with a variable plus an integer, and that variable."""
    seen: dict[tuple[str, str], set[str]] = {}
    for node in tree.iter_subtrees_topdown():
        if node.data == "name" and (
            match := re.fullmatch(r"([A-Za-z]+)_([A-Za-z])", str(node.children[0]))
        ):
            seen.setdefault((match[1], match[2]), set()).add("")
        elif node.data in ("call", "index") and len(arguments(node)) == 1:
            names = {str(t.children[0]) for t in node.find_data("name")}
            if (
                len(names) == 1
                and callee(node) not in names
                and (len(callee(node)) == 1 or not is_function(callee(node)))
            ):
                seen.setdefault((callee(node), names.pop()), set()).add(str(arguments(node)[0]))
    ranking = Counter({key: len(calls) - is_function(key[0]) / 2 for key, calls in seen.items()})
    if not ranking:
        raise ValueError("the text has no unknown sequence, such as y(n)")
    return ranking.most_common(1)[0][0]


def read_recurrence(source: str, unknown: Unknown | None = None) -> Problem:
    text, tree = _parsed(source)
    if unknown is None:
        name, variable = _guess_unknown(tree)
        unknown = Unknown(name, [Symbol(variable)])
    name, n = unknown.data, str(unknown.args[0].data)
    meaning, equation, initial, first = Meaning(text, tree, name, [n]), None, [], None
    for statement in _flattened(tree.children):
        if statement.data == "relation" and _is_comparison(statement.children[1]):
            left, sign, *rest = statement.children
            bound = meaning(rest[-1]).integer
            if rest[1:] or str(sign)[0] != ">" or meaning(left) != Symbol(n) or bound is None:
                problem = f"the only inequality that can stand is {n} >= i or {n} > i, not the one"
                raise meaning.error(problem, statement)
            first = bound + (sign == ">")
            continue
        *sides, last = _sides(meaning, statement)
        is_value = all(type(side) is Unknown and side.data == name for side in sides)
        if sides and is_value and not any(n in side.free for side in (*sides, last)):
            initial += [(side, last) for side in sides]
        elif sides[1:] or equation:
            problem = "only one recurrence can be solved, but another equation starts"
            raise meaning.error(problem, statement)
        else:
            equation = Equation(sides[0], last) if sides else Equation(last, ZERO)
    if equation is None:
        raise ValueError(f"the text has no recurrence for {name}({n})")
    return Problem(equation, unknown, initial, first)
