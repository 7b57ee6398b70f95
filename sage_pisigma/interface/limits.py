"""The user's functions for limits and asymptotic expansions."""

from __future__ import annotations

from typing import Any

from ..limits import expanding
from ..parallel.timeouts import within
from .expansions import AsymptoticExpansion
from .expressions import Derived
from .inputs import carried, name_of, portable, sequence_of


def sequence_limit(f: Any, n: Any, *, timeout: float | None = None) -> Derived:
    r"""
    Return the limit of a sequence as the integer `n` grows.

    INPUT:

    - ``f`` -- an expression, a text or a result
    - ``n`` -- the variable
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a result whose expression is a constant, ``+Infinity`` or ``-Infinity``. A sequence that
    oscillates raises ``ValueError``.

    EXAMPLES::

        sage: from sage_pisigma import harmonic_sum, sequence_limit
        sage: n = var('n'); H = harmonic_number
        sage: sequence_limit(H(n) - log(n), n)
        euler_gamma
        sage: sequence_limit(harmonic_sum(1, 2, n) - H(n)*H(n, 2), n)
        -zeta(3)
        sage: sequence_limit(binomial(2*n, n)/3^n, n)
        +Infinity

    ALGORITHM: the constant term of :func:`asymptotic_expansion`
    """
    if timeout is not None:
        return within(timeout, sequence_limit, portable(f), n)
    found, conditions = expanding.limit(sequence_of(f, name := name_of(n, "n")), name)
    return Derived(found, (*conditions, *(c for c in carried(f) if name not in c.free)))


def asymptotic_expansion(
    f: Any, n: Any, order: Any = 3, *, timeout: float | None = None
) -> AsymptoticExpansion:
    r"""
    Return the first terms of a sequence for large `n`.

    INPUT:

    - ``f`` -- an expression, a text or a result
    - ``n`` -- the variable
    - ``order`` -- the terms are those larger than `n^{-order}` times the first, logarithms aside
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: an :class:`AsymptoticExpansion`

    EXAMPLES::

        sage: from sage_pisigma import asymptotic_expansion
        sage: n = var('n')
        sage: asymptotic_expansion(harmonic_number(n), n, 3)
        log(n) + euler_gamma + 1/2/n - 1/12/n^2 + O(n^(-3))

    ALGORITHM: Stirling's series for products, and the formulas of Euler, Maclaurin and Boole for
    each level of a sum. The constants are found as for :func:`summation`.
    """
    if timeout is not None:
        return within(timeout, asymptotic_expansion, portable(f), n, order)
    name = name_of(n, "n")
    return AsymptoticExpansion._of(sequence_of(f, name), name, order, carried(f))
