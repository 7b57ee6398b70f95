"""Problems as text, and their results as JSON data."""

from __future__ import annotations

import codecs
import json
from collections.abc import Callable
from contextlib import suppress

from sage.all import latex

from ..interface.components import Component, SystemSolution
from ..interface.formulas import ExplicitSolution
from ..interface.guesses import GuessedRecurrence
from ..interface.identities import Verdict
from ..interface.linearized import LinearizedSolution
from ..interface.result import Result
from ..interface.solutions import RecurrenceSolution
from ..interface.sum_results import SimplifiedSum, SumRecurrence
from .jobs import answer

#: The version of the JSON data. Later versions only add keys.
FORMAT = 1


def decode(data: bytes, source: str) -> str:
    """Return the text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with a byte order mark or not."""
    zeros = [data[i::4].count(0) for i in range(4)]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif any(zeros):
        bits, end = (
            32 if min(zeros[1:3]) > len(data) // 8 else 16,
            "le" if zeros[3] > zeros[0] else "be",
        )
        encodings = [f"utf-{bits}-{end}"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        with suppress(UnicodeDecodeError):
            return data.decode(encoding).rstrip("\x1a")
    raise ValueError(f"{source} is in no known encoding; save it as UTF-8")


def _text(expr: object) -> str | None:
    return None if expr is None else str(expr)


def _common(result: Result) -> dict[str, object]:
    return {
        "format": FORMAT,
        "is_guess": result.is_guess(),
        "valid_from": int(result.valid_from()),
        "conditions": [*map(str, result.conditions())],
        "exceptions": {str(index): str(value) for index, value in result.exceptions().items()},
    }


def as_data(result: Result) -> dict[str, object]:
    """Return a result as JSON data. Expressions are text in Sage's syntax."""
    data = _common(result)
    if isinstance(result, Verdict):
        data |= {"verdict": result.status(), "text": repr(result)}
    if isinstance(result, SumRecurrence):
        data |= {"equation": str(result.equation()), "certificate": _text(result.certificate())}
    if isinstance(result, GuessedRecurrence):
        data |= {
            "equation": str(result.equation()),
            "order": int(result.order()),
            "spare_terms": int(result.spare_terms()),
        }
    if isinstance(result, SimplifiedSum):
        recurrence = _text(None if (found := result.recurrence()) is None else found.equation())
        data |= {"expression": str(result.expression()), "recurrence": recurrence}
    if isinstance(result, SystemSolution):
        data["unknowns"] = {str(y): as_data(result[y]) for y in result.unknowns()}
    if isinstance(result, Component):
        data["expression"] = _text(result.expression() if result.has_closed_form() else None)
    if isinstance(result, RecurrenceSolution | ExplicitSolution):
        left, has_formula = result.left_factor(), result._has_formula()
        data |= {
            "equation": _text(result.equation()),
            "expression": _text(result.expression() if has_formula else None),
            "basis": [*map(str, result.basis())],
            "particular": _text(result.particular()),
            "is_complete": result.is_complete(),
            "left_factor": None if left is None else [*map(str, left)],
        }
    if isinstance(result, LinearizedSolution):
        formula = result.expression() if result.has_closed_form() else None
        data |= {"equation": str(result.equation()), "expression": _text(formula)}
    return data


def report(job: Callable[[], Result], form: str, count: int | None) -> str:
    """Do a job, and return its result as ``text``, ``latex`` or ``json``, with some first values."""
    result = job()
    places = result._places(count) if isinstance(result, LinearizedSolution) and count else None
    indices = range(0) if count is None else result._first_indices(count)
    values = [*map(str, map(result, places) if places else result._terms(indices))]
    if form == "json":
        terms = (
            {"terms": values, "terms_from": indices.start, "terms_step": indices.step}
            if count is not None
            else {}
        )
        terms = {"terms": values, "terms_at": places} if places else terms
        return json.dumps(as_data(result) | terms, indent=2)
    steps = f" in steps of {indices.step}" * (indices.step > 1)
    lines = (
        [f"{result._n} = {indices[0]}..{indices[-1]}{steps}: {', '.join(values)}"] if values else []
    )
    if places:
        lines = [f"{result._n} = {', '.join(map(str, places))}: {', '.join(values)}"]
    if form == "latex":
        remarks = [*(f"if {c}" for c in result.conditions()), *lines]
        return "\n".join([str(latex(result)), *(f"% {remark}" for remark in remarks)])
    return "\n".join([repr(result), *lines])


def solve_line(line: str) -> dict[str, object]:
    return as_data(answer(line))
