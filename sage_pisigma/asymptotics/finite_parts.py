"""The constants that the expansions of sums and products leave open."""

from __future__ import annotations

from ..terms.term import INFINITY, Iteration, Product, Sum, Term


class FinitePart(Iteration):
    """The constant in the expansion of a partial sum. If the series converges, it is its value."""

    name = "constant term of the sum"


class ConstantFactor(Iteration):
    r"""
    The `C` for which a partial product is `C c^n \rho^{n(n+1)/2} n!^\alpha n^\beta (1 + o(1))`.

    Here the factors are `c \rho^k k^\alpha (1 + \beta/k + \dots)`. Other factors add the terms
    of their logarithms that do not tend to 0.
    """

    name = "constant factor of the product"


def constant_of(node: Iteration) -> Iteration:
    kind = FinitePart if isinstance(node, Sum | FinitePart) else ConstantFactor
    return kind(node.body, node.index, node.low, INFINITY)


def partial(node: Iteration, high: Term) -> Iteration:
    """Return the sum or product that belongs to a constant."""
    kind = Sum if isinstance(node, Sum | FinitePart) else Product
    return kind(node.body, node.index, node.low, high)
