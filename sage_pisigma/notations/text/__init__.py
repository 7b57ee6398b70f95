"""
Text as people type or paste it. It is parsed, never evaluated as code.

The spellings of Sage, Python, Mathematica, Maple, Maxima and the OEIS can be mixed.
"""

from .statements import read_expression, read_recurrence, read_unknown

__all__ = ["read_expression", "read_recurrence", "read_unknown"]
