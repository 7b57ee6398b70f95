"""From pasted text to plain ASCII operators, keeping track of the original positions."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

MAX_LENGTH = 200_000_000
MAX_NESTING = 100

_REPLACED = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63", "-"),
    **dict.fromkeys("\u00b7\u00d7\u22c5\u2217\u2219\u2022\u2062\u2a2f", "*"),
    **dict.fromkeys("\u00f7\u2044\u2215", "/"),
    **dict.fromkeys("\ufeff\u200b\u200c\u200d\u2060\u2061\u00ad", ""),
    "\u2265": ">=",
    "\u2a7e": ">=",
    "\u2a75": "==",
    "\uf431": "==",
    "\u2254": "=",
    "\u02c6": "^",
    "\u221a": " sqrt ",
    "\u03c0": " pi ",
    "\u0393": " gamma",
    "\u221e": " Infinity ",
    "\u2026": "..",
    "\u2211": " Sum",
    "\u03a3": " Sum",
    "\u220f": " Product",
    "\u03a0": " Product",
    "\u230a": " floor(",
    "\u230b": ")",
    "\u2308": " ceil(",
    "\u2309": ")",
    "\u2148": " I ",
    "\u2147": " e ",
}
_UNUSUAL = re.compile(r"[^\x00-\x7f]+")
#: The first equals sign of a line, if it belongs to the range of a sum.
_RANGE = re.compile(r"^[^=]*(,|_\{)\s*\w+\s*=")
_BRACKETS = re.compile(r"[][(){}]")


@dataclass(frozen=True)
class Text:
    """Cleaned text. ``marks`` pairs positions in it with positions in the original."""

    original: str
    cleaned: str
    marks: list[tuple[int, int]]

    def place(self, position: int) -> str:
        """Describe a position of the cleaned text as users count it."""
        here, there = max(mark for mark in self.marks if mark[0] <= position)
        offset = min(there + position - here, len(self.original))
        lines = re.split(r"\r\n|\r|\n", self.original[:offset])
        return (f"line {len(lines)}, " if lines[1:] else "") + f"column {len(lines[-1]) + 1}"


def _script(char: str) -> str:
    tag = unicodedata.decomposition(char).split(" ")[0]
    return {"<super>": "^", "<sub>": "_"}.get(tag, "")


def _plain(char: str) -> str:
    normal = char if char in _REPLACED else unicodedata.normalize("NFKC", char)
    if unicodedata.decomposition(char).startswith("<fraction>"):
        return f"({normal.replace(chr(0x2044), '/')})"
    return "".join(" " if c.isspace() else _REPLACED.get(c, _greek(c)) for c in normal)


def _greek(char: str) -> str:
    words = unicodedata.name(char, "").split()
    return (
        f" {words[-1].lower()} ".replace("lamda", "lambda_")
        if words[:3] == ["GREEK", "SMALL", "LETTER"]
        else char
    )


def clean(original: str) -> Text:
    """Return the cleaned text, after checking its size and its brackets."""
    if len(original) > MAX_LENGTH:
        raise NotImplementedError(f"the text is longer than the limit of {MAX_LENGTH} characters")
    pieces, marks, length, done = [], [(0, 0)], 0, 0
    for match in _UNUSUAL.finditer(original):
        pieces.append(original[done : match.start()])
        length, script, done = length + len(pieces[-1]), "", match.end()
        for offset, char in enumerate([*match[0], ""], match.start()):
            kind = _script(char) if char else ""
            change = (
                "" if kind == script else ("}" if script else "") + (kind + "{" if kind else "")
            )
            marks.append((length + len(change), offset))
            pieces.append(change + (_plain(char) if char else ""))
            length, script = length + len(pieces[-1]), kind
    text = Text(original, _separated("".join([*pieces, original[done:]])), marks)
    _check_brackets(text)
    return text


def _separated(text: str) -> str:
    """Turn a line break into a semicolon where one equation ends and the next line holds another."""
    parts, is_complete = re.split(r"([\r\n])", text), False
    has_equation = False
    for i in range(0, len(parts), 2):
        if line := parts[i].strip():
            if (
                is_complete
                and has_equation
                and "=" in line
                and line[0].isalpha()
                and not _RANGE.search(line)
            ):
                parts[i - 1], has_equation = ";", False
            is_complete, has_equation = (
                line[-1].isalnum() or line[-1] in ")]}!",
                has_equation or "=" in line,
            )
    return "".join(parts)


def _check_brackets(text: Text) -> None:
    stack: list[re.Match[str]] = []
    for match in _BRACKETS.finditer(text.cleaned):
        if match[0] in "([{":
            stack.append(match)
            if len(stack) > MAX_NESTING:
                raise ValueError(
                    f"the brackets nest deeper than the limit of {MAX_NESTING} at {text.place(match.start())}"
                )
        elif not stack or stack.pop()[0] + match[0] not in ("()", "[]", "{}"):
            raise ValueError(
                f"the bracket {match[0]!r} at {text.place(match.start())} closes nothing"
            )
    if stack:
        raise ValueError(
            f"the bracket {stack[-1][0]!r} at {text.place(stack[-1].start())} is never closed"
        )
