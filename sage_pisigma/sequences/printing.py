"""LaTeX for answers. Sage's own leaves out parentheses around held sums and products."""

from __future__ import annotations

import operator
import re
from typing import Any

from sage.all import SR, latex
from sage.symbolic.operators import add_vararg, mul_vararg

from .syntax import name_of, subexpressions

_SPECIAL = {c: rf"\{c}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
}


class Typeset:
    """Lets a notebook show the LaTeX of a result."""

    _latex_: Any

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"


def typeset(expr: Any) -> str:
    """Return LaTeX in which the scope of each sum and product is plain."""
    return str(latex(_protected(SR(expr), False)))


def _protected(expr: Any, enclose: bool) -> Any:
    """Replace each held sum or product by a symbol that prints as it should."""
    function, operands, name = expr.operator(), expr.operands(), name_of(expr)
    if name in ("sum", "product"):
        term, index, low, high = operands
        body = typeset(term)
        body = (
            rf"\left({body}\right)"
            if term.operator() is add_vararg or body.startswith("-")
            else body
        )
        sign = r"\sum" if name == "sum" else r"\prod"
        text = rf"{sign}_{{{latex(index)}={typeset(low)}}}^{{{typeset(high)}}} {body}"
        return SR.symbol(latex_name=rf"\left({text}\right)" if enclose else text)
    if not any(name_of(node) in ("sum", "product") for node in subexpressions(expr)):
        return expr
    enclose = function in (mul_vararg, operator.pow) or name == "factorial"
    return function(*(_protected(operand, enclose) for operand in operands))


def typeset_remark(remark: str) -> str:
    """Return plain text for math mode."""
    escaped = re.sub(r"[#$%&_{}\\^~]", lambda match: _SPECIAL[match[0]], remark)
    return r" \ge ".join(rf"\text{{{part.strip()}}}" for part in escaped.split(">="))
