"""
Text as people type or paste it. It is parsed, never evaluated as code.

The spellings of Sage, Python, Mathematica, Maple, Maxima, FORM, LaTeX and the OEIS can be mixed. A text
passes through :mod:`.cleaning`, :mod:`.programs`, :mod:`.tex` and :mod:`.prose`, which leave plain
formulas. :mod:`.grammar` parses those, and :mod:`.meaning` and :mod:`.statements` build the terms.
"""

from .problems import (
    Problem,
    read_claim,
    read_expression,
    read_recurrence,
    read_system,
    read_unknown,
)
from .statements import Source

__all__ = [
    "Problem",
    "Source",
    "read_claim",
    "read_expression",
    "read_recurrence",
    "read_system",
    "read_unknown",
]
