"""What all notations have beside terms, and the conventions that all their readers share."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from ..terms.algebra import denominator, expanded
from ..terms.functions.floor import Floor
from ..terms.inequalities import is_linear
from ..terms.printing import show
from ..terms.term import HALF, INFINITY, Constant, Iteration, Number, Rational, Term

#: How deeply a term may nest.
MAX_DEPTH = 150

Node = TypeVar("Node", bound=Iteration)


@dataclass(frozen=True)
class Equation:
    """Two sides with ``==`` between them. In a result it can be ``=``, an inequality or ``?``."""

    left: Term
    right: Term
    sign: str = "=="


#: Words and formulas, to be joined without blanks.
Line = list[str | Term | Equation]


def check_depth(depth: int) -> int:
    if depth > MAX_DEPTH:
        raise ValueError(f"the expression nests deeper than the limit of {MAX_DEPTH}")
    return depth


def decimal(value: object) -> Number:
    """Return a floating-point number as the decimal that it prints as."""
    try:
        return Number(Rational(*Decimal(str(value)).as_integer_ratio()))
    except (ArithmeticError, ValueError):
        raise ValueError(f"{value} is no finite number") from None


def constant(name: str) -> Term:
    """Return a constant by its name in Sage."""
    if name == "NaN":
        raise ValueError("NaN is no number")
    return (1 + 5**HALF) / 2 if name == "golden_ratio" else Constant(name)


def iteration(kind: type[Node], body: Term, index: str, low: Term, high: Term) -> Node:
    """Return a sum or product. An upper limit that can lie between two indices is rounded down."""

    def is_fractional(z: Term) -> bool:
        return is_linear(z, z.free) and denominator(z) > 1

    node = kind(body, index, *(expanded(z) if z.is_polynomial else z for z in (low, high)))
    if node.low == INFINITY or node.high == -INFINITY:
        raise ValueError(f"{show(node)} begins at infinity, or ends at minus infinity")
    if node.is_infinite or not is_fractional(node.length):
        return node
    if is_fractional(node.low):
        raise ValueError(
            f"the lower limit of {show(node)} is no integer; round it with floor or ceil"
        )
    top = Floor(node.high)
    return node.over(node.low, top if node.high.rational is None else top.at(node.high.rational))
