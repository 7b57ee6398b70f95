"""
The parser, by recursive descent.

It has no separate lexer, because what a run of letters means depends on the vocabulary. A call that
stands in the text again is not parsed again, so long files take little time and memory.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .cleaning import MAX_NESTING
from .vocabulary import SCRIPTED, Vocabulary
from .words import CONNECTIVES, PREFIXES, REMAINDERS, SUMS

_LONGEST_CHAIN = 8

_BLANKS = re.compile(r"\s*")
_NAME = re.compile(r"%?[A-Za-z][A-Za-z0-9_]*")
_QUOTED = re.compile(r'"([A-Za-z]\w*)"|(#)1?', re.ASCII)
_NUMBER = re.compile(
    r"(?:\d+(?:\.(?!\.)\d+|\.(?=\s*[-+*/)\]]))?|\.\d+)(?:(?:[eE]|\*\^)[-+]?\d+(?![A-Za-z(]))?",
    re.ASCII,
)
_SHALLOW = re.compile(r"\((?:[^()]|\([^()]{0,99}\)){0,99}\)|\[[^][]{0,99}\]")
_RELATION = re.compile(r"==|:=|>=|<=|!=|[=<>]")
_DOTS = re.compile(r"\.\.\.?")
_MARK = re.compile(r"&&|[,;.:$]")
_INFIX = re.compile(r"(?:mod|choose)\b(?!\s*\*)|%(?![A-Za-z])")
_WORD = re.compile(r"([A-Za-z]+)\b(?![(\[_]|\s*[*/^=)\]])")
_ORDER = re.compile(r"\^\s*\{\s*\(")
_SCRIPT = re.compile(r"\d+|[A-Za-z]+")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


@dataclass(eq=False, slots=True)
class Node:
    """
    A part of a text. ``signs`` has what stands before each part of a sum, a term or a relation.

    Between two factors that is ``*`` or ``/``, a blank, or nothing.
    """

    kind: str
    place: int
    text: str = ""
    parts: Sequence[Node] = ()
    signs: Sequence[str] = ()


class Parser:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary, self.text, self.chars = vocabulary, vocabulary.text, vocabulary.chars
        #: How many brackets are open, and how deeply the terms nest.
        self.position = self.brackets = self.depth = 0
        #: Whether blanks precede the position, and whether a bar would close an absolute value.
        self.is_spaced = self.is_in_bars = False
        self._calls: dict[str, Node] = {}
        #: A bracket that was parsed as arguments, and turned out to be a factor.
        self._pending: dict[int, tuple[Node, int]] = {}
        self._move(0)

    def _move(self, position: int) -> None:
        self.char = self.chars[position : position + 1]
        self.is_spaced, self.position = self.char.isspace(), position
        if self.is_spaced:
            self.position = _BLANKS.match(self.chars, position).end()  # type: ignore[union-attr]
            self.char = self.chars[self.position : self.position + 1]

    def _take(self, pattern: re.Pattern[str]) -> str:
        if match := pattern.match(self.chars, self.position):
            self._move(match.end())
        return match[0] if match else ""

    def _skip(self, chars: str) -> bool:
        if is_there := self.chars.startswith(chars, self.position):
            self._move(self.position + len(chars))
        return is_there

    def _unreadable(self) -> Exception:
        if not self.char:
            return self.text.error("the text ends too early,", self.position)
        found = self.chars[self.position : self.position + 20].split()[0]
        return self.text.error(f"cannot read {found!r}", self.position)

    def _connective(self) -> str:
        match = _WORD.match(self.chars, self.position)
        word = match[1].lower() if match and not self.brackets else ""
        return word if word in CONNECTIVES or word in REMAINDERS else ""

    def statements(self) -> list[Node]:
        """Return the statements of the text, and a node of the kind ``mark`` for what is between."""
        found: list[Node] = []
        while self.char:
            place, word = self.position, self._connective()
            if word:
                self._move(place + len(word))
            if word or not _DOTS.match(self.chars, place) and (word := self._take(_MARK)):
                found.append(Node("mark", place, word))
            elif found and found[-1].kind != "mark":
                raise self._unreadable()
            else:
                found.append(self._statement())
        return found

    def _statement(self) -> Node:
        parts, signs = [self._span()], [""]
        while sign := self._take(_RELATION):
            signs.append(sign)
            parts.append(self._span())
        found = Node("relation", parts[0].place, "", parts, signs) if parts[1:] else parts[0]
        if self.brackets and self.char == "&" and not self.chars.startswith("&&", self.position):
            self._skip("&")
            return Node("call", found.place, "Function", [Node("name", found.place, "#"), found])
        return found

    def _span(self) -> Node:
        place = self.position
        if self._take(_DOTS):
            return Node("dots", place)
        first = self._infix()
        return Node("span", place, "", [first, self._infix()]) if self._take(_DOTS) else first

    def _infix(self) -> Node:
        left = self._sum()
        place, word = self.position, self._take(_INFIX)
        return Node("infix", place, word, [left, self._sum()]) if word else left

    def _sum(self) -> Node:
        parts, signs = [self._term()], ["+"]
        while self.char in ("+", "-"):
            signs.append(self.char)
            self._move(self.position + 1)
            parts.append(self._term())
        return Node("sum", parts[0].place, "", parts, signs) if parts[1:] else parts[0]

    def _starts_factor(self) -> bool:
        if not self.char or self.char in ")]},;=+-":
            return False
        if self.char.isalpha():
            return not (self._connective() or _INFIX.match(self.chars, self.position))
        if self.char in "%.":
            return bool(_NAME.match(self.chars, self.position))
        return (
            self.char.isdigit() or self.char in '([{"#' or self.char == "|" and not self.is_in_bars
        )

    def _term(self) -> Node:
        parts, signs = [self._signed()], ["*"]
        while True:
            if self.char in ("*", "/"):
                signs.append(self.char)
                self._move(self.position + 1)
            elif self._starts_factor():
                signs.append(" " * self.is_spaced)
            else:
                return Node("term", parts[0].place, "", parts, signs) if parts[1:] else parts[0]
            parts.append(self._signed())

    def _signed(self, chain: int = 0) -> Node:
        place, is_negative = self.position, False
        while self.char in ("+", "-"):
            is_negative ^= self.char == "-"
            self._move(self.position + 1)
        found = self._power(chain)
        return Node("negative", place, "", [found]) if is_negative else found

    def _power(self, chain: int) -> Node:
        if chain > _LONGEST_CHAIN:
            raise self.text.error("the powers nest too deeply", self.position)
        base = self._atom()
        for count in range(_LONGEST_CHAIN + 1):
            if self.char != "!" or self.is_spaced and self.chars.startswith("!=", self.position):
                break
            if count == _LONGEST_CHAIN:
                raise self.text.error("the factorials nest too deeply", base.place)
            name = "double_factorial" if self._skip("!!") else "factorial" * self._skip("!")
            base = Node("call", base.place, name, [base])
        if self.char in ("^", "*") and (self._skip("^") or self._skip("**")):
            return Node("power", base.place, "", [base, self._signed(chain + 1)])
        return base

    def _atom(self) -> Node:
        place = self.position
        if match := _NAME.match(self.chars, place):
            following = self.chars[match.end() : match.end() + 1]
            name = self.vocabulary.head(match[0], following, place)
            if name.lower() in CONNECTIVES - {"start", "value", "term"} and self._connective():
                raise self._unreadable()
            self._move(place + len(name))
            return self._named(name, place)
        if digits := self._take(_NUMBER):
            return Node("number", place, digits)
        if self.char in _CLOSING:
            found = self._group()
            if self.char == "_" and found.text == "(":
                name = "q_pochhammer" if found.parts[1:] else "pochhammer"
                parts = [*found.parts, self._script()]
                return Node("call", place, name, parts[-1:] + parts[:-1] if parts[2:] else parts)
            return found
        if match := _QUOTED.match(self.chars, place):
            self._move(match.end())
            return (
                self._scripted(match[1], place)
                if self.char == "_"
                else Node("quoted", place, match[1] or "#")
            )
        if self._skip("|"):
            return self._bars(place)
        if _DOTS.match(self.chars, place):
            problem = "dots are not filled in; write a sum or product with its limits"
            raise self.text.error(problem, place, NotImplementedError)
        raise self._unreadable()

    def _enter(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.text.error("the terms nest too deeply", self.position)

    def _bars(self, place: int) -> Node:
        self._enter()
        outer, self.is_in_bars = self.is_in_bars, True
        inner = self._sum()
        if not self._skip("|"):
            raise self.text.error(
                "a bar is never closed; sums over divisors are not supported", place
            )
        self.depth, self.is_in_bars = self.depth - 1, outer
        return Node("call", place, "abs", [inner])

    def _group(self) -> Node:
        place, bracket = self.position, self.char
        if place in self._pending:
            found, end = self._pending.pop(place)
            self._move(end)
            return found
        self._enter()
        outer, self.is_in_bars, self.brackets = self.is_in_bars, False, self.brackets + 1
        self._move(place + 1)
        parts, signs = [self._statement()], [""]
        while self.char != _CLOSING[bracket]:
            if not (sign := self._take(_MARK)) or sign in ".$":
                raise self._unreadable()
            signs.append(sign)
            parts += [self._statement()] if self.char != _CLOSING[bracket] else []
        self.depth, self.is_in_bars, self.brackets = self.depth - 1, outer, self.brackets - 1
        self._move(self.position + 1)
        return Node("group", place, bracket, parts, signs)

    def _script(self) -> Node:
        """What follows ``_`` or ``^`` and is no exponent."""
        self._move(self.position + 1)
        if self.char in _CLOSING:
            return self._group()
        place = self.position
        if not (text := self._take(_SCRIPT)):
            raise self._unreadable()
        return Node("number" if text.isdigit() else "name", place, text)

    def _named(self, name: str, place: int) -> Node:
        words = self.vocabulary
        is_function = name in words.functions and name not in words.unknowns
        if is_function and name in SUMS and self.char in ("_", "^", "{"):
            return self._big(name, place)
        if is_function and name in PREFIXES and self.char not in ("(", "["):
            return self._prefixed(name, place)
        if self.char == "_" or name == "H" and _ORDER.match(self.chars, self.position):
            return self._scripted(name, place)
        if self.char in ("(", "[") or self.char == "{" and is_function and name[1:]:
            return self._applied(name, place, is_function)
        return Node("name", place, name)

    def _applied(self, name: str, place: int, is_function: bool) -> Node:
        """A call, or a name that is a factor before a bracket."""
        words, start, is_spaced = self.vocabulary, self.position, self.is_spaced
        shallow = _SHALLOW.match(self.chars, start)
        if shallow and (key := self.chars[place : shallow.end()]) in self._calls:
            self._move(shallow.end())
            return self._calls[key]
        group = self._group()
        is_letter = not name[1:] and name not in words.unknowns
        if name == "gamma" and is_spaced and name not in words.unknowns:
            is_function = False
        if len(group.parts) > 1 or name in words.unknowns or group.text == "[" and not is_spaced:
            is_call = True
        elif is_function:
            is_call = not is_letter or not (
                name in words.symbols and not is_spaced or is_spaced and name != "H"
            )
        else:
            is_call = not (
                is_spaced or is_letter or name in words.symbols or name in words.variables
            )
        if not is_call:
            self._pending[start] = group, self.position - self.is_spaced
            self._move(start)
            self.is_spaced = is_spaced
            return Node("name", place, name)
        found = Node("call", place, name, group.parts, group.signs)
        return self._calls.setdefault(key, found) if shallow else found

    def _scripted(self, name: str, place: int) -> Node:
        """A name with a subscript. Its parts are that, an order and arguments, or empty groups."""
        below = order = arguments = Node("group", place)
        power = None
        for _ in range(2):
            if self.char == "_":
                below = self._script()
            elif name == "H" and _ORDER.match(self.chars, self.position):
                order = self._script()
            elif self.char == "^" and name == "S" not in self.vocabulary.unknowns:
                power = self._script()
        is_fixed = all(part.kind in ("number", "negative") for part in below.parts or [below])
        if self.char == "(" and name in SCRIPTED and name not in self.vocabulary.unknowns:
            if is_fixed or not below.parts and below.kind == "group" or name == "Li":
                arguments = self._group()
        found = Node("scripted", place, name, [below, order, arguments])
        return Node("power", place, "", [found, power]) if power else found

    def _prefixed(self, name: str, place: int) -> Node:
        """A function without brackets takes the plain factors that follow."""
        self._enter()
        base = self._script() if self.char == "_" and name == "log" else None
        power = self._script() if self.char == "^" else None
        if self.char != "(" and not self._starts_factor():
            raise self.text.error(f"the name {name!r} needs an argument", place)
        is_enclosed = self.char == "(" or name == "sqrt" and self.char == "{"
        parts = [self._group() if is_enclosed else self._power(0)]
        while (
            name != "sqrt" and not is_enclosed and (match := _NAME.match(self.chars, self.position))
        ):
            if match[0] in self.vocabulary.functions or match[0] in self.vocabulary.unknowns:
                break
            if not self._starts_factor() or self.chars.startswith(("_", "("), match.end()):
                break
            parts.append(self._power(0))
        if (
            name != "sqrt"
            and not is_enclosed
            and (self.char == "/" or parts[1:] and name[0] == "l")
        ):
            problem = f"the argument of {name} is ambiguous; write {name}(a*b) or {name}(a)*b"
            raise self.text.error(problem, place)
        found = Node(
            "call", place, name, [Node("term", place, "", parts, ["*", *" " * len(parts)])]
        )
        if base:
            found = Node("term", place, "", [found, Node("call", place, name, [base])], "*/")
        if power and self.chars[power.place : power.place + 3].lstrip("{( ").startswith("-"):
            raise self.text.error(
                f"{name}^-1 is ambiguous; write 1/{name}(x) for the reciprocal", place
            )
        self.depth -= 1
        return Node("power", place, "", [found, power]) if power else found

    def _big(self, name: str, place: int) -> Node:
        """A sum or product sign. Its parts are the body, what stands below, and perhaps what above."""
        scripts = {"_": self._group()} if self.char == "{" else {}
        while self.char in ("_", "^") and (sign := self.char) not in scripts:
            scripts[sign] = self._script()
        if "_" not in scripts:
            raise self.text.error("a sum or product needs an index and its limits", place)
        below = scripts.pop("_")
        if below.parts[1:] and not self._starts_factor() and below.parts[-1].kind != "relation":
            return Node("call", place, name, below.parts)
        self._enter()
        body, self.depth = self._term(), self.depth - 1
        return Node("big", place, name, [body, below, *scripts.values()])
