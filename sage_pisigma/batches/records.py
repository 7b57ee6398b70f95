"""Problems as text, and their results as JSON data."""

from __future__ import annotations

import codecs
from typing import Any

from ..recurrences.solve import solve_recurrence
from ..sequences.text import read_expression
from ..sums.proving import prove_identity
from ..sums.summation import simplify_sums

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


def as_data(result: Any) -> dict[str, Any]:
    """Return a solution as JSON data. Expressions are text in Sage's syntax."""

    def text(expr: Any) -> str | None:
        return None if expr is None else str(expr)

    left = result.left_factor()
    return {
        "format": FORMAT,
        "equation": text(result.equation()),
        "expression": text(result.expression() if result.has_closed_form() else None),
        "valid_from": int(result.valid_from()),
        "conditions": [*map(str, result.conditions())],
        "basis": [*map(str, result.basis())],
        "particular": text(result.particular()),
        "is_complete": result.is_complete(),
        "left_factor": None if left is None else [*map(str, left)],
    }


def solve_line(line: str) -> dict[str, Any]:
    """Return the data for a recurrence, or for ``simplify:`` or ``prove:`` and a text in `n`."""
    verb, _, text = line.partition(":")
    if verb.strip() not in ("simplify", "prove"):
        return as_data(solve_recurrence(line))
    # Blanks keep the columns in error messages true.
    expr = read_expression(" " * (len(verb) + 1) + text)
    if verb.strip() == "prove":
        verdict = prove_identity(expr, "n")
        return {
            "format": FORMAT,
            "verdict": verdict.status(),
            "valid_from": int(verdict.valid_from()),
            "text": repr(verdict),
        }
    result = simplify_sums(expr, "n")
    recurrence = result.recurrence()
    return {
        "format": FORMAT,
        "expression": str(result.expression()),
        "valid_from": int(result.valid_from()),
        "conditions": [*map(str, result.conditions())],
        "recurrence": None if recurrence is None else str(recurrence.equation()),
    }
