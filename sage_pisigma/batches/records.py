"""Problems as text, and their results as JSON data."""

from __future__ import annotations

import codecs

from ..interface.identities import prove_identity
from ..interface.recurrences import RecurrenceSolution, solve_recurrence
from ..interface.result import Result
from ..interface.sums import simplify_sums

#: The version of the JSON data. Later versions only add keys.
FORMAT = 1


def decode(data: bytes, source: str) -> str:
    """Return the text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte order mark."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        return data.decode(encoding).rstrip("\x1a")
    except UnicodeDecodeError as error:
        raise ValueError(
            f"{source} is neither UTF-8 nor UTF-16 (byte {error.start}); save it as UTF-8"
        ) from None


def _text(expr: object) -> str | None:
    return None if expr is None else str(expr)


def _common(result: Result) -> dict[str, object]:
    return {
        "format": FORMAT,
        "valid_from": int(result.valid_from()),
        "conditions": [*map(str, result.conditions())],
        "exceptions": {str(index): str(value) for index, value in result.exceptions().items()},
    }


def as_data(result: RecurrenceSolution) -> dict[str, object]:
    """Return a solution as JSON data. Expressions are text in Sage's syntax."""
    left = result.left_factor()
    return {
        **_common(result),
        "equation": _text(result.equation()),
        "expression": _text(result.expression() if result.has_closed_form() else None),
        "basis": [*map(str, result.basis())],
        "particular": _text(result.particular()),
        "is_complete": result.is_complete(),
        "left_factor": None if left is None else [*map(str, left)],
    }


def solve_line(line: str) -> dict[str, object]:
    """Return the data for a recurrence, or for ``simplify:`` or ``prove:`` and a text in `n`."""
    verb, _, text = line.partition(":")
    # Blanks keep the columns in error messages true.
    text = " " * (len(verb) + 1) + text
    if verb.strip() == "prove":
        verdict = prove_identity(text, "n")
        return {**_common(verdict), "verdict": verdict.status(), "text": repr(verdict)}
    if verb.strip() == "simplify":
        result = simplify_sums(text, "n")
        recurrence = _text(None if (found := result.recurrence()) is None else found.equation())
        return {**_common(result), "expression": str(result.expression()), "recurrence": recurrence}
    return as_data(solve_recurrence(line))
