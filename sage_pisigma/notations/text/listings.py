"""The terms of a sequence as people keep them: a list, a column, or a b-file of the OEIS."""

from __future__ import annotations

import re
from dataclasses import dataclass

_INTEGER = r"[+-]?[0-9]+"
_NUMBER = re.compile(rf"{_INTEGER}(/[0-9]+)?")
_PAIR = re.compile(rf"({_INTEGER})(?:\s*[,;:]\s*|\s+(?![-+*/^]\s|[*/^]))(\S.*)")
_OPENING, _CLOSING = "([{", ")]}"


@dataclass(frozen=True)
class Listing:
    """The text of each term, and their indices if those are given."""

    entries: list[str]
    indices: range | None = None


def is_number(entry: str) -> bool:
    return bool(_NUMBER.fullmatch(entry))


def _split(text: str) -> list[str]:
    """Cut at the commas and semicolons outside brackets."""
    depth, first, found = 0, 0, []
    for match in re.finditer(r"[][(){},;]", text):
        depth += (match[0] in _OPENING) - (match[0] in _CLOSING)
        if not depth and match[0] in ",;":
            found.append(text[first : match.start()])
            first = match.end()
    return [entry.strip() for entry in (*found, text[first:])]


def _without_ellipsis(text: str) -> str:
    return text.rstrip(" \t\n,;.…")


def _unwrapped(text: str) -> str:
    """A list without the brackets around it, and without the dots at its end."""
    text = _without_ellipsis(text)
    if text[:1] in _OPENING and text[-1:] in _CLOSING and len(_split(text)) == 1:
        inner = _without_ellipsis(text[1:-1])
        if len(_split(inner)) > 1 or text[:1] != "(":
            return inner
    return text


def _indexed(lines: list[str]) -> Listing | None:
    """Lines that each have an index and a term."""
    pairs = [match for line in lines if (match := _PAIR.fullmatch(line))]
    is_table = len(pairs) == len(lines) > 1 and not any(
        len(_split(pair[2])) > 1 or _is_row(pair[2].split()) for pair in pairs
    )
    return (
        Listing([p[2] for p in pairs], progression([int(p[1]) for p in pairs]))
        if is_table
        else None
    )


def progression(given: list[int]) -> range:
    """Return one or more indices as a range."""
    step = max(given[1] - given[0], 1) if given[1:] else 1
    indices = range(given[0], given[0] + step * len(given), step)
    if wrong := next((i for i, index in enumerate(given) if index != indices[i]), 0):
        raise ValueError(
            f"the indices must rise in equal steps, but {given[wrong]} follows {given[wrong - 1]}"
        )
    return indices


def _is_row(words: list[str]) -> bool:
    return len(words) > 1 and all(map(is_number, words))


def read_listing(text: str) -> Listing:
    """Split a text into terms. What follows ``#`` on a line is a comment."""
    plain = text.replace("\ufeff", "").replace("\N{MINUS SIGN}", "-")
    lines = [line for raw in plain.splitlines() if (line := raw.partition("#")[0].strip())]
    if found := _indexed(lines):
        return found
    whole = _unwrapped("\n".join(lines))
    if len(entries := _split(whole)) == 1:
        entries = whole.split() if _is_row(whole.split()) else whole.splitlines()
    if "" in entries:
        raise ValueError(f"the list has a gap after {entries.index('')} terms")
    return Listing([entry.strip() for entry in entries])
