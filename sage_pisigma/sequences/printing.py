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
    held: list[str] = []
    text = str(latex(_protected(SR(expr), False, held)))
    return re.sub(r"<held (\d+)>", lambda match: held[int(match[1])], text)


def _protected(expr: Any, enclose: bool, held: list[str]) -> Any:
    """Replace each held sum or product by a numbered symbol, and append its LaTeX to ``held``."""
    function, operands, name = expr.operator(), expr.operands(), name_of(expr)
    if name in ("sum", "product"):
        term, index, low, high = operands
        body = typeset(term)
        if term.operator() is add_vararg or body.startswith("-"):
            body = rf"\left({body}\right)"
        sign = r"\sum" if name == "sum" else r"\prod"
        text = rf"{sign}_{{{latex(index)}={typeset(low)}}}^{{{typeset(high)}}} {body}"
        held.append(rf"\left({text}\right)" if enclose else text)
        return SR.symbol(f"pisigma_held{len(held)}", latex_name=f"<held {len(held) - 1}>")
    if not any(name_of(node) in ("sum", "product") for node in subexpressions(expr)):
        return expr
    enclose = function in (mul_vararg, operator.pow) or name == "factorial"
    return function(*(_protected(operand, enclose, held) for operand in operands))


def typeset_remark(remark: str) -> str:
    """Return plain text for math mode, with each ``n >= 0`` as a formula."""
    parts = re.split(r"\b([A-Za-z]) >= (-?\d+)", remark)
    texts = [
        re.sub(r"[#$%&_{}\\^~]", lambda match: _SPECIAL[match[0]], part) for part in parts[::3]
    ]
    formulas = [rf"{name} \ge {least}" for name, least in zip(parts[1::3], parts[2::3])]
    return " ".join(
        (rf"\text{{{text}}} " if text else "") + f for text, f in zip(texts, [*formulas, ""])
    ).strip()
