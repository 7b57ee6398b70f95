"""A text as a list of clauses: its formulas, each with the range that the text gives for it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ...terms.calls import Unknown
from ...terms.term import Symbol, Term
from ..syntax import Equation
from .cleaning import check_brackets, in_ascii
from .grammar import Node, Parser
from .meaning import Meaning
from .programs import with_plain_names, without_program_text
from .prose import with_declared_names, without_prose
from .tex import from_tex
from .vocabulary import SCRIPTED, Vocabulary
from .words import CONSTANTS, REMAINDERS, SOLVERS

#: The most values that a text can give by a range.
MAX_VALUES = 10_000

_ENDS = {";", ".", "$"}
_RANGED = {"for", "if", "at", "when", *REMAINDERS}
#: A sequence alone on the left side of an equation, or with a factor before it.
_HEAD = (
    r"(?:^|[,;{{\[\n]|\band\b|\bwhere\b)(?:[\s\d*]|\([^=()]*\)|{n}\b)*"
    r"{name}(?:\s*[(\[]|_\{{?)[-+\s\d]*{n}[-+\s\d]*[)\]}}]?\s*:?="
)
_FLIPPED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass
class Clause:
    """Sides that are equal, or one term. ``low``, ``high`` and ``indices`` restrict the variable."""

    sides: list[Node]
    low: int | None = None
    high: int | None = None
    indices: list[int] = field(default_factory=list)
    #: Whether it holds just where nothing else does.
    is_rest: bool = False

    @property
    def is_bounded(self) -> bool:
        return self.high is not None or bool(self.indices)

    @property
    def has_range(self) -> bool:
        return self.is_bounded or self.low is not None or self.is_rest


class Source:
    """A text that is ready to be parsed, once its variables are known."""

    def __init__(self, original: str) -> None:
        text = with_declared_names(without_program_text(in_ascii(original)))
        self.text = without_prose(from_tex(text) or with_plain_names(text))
        if not self.text.chars.strip():
            raise ValueError("the text is empty")
        check_brackets(self.text)
        self.vocabulary = Vocabulary(self.text)
        #: What the text was read as, by its variables.
        self.claims: dict[tuple[str, ...], tuple[Term | Equation, int | None]] = {}

    def sequence(self) -> tuple[str, str] | None:
        """Return the name and the variable of the unknown, if the text is about one."""
        words, has_equation = self.vocabulary, "=" in self.text.chars
        for (name, variable), arguments in words.sequences.items():
            is_shifted = len(arguments - {""}) > 1
            if name == "H" and self.defined_name(variable) != name:
                # Beside a sum, or in a term, H is the harmonic number.
                is_meant = is_shifted and has_equation and not words.indices
            else:
                is_meant = (
                    is_shifted
                    or variable in "nN"
                    and has_equation
                    or self.defined_name(variable) == name
                )
            if is_meant:
                return name, variable
        return None

    def defined_name(self, n: str) -> str | None:
        """Return `a` if the text begins with ``a(n) =``."""
        match = re.match(
            rf"[\s;]*([A-Za-z]\w*?)(?:\s*[(\[]|_\{{?)\s*{n}\s*[)\]}}]?\s*:?=(?!=)", self.text.chars
        )
        return match[1] if match else None

    def defined_sequences(self) -> list[Unknown]:
        """Return the sequences in the variable of the unknown with which an equation begins."""
        words, n = self.vocabulary, (self.sequence() or ("", ""))[1]
        names = (
            name for name, variable in words.sequences if variable == n and name not in SCRIPTED
        )
        heads = {
            match.start(): name
            for name in names
            if (match := re.search(_HEAD.format(name=name, n=n), self.text.chars))
        }
        return [Unknown(heads[i], [Symbol(n)]) for i in sorted(heads)]

    def variable(self) -> str:
        """Return the likely variable of a text without an unknown."""
        names = self.vocabulary.symbols
        usual = (name for name in ("n", "N", "N_") if name in names)
        others = (name for name in "mMLK" if name in names - self.vocabulary.indices)
        return next(usual, next(others, "n")).rstrip("_")

    def clauses(self, variables: Sequence[str], *unknowns: str) -> tuple[Meaning, list[Clause]]:
        """Parse the text. A range restricts the first variable."""
        words = self.vocabulary.about(variables, unknowns)
        meaning = Meaning(words)
        items = _in_one_variable(Parser(words).statements(), meaning.unknown, variables[0])
        items = [*_opened(_without_bindings(meaning, items))]
        found = _Clauses(meaning, variables[0]).of(items)
        if not found:
            raise ValueError("the text has no formula")
        return meaning, found


def _names(nodes: Iterable[Node]) -> set[str]:
    pending, seen, found = list(nodes), set(), set()  # type: list[Node], set[Node], set[str]
    while pending:
        node = pending.pop()
        if node.kind == "name":
            found.add(node.text)
        elif node.parts and node not in seen:
            seen |= {node} if node.kind == "call" else set()
            pending += node.parts
    return found


def _in_one_variable(items: list[Node], unknown: str | None, n: str) -> list[Node]:
    """Write ``a(i) = 1 for i < 3`` in the variable `n`."""

    def renamed(node: Node, old: str) -> Node:
        text = n if node.kind == "name" and node.text == old else node.text
        return replace(node, text=text, parts=[renamed(part, old) for part in node.parts])

    places = [i for i, node in enumerate(items) if node.kind == "relation"]
    for i, j in zip(places, places[1:]):
        head = items[i].parts[0]
        own = (
            _names([head]) if head.text == unknown and head.kind in ("call", "scripted") else set()
        )
        is_range = any(part.kind == "name" and {part.text} == own for part in items[j].parts)
        if is_range and n not in _names([items[i], items[j]]) and items[j - 1].text in _RANGED:
            items[i], items[j] = (renamed(items[k], min(own)) for k in (i, j))
    return items


def _has_call(node: Node, name: str) -> bool:
    return node.kind != "name" and node.text == name or any(_has_call(p, name) for p in node.parts)


def _without_bindings(meaning: Meaning, items: list[Node]) -> list[Node]:
    """Take out assignments such as ``rec = ...``. What no statement uses is one itself."""
    statements, assigned = [item for item in items if item.kind != "mark"], {}
    for node in statements:
        if node.kind == "relation" and node.signs[1] in ("=", ":="):
            name, *rest = node.parts
            value = replace(node, parts=rest, signs=["", *node.signs[2:]]) if rest[1:] else rest[0]
            is_free = name.text not in meaning.variables and name.text not in CONSTANTS
            is_name = name.kind in ("name", "quoted") and is_free
            if is_name and (name.text[1:] or name.text not in _names([value])):
                if name.text in meaning.bindings:
                    raise meaning.error(f"{name.text} is assigned twice", node)
                meaning.bindings[name.text], assigned[node] = value, name.text
    if not assigned:
        return items
    values = (meaning.bindings[assigned[node]] if node in assigned else node for node in statements)
    used = _names(values) if statements[1:] else set()
    has_problem = len(assigned) < len(statements)

    def resolved(node: Node, depth: int = 0) -> Node:
        if node.kind in ("name", "quoted") and node.text in meaning.bindings:
            if depth > len(assigned):
                raise meaning.error(f"{node.text} is defined by itself", node)
            return resolved(meaning.bindings[node.text], depth + 1)
        is_list = node.kind == "group" or node.kind == "call" and node.text in SOLVERS
        return replace(node, parts=[resolved(p, depth) for p in node.parts]) if is_list else node

    found = []
    for node in items:
        value = meaning.bindings[assigned[node]] if node in assigned else node
        is_idle = value.kind == "number" or has_problem and not _holds_equation(value)
        is_idle = is_idle and not (
            meaning.unknown and node in assigned and _has_call(value, meaning.unknown)
        )
        if node not in assigned or not (assigned[node] in used or is_idle):
            found.append(resolved(value))
    if (
        not has_problem
        and sum(node.kind not in ("mark", "relation", "group") for node in found) > 1
    ):
        names = ", ".join(name for name in assigned.values() if name not in used)
        raise ValueError(
            f"the text defines several terms ({names[:200]}); end it with the name of one"
        )
    return found


def _opened(items: Iterable[Node]) -> Iterator[Node]:
    """Open lists of equations, and calls of other systems' solvers."""
    for node in items:
        if node.kind == "call" and node.text in SOLVERS:
            first, *rest = node.parts
            yield from _opened([first, *(part for part in rest if part.kind == "relation")])
        elif node.kind == "group" and any(_holds_equation(part) for part in node.parts):
            yield from _opened(node.parts)
        elif node.kind == "call" and node.text == "Eq":
            yield replace(node, kind="relation", signs=["", *"=" * (len(node.parts) - 1)])
        else:
            yield node


def _holds_equation(node: Node) -> bool:
    inner = node.kind == "group" and any(map(_holds_equation, node.parts))
    return node.kind == "relation" or node.kind == "call" and node.text == "Eq" or inner


class _Clauses:
    """Joins each range to the formula before it, or to the next if there is none in its sentence."""

    def __init__(self, meaning: Meaning, n: str) -> None:
        self.meaning, self.n = meaning, n
        self.found: list[Clause] = []
        #: The last formula of this sentence, the range that waits for one, and what took the last range.
        self.current, self.waiting = Clause([]), Clause([])
        self.owner: Clause | None = None

    def of(self, items: list[Node]) -> list[Clause]:
        for node, following in zip(items, [*items[1:], Node("mark", 0)]):
            is_number = node.kind in ("number", "negative", "dots")
            if node.kind == "mark":
                self._mark(node.text)
            elif self.owner and self.owner.indices and is_number and following.text not in _RANGED:
                self._list_on(self.owner, node)
            elif self._is_range(node):
                self._restrict(self._owner_of(node), node)
            elif node.kind == "relation" and not {*node.signs[1:]} <= {"=", "==", ":="}:
                # A condition on parameters only narrows the question.
                if self.n in _names([node]) or not items[1:]:
                    raise self.meaning.error("an inequality cannot stand", node)
            elif not (node.kind == "name" and node.text == self.n and self.found):
                self._add([*node.parts] if node.kind == "relation" else [node])
        if self.waiting.has_range:
            free = (i for i, c in enumerate(self.found) if self._varies(c) and not c.has_range)
            if (last := max(free, default=None)) is not None:
                self.found[last] = replace(self.waiting, sides=self.found[last].sides)
            elif not self.waiting.is_rest:
                raise ValueError(f"a range of {self.n} belongs to no formula")
        return self.found

    def _takes_range(self) -> bool:
        return self._varies(self.current) and not self.current.has_range

    def _mark(self, mark: str) -> None:
        if mark in REMAINDERS and not self.waiting.has_range:
            is_after = mark != "then" and self._takes_range()
            (self.current if is_after else self.waiting).is_rest = True
        if mark in _ENDS:
            self.current, self.owner = Clause([]), None

    def _owner_of(self, node: Node) -> Clause:
        # As in "for n >= 0 and n <= 3".
        is_second = (
            self.owner is self.current and self.current.high is None and node.signs[1][0] == "<"
        )
        self.owner = self.current if is_second or self._takes_range() else self.waiting
        return self.owner

    def _add(self, sides: list[Node]) -> None:
        self.current, self.owner = Clause(sides), None
        if self._varies(self.current):
            self.current, self.waiting = replace(self.waiting, sides=sides), Clause([])
        self.found.append(self.current)

    def _varies(self, clause: Clause) -> bool:
        """Whether a range can belong to a clause, as it cannot to ``a(0) = 1``."""
        return any(
            side.kind not in ("call", "scripted")
            or side.text != self.meaning.unknown
            or self.n in _names([side])
            for side in clause.sides[:1]
        )

    def _is_range(self, node: Node) -> bool:
        own = [part.kind == "name" and part.text == self.n for part in node.parts]
        if node.kind == "relation" and node.signs[1:] == ["="]:
            is_short = node.parts[1].kind in ("number", "negative", "span")
            return own[0] and is_short and bool(self.found or self.meaning.unknown)
        return node.kind == "relation" and sum(own) == 1 and {*node.signs[1:]} <= _FLIPPED.keys()

    def _integer(self, node: Node) -> int:
        if (found := self.meaning(node).integer) is None:
            raise self.meaning.error(
                f"a range of {self.n} must have integer ends, not the one", node
            )
        return found

    def _list_on(self, clause: Clause, node: Node) -> None:
        if node.kind == "dots":
            clause.low, clause.indices = clause.indices[0], []
        else:
            clause.indices.append(self._integer(node))

    def _restrict(self, clause: Clause, node: Node) -> None:
        for sign, left, right in zip(node.signs[1:], node.parts, node.parts[1:]):
            if sign == "=" and right.kind == "span":
                clause.low, clause.high = map(self._integer, right.parts)
            elif sign == "=":
                clause.indices.append(self._integer(right))
            else:
                if self.meaning(left) != Symbol(self.n):
                    sign, right = _FLIPPED[sign], left
                if sign[0] == ">":
                    clause.low = self._integer(right) + (sign == ">")
                else:
                    clause.high = self._integer(right) - (sign == "<")
