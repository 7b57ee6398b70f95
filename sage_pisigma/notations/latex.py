"""
LaTeX for terms.

Sage's own leaves out parentheses around held sums and products, prints the argument of a harmonic
number as code, and drops some underscores from names.
"""

from __future__ import annotations

import keyword
import re

from sage.all import SR, latex
from sage.misc.latex import latex_variable_name

from ..terms.algebraic import Root
from ..terms.calls import Call, Unknown
from ..terms.closures import Ranged
from ..terms.functions.root_sum import RootSum
from ..terms.printing import Quotient, is_compound, polynomial_of, quotient, signed_sum
from ..terms.term import HALF, ONE, Add, E, I, Iteration, Number, Pow, Sum, Symbol, Term
from .syntax import Equation, Line

#: Characters that are set in math mode, because MathJax expands no commands inside text.
_SPECIAL = {c: rf"\{c}" for c in "#$%&_{}"} | {
    "\\": r"\backslash ",
    "^": r"{}^\wedge ",
    "~": r"{\sim}",
    "<": "{<}",
    ">": "{>}",
    "|": "|",
}
_SIGNS = {
    "==": "=",
    "=": "=",
    "!=": r"\ne",
    ">=": r"\ge",
    "<": "<",
    ">": ">",
    "?": r"\stackrel{?}{=}",
}

_BIG = Iteration, RootSum
#: Names that Sage would set as operators.
_OPERATORS = {"ast", "bullet", "circ", "times", "star"}
_CONSTANTS = {"pi": r"\pi", "e": "e", "euler_gamma": r"\gamma_E", "Infinity": r"\infty"}
#: The letters that would read back as constants.
_TAKEN = {"e", "E", "I", "pi", "Pi", "Gamma", "Sigma"}


def typeset(term: Term | Equation) -> str:
    """Return LaTeX in which the scope of each sum and product is plain."""
    if isinstance(term, Equation):
        return f"{typeset(term.left)} {_SIGNS[term.sign]} {typeset(term.right)}"
    return signed_sum(term, _quotient) if is_compound(term) else _atom(term)


def typeset_line(line: Line) -> str:
    def words(text: str) -> str:
        return text.strip() if text in (" + ", " - ") else _text(text)

    parts = (words(part) if isinstance(part, str) else typeset(part) for part in line)
    return " ".join(filter(None, parts))


def _enclosed(term: Term) -> str:
    return rf"\left({typeset(term)}\right)"


def _quotient(parts: Quotient) -> str:
    held = [factor for factor in parts.above if isinstance(factor, _BIG)]
    if not parts.below:
        return _atom(held[0]) if held == parts.above[:1] == parts.above else _row(parts.above)
    above = [factor for factor in parts.above if factor not in held] or [ONE]
    num, den = (_row(part) if part[1:] else typeset(part[0]) for part in (above, parts.below))
    return f"\\frac{{{num}}}{{{den}}} {_row([*held])}".rstrip()


def _row(factors: list[Term]) -> str:
    text = ""
    for factor in factors:
        written = _enclosed(factor) if isinstance(factor, (*_BIG, Add)) else _atom(factor)
        text += (r" \cdot " if written[0].isdigit() else r" \, ") + written if text else written
    return text


def _atom(term: Term) -> str:
    """A term without a sign that is no sum, product or quotient."""
    if isinstance(term, Number):
        return str(term.value)
    if isinstance(term, Symbol):
        return _name(term.data, str(latex(SR.symbol(term.data))))
    if isinstance(term, Pow):
        base, exponent = term.args
        if exponent == HALF and base != E:
            return r"\mathrm{i}" if term == I else rf"\sqrt{{{typeset(base)}}}"
        return f"{_base(base)}^{{{typeset(exponent)}}}"
    if isinstance(term, Iteration):
        is_open = isinstance(term.body, Add) or quotient(term.body).is_negative
        sign = r"\sum" if isinstance(term, Sum) else r"\prod"
        index, low, high = map(typeset, (Symbol(term.index), term.low, term.high))
        return (
            f"{sign}_{{{index}={low}}}^{{{high}}} {(_enclosed if is_open else typeset)(term.body)}"
        )
    if isinstance(term, Root):
        inside = f"{typeset(polynomial_of(term, 'x'))}, {term.data[1]}"
        return rf"\operatorname{{root}}\left({inside}\right)"
    if isinstance(term, Unknown):
        name = _name(term.data, latex_variable_name(term.data, True))
        return rf"{name}\left({', '.join(map(typeset, term.args))}\right)"
    if isinstance(term, Call):
        if isinstance(term, Ranged):
            return _enclosed(term.formula)
        lists = (part if isinstance(part, tuple) else (part,) for part in term.operands)
        write = _base if _is_postfix(term) else typeset
        return term.latex([", ".join(map(write, part)) for part in lists])
    return _CONSTANTS.get(str(term.data), rf"\mathrm{{{term.data}}}".replace("_", r"\_"))


def _is_postfix(term: Term) -> bool:
    return isinstance(term, Call) and term.names.latex.startswith("{0}")


def _base(term: Term) -> str:
    """A term to which an exponent or a factorial sign can be appended."""
    text = typeset(term)
    is_raised = isinstance(term, Call) and text.endswith(")}") or not term.args and "^" in text
    is_open = isinstance(term, (*_BIG, Pow)) and term != I or is_compound(term)
    return _enclosed(term) if is_raised or is_open or _is_postfix(term) else text


def _name(name: str, usual: str) -> str:
    """A user's name: in Sage's way if that loses nothing, else letter by letter."""
    stem = name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name
    is_regular = re.fullmatch(r"[^\W_]+(_[^\W_]+)*", stem)
    # Sage sets x1 as it sets x_1. The free constants C0, C1, ... keep that form.
    if name in _TAKEN or re.fullmatch(r"C_\d+|(?!C\d+$)[A-Za-z]+\d+", name):
        return rf"\mathit{{{name}}}".replace("_", r"\_")
    if is_regular and _OPERATORS.isdisjoint(re.split(r"[_\d]", name)):
        return usual
    return rf"\mathit{{{_text(name)}}}"


def _text(text: str) -> str:
    parts = re.split(f"([{re.escape(''.join(_SPECIAL))}])", text)
    return "".join(_SPECIAL.get(part, rf"\text{{{part}}}") for part in parts if part)
