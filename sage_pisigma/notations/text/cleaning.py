"""Text that is rewritten step by step, with the way back to its positions. The first step is to ASCII."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

MAX_LENGTH = 200_000_000
MAX_NESTING = 100

_REPLACED = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63", "-"),
    **dict.fromkeys("\u00b7\u00d7\u22c5\u2217\u2219\u2022\u2062\u2a2f", "*"),
    **dict.fromkeys("\u00f7\u2044\u2215", "/"),
    **dict.fromkeys("\ufeff\u200b\u200c\u200d\u2060\u2061\u00ad", ""),
    "\u2265": ">=",
    "\u2a7e": ">=",
    "\u2264": "<=",
    "\u2a7d": "<=",
    "\u2260": " != ",
    "\u22ef": "...",
    "\u03b3": ' "gamma" ',
    **dict.fromkeys("\u0085\u2028\u2029", "\n"),
    "\u2a75": "==",
    "\uf431": "==",
    "\u2254": "=",
    "\u02c6": "^",
    "\u221a": " sqrt ",
    "\u03c0": " pi ",
    "\u0393": " gamma",
    "\u221e": " Infinity ",
    "\u2026": "...",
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
_BRACKETS = re.compile(r"[][(){}]")


@dataclass(frozen=True)
class Text:
    """Each position in ``here`` corresponds to that in ``there`` of the ``earlier`` text."""

    chars: str
    earlier: Text | None = None
    here: list[int] = field(default_factory=list)
    there: list[int] = field(default_factory=list)
    #: Whether the text is in a language in which a run of letters is always one name.
    is_code: bool = False
    is_form: bool = False

    def place(self, position: int) -> str:
        """Describe a position as users count it in what they gave."""
        if self.earlier:
            i = bisect(self.here, position) - 1
            return self.earlier.place(self.there[i] + position - self.here[i])
        lines = re.split(r"\r\n|\r|\n", self.chars[:position])
        return (f"line {len(lines)}, " if lines[1:] else "") + f"column {len(lines[-1]) + 1}"

    def error(self, problem: str, position: int, kind: type[Exception] = ValueError) -> Exception:
        """Return an error. What follows a semicolon in the problem is advice, and comes last."""
        cause, mark, advice = problem.partition("; ")
        return kind(f"{cause} at {self.place(position)}{mark}{advice}")

    def of(self, pieces: Iterable[tuple[int, str]]) -> Text:
        """Return the next text, from its pieces and the positions that they come from."""
        parts, here, there, length = [], [0], [0], 0
        for position, piece in pieces:
            parts.append(piece)
            here.append(length)
            there.append(position)
            length += len(piece)
        return replace(self, chars="".join(parts), earlier=self, here=here, there=there)

    def edited(self, edits: Iterable[tuple[int, int, str]]) -> Text:
        """Return the next text, from spans in ascending order and what replaces each."""
        pieces, done = [], 0
        for start, end, new in edits:
            pieces += [(done, self.chars[done:start]), (start, new)]
            done = end
        return self.of([*pieces, (done, self.chars[done:])]) if pieces else self

    def sub(self, pattern: re.Pattern[str], new: str | Callable[[re.Match[str]], str]) -> Text:
        found = pattern.finditer(self.chars)
        return self.edited((*m.span(), new if isinstance(new, str) else new(m)) for m in found)


def _script(char: str) -> str:
    tag = unicodedata.decomposition(char).split(" ")[0]
    return {"<super>": "^", "<sub>": "_"}.get(tag, "")


def _plain(char: str) -> str:
    normal = char if char in _REPLACED else unicodedata.normalize("NFKC", char)
    if unicodedata.decomposition(char).startswith("<fraction>"):
        return f"({normal.replace(chr(0x2044), '/')})"
    return "".join(_REPLACED.get(c, " " if c.isspace() else _greek(c)) for c in normal)


def _greek(char: str) -> str:
    words = unicodedata.name(char, "").split()
    is_greek = words[:3] == ["GREEK", "SMALL", "LETTER"]
    return f" {words[-1].lower()} ".replace("lamda", "lambda_") if is_greek else char


def _edits(chars: str) -> Iterator[tuple[int, int, str]]:
    for match in _UNUSUAL.finditer(chars):
        script = ""
        for offset, char in enumerate(match[0], match.start()):
            kind = _script(char)
            change = "}" * bool(script) + (kind and kind + "{") if kind != script else ""
            closing = "}" * bool(kind and offset + 1 == match.end())
            yield offset, offset + 1, change + _plain(char) + closing
            script = kind


def in_ascii(original: str) -> Text:
    if len(original) > MAX_LENGTH:
        raise NotImplementedError(f"the text is longer than the limit of {MAX_LENGTH} characters")
    text = Text(original) if original.isascii() else Text(original).edited(_edits(original))
    # These keep every position.
    chars = text.chars.replace("\r\n", " \n").replace("\r", "\n")
    return text if chars == text.chars else text.of([(0, chars)])


def check_brackets(text: Text) -> None:
    stack: list[re.Match[str]] = []
    for match in _BRACKETS.finditer(text.chars):
        if match[0] in "([{":
            stack.append(match)
            if len(stack) > MAX_NESTING:
                problem = f"the brackets nest deeper than the limit of {MAX_NESTING}"
                raise text.error(problem, match.start())
        elif not stack or stack.pop()[0] + match[0] not in ("()", "[]", "{}"):
            place = text.place(match.start())
            raise ValueError(f"the bracket {match[0]!r} at {place} closes nothing")
    if stack:
        place = text.place(stack[-1].start())
        raise ValueError(f"the bracket {stack[-1][0]!r} at {place} is never closed")
