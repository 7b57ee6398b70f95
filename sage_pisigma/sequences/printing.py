"""
LaTeX for answers.

Sage's own leaves out parentheses around held sums and products, prints the argument of a harmonic
number as code, and drops some underscores from names.
"""

from __future__ import annotations

import keyword
import operator
import re
from typing import Any

from sage.all import QQ, SR, html, latex
from sage.misc.latex import latex_variable_name

from .layout import Quotient, gaussian_parts, is_compound, is_held, quotient, signed_sum, summands
from .syntax import as_integer, as_rational, name_of

#: Characters that are set in math mode, because MathJax expands no commands inside text.
_SPECIAL = {c: rf"\{c}" for c in "#$%&_{}"} | {
    "\\": r"\backslash ",
    "^": r"{}^\wedge ",
    "~": r"{\sim}",
    "<": "{<}",
    ">": "{>}",
    "|": "|",
}

_TEMPLATES = {
    "binomial": r"\binom{%s}{%s}",
    "floor": r"\left\lfloor %s \right\rfloor",
    "ceil": r"\left\lceil %s \right\rceil",
    "abs": r"\left| %s \right|",
    "gamma": r"\Gamma\left(%s\right)",
    "q_binomial": r"\genfrac{[}{]}{0pt}{}{%s}{%s}_{%s}",
    "complex_root_of": r"\operatorname{root}\left(%s, %s\right)",
    **{name: rf"\{name}\left(%s\right)" for name in "log sin cos tan sinh cosh".split()},
}

#: Names that Sage would set as operators.
_OPERATORS = {"ast", "bullet", "circ", "times", "star"}


class Typeset:
    """Lets a notebook show the LaTeX of a result."""

    _latex_: Any

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        """The same for Sage's own kernel, unless the user has chosen a ``%display``."""
        from sage import doctest

        output = display_manager.types.OutputHtml
        is_notebook = output in display_manager.supported_output() and not doctest.DOCTEST_MODE
        if is_notebook and display_manager.preferences.text is None:
            return output(html(self, strict=True))
        return None


def typeset(expr: Any) -> str:
    """Return LaTeX in which the scope of each sum and product is plain."""
    expr = SR(expr)
    if expr.is_relational():
        signs = {operator.eq: "=", operator.ne: r"\ne", operator.ge: r"\ge", operator.le: r"\le"}
        sign = (signs | {operator.gt: ">", operator.lt: "<"})[expr.operator()]
        return f"{typeset(expr.lhs())} {sign} {typeset(expr.rhs())}"
    return signed_sum(expr, _term) if is_compound(expr) else _atom(quotient(expr).above[0])


def _enclosed(expr: Any) -> str:
    return rf"\left({typeset(expr)}\right)"


def _term(term: Quotient) -> str:
    if not term.below:
        return _atom(term.above[0]) if [*map(is_held, term.above)] == [True] else _row(term.above)
    held = [factor for factor in term.above if is_held(factor)]
    above = [factor for factor in term.above if not is_held(factor)] or [SR(1)]
    num, den = (_row(part) if part[1:] else typeset(part[0]) for part in (above, term.below))
    return f"\\frac{{{num}}}{{{den}}} {_row(held)}".rstrip()


def _row(factors: list[Any]) -> str:
    text = ""
    for factor in factors:
        written = _enclosed(factor) if is_held(factor) or is_compound(factor) else _atom(factor)
        text += (r" \cdot " if written[0].isdigit() else r" \, ") + written if text else written
    return text


def _atom(expr: Any) -> str:
    """An expression without a sign that is no sum, product or quotient."""
    name, operands = name_of(expr), expr.operands()
    if expr.is_symbol():
        return _name(str(expr), str(latex(expr)))
    if expr.operator() is operator.pow:
        return _power(*operands)
    if (parts := gaussian_parts(expr)) and parts[1]:
        return r"\mathrm{i}"
    if name is None:
        is_plain = re.fullmatch(r"\\?\w+", text := str(latex(expr)))
        return text if is_plain else rf"\left({text}\right)"
    if is_held(expr):
        term, index, low, high = operands
        is_open = summands(term)[1:] or quotient(term).is_negative
        sign = r"\sum" if name == "sum" else r"\prod"
        body = _enclosed(term) if is_open else typeset(term)
        return f"{sign}_{{{typeset(index)}={typeset(low)}}}^{{{typeset(high)}}} {body}"
    if name == "factorial":
        return _base(operands[0]) + "!"
    args = [typeset(operand) for operand in operands]
    if name == "exp":
        return "e" if as_integer(operands[0]) == 1 else f"e^{{{args[0]}}}"
    if name == "harmonic_number":
        return f"H_{{{args[0]}}}" + ("" if as_integer(operands[1]) == 1 else f"^{{({args[1]})}}")
    if name == "harmonic_sum":
        return rf"S_{{{','.join(args[:-1])}}}\left({args[-1]}\right)"
    if name == "q_pochhammer":
        return rf"\left({args[1]}; {args[2]}\right)_{{{args[0]}}}"
    if _TEMPLATES.get(name, "").count("%s") == len(args):
        return _TEMPLATES[name] % tuple(args)
    return rf"{_name(name, latex_variable_name(name, True))}\left({', '.join(args)}\right)"


def _power(base: Any, exponent: Any) -> str:
    if as_rational(exponent) == QQ((1, 2)):
        return rf"\sqrt{{{typeset(base)}}}"
    return f"{_base(base)}^{{{typeset(exponent)}}}"


def _base(expr: Any) -> str:
    """An expression to which an exponent or a factorial sign can be appended."""
    name = name_of(expr)
    has_exponent = (
        expr.operator() is operator.pow
        or (name == "exp" and as_integer(expr.operands()[0]) != 1)
        or (name == "harmonic_number" and as_integer(expr.operands()[1]) != 1)
        or (expr.is_symbol() and "^" in typeset(expr))
    )
    is_open = has_exponent or name == "factorial" or is_held(expr) or is_compound(expr)
    return _enclosed(expr) if is_open else typeset(expr)


def _name(name: str, usual: str) -> str:
    """A user's name: in Sage's way if that loses nothing, else letter by letter."""
    stem = name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name
    is_regular = re.fullmatch(r"[^\W_]+(_[^\W_]+)*", stem)
    if is_regular and _OPERATORS.isdisjoint(re.split(r"[_\d]", name)):
        return usual
    return f"{{{_text(name)}}}"


def _text(text: str) -> str:
    parts = re.split(f"([{re.escape(''.join(_SPECIAL))}])", text)
    return "".join(_SPECIAL.get(part, rf"\text{{{part}}}") for part in parts if part)


def typeset_remark(*parts: Any) -> str:
    """Return text and expressions for math mode. In the text, each ``n >= 0`` becomes a formula."""
    written = []
    for part in parts:
        if not isinstance(part, str):
            written.append(typeset(part))
            continue
        pieces = re.split(r"(?<!\S)([^\W\d]\w*) (>=|=) (-?\d+)(?![\w/*^])", part)
        for i in range(0, len(pieces), 4):
            written += [_text(pieces[i])] if pieces[i] else []
            if formula := pieces[i + 1 : i + 4]:
                name, sign, number = formula
                sign = r"\ge" if sign == ">=" else sign
                written.append(f"{_name(name, latex_variable_name(name))} {sign} {number}")
    return " ".join(written)
