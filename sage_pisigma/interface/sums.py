"""The user's functions for sums."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..laurent import sums as laurent
from ..limits import simplifying
from ..notations.syntax import iteration
from ..parallel.mapping import checked_executor
from ..parallel.timeouts import within
from ..sums import other_limits
from ..sums.alignment import is_entangled
from ..sums.normal_forms import Simplified
from ..terms.calls import Unknown
from ..terms.conditions import Condition, Range
from ..terms.infinity import has_infinite, is_infinity
from ..terms.printing import show
from ..terms.term import Sum, Term, fresh
from .inputs import (
    Readable,
    carried,
    is_linear_basis,
    name_of,
    portable,
    sequence_of,
    term_of,
    unknown_of,
)
from .laurent_series import LaurentExpansion, expansion_of
from .sum_results import SimplifiedSum, SumRecurrence


def _sum_of(f: object, k: object, a: object, b: object, *variables: str) -> Sum:
    index, low, high = name_of(k, "the index of summation"), term_of(a), term_of(b)
    for limit in low, high:
        if index in limit.free:
            raise ValueError(f"the limit {show(limit)} depends on the index {index}")
        if not limit.free and limit.integer is None and not is_infinity(limit):
            raise ValueError(f"the limit {show(limit)} is no integer")
    return iteration(Sum, term_of(f, index, *low.free, *high.free, *variables), index, low, high)


def summation(
    f: Any,
    k: Any,
    a: Any = None,
    b: Any = None,
    n: Any = None,
    *,
    basis: str = "algebraic",
    executor: Any = None,
    expand: Any = None,
    timeout: float | None = None,
) -> Any:
    r"""
    Return the simplest form of `\sum_{k=a}^{b} f`.

    INPUT:

    - ``f`` -- the summand, an expression or text. It can hold sums, and can depend on `n`.
    - ``k`` -- the index of summation, or the tuple ``(k, a, b)``
    - ``a``, ``b`` -- the limits: integer-linear in `n`, or infinite
    - ``n`` -- the variable; by default, that of the limits, or else ``n`` in an infinite sum
    - ``basis``, ``executor``, ``expand`` -- as for :func:`simplify_sums`
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a :class:`SimplifiedSum`. If a definite sum has no closed form, it holds the recurrence.
    A divergent sum raises ``ValueError``.

    EXAMPLES::

        sage: from sage_pisigma import summation
        sage: n, k = var('n k'); H = harmonic_number
        sage: summation(H(k)/k, k, 1, n)
        1/2*harmonic_number(n)^2 + 1/2*harmonic_number(n, 2)   for n >= 0
        sage: summation(binomial(n, k)^2*H(k), k, 0, n)
        -(harmonic_number(2*n) - 2*harmonic_number(n))*binomial(2*n, n)   for n >= 0
        sage: summation(H(k)/k^2, k, 1, oo)
        2*zeta(3)
        sage: summation(1/(k*(k + 1)), k, -3, n)
        Traceback (most recent call last):
        ...
        UndefinedError: 1/(k + 1) has a pole at k = -1

    ALGORITHM: complete reduction ([CGHS2025]_); for a definite sum, :func:`sum_recurrence` and then
    :func:`solve_recurrence`. Sums of harmonic sums go word by word ([Ver1999]_, [MUW2002]_).
    """
    if timeout is not None:
        return within(
            timeout,
            partial(summation, basis=basis, expand=expand),
            portable(f),
            k,
            a,
            b,
            n,
            executor=executor,
        )
    if isinstance(k, tuple | list):
        if len(k) != 3 or b is not None or a is not None and n is not None:
            raise TypeError("give the limits once, as in summation(f, (k, a, b))")
        if isinstance(a, tuple | list):
            # As in SymPy, a further range lies outside the first.
            return summation(
                _Inner(_sum_of(f, *k), f), a, basis=basis, executor=executor, expand=expand
            )
        (k, a, b), n = k, n if a is None else a
    if a is None or b is None:
        raise TypeError("a sum needs its limits, as in summation(f, k, a, b)")
    given = [] if n is None else [name_of(n, "n")]
    total, executor = _sum_of(f, k, a, b, *given), checked_executor(executor)
    linear = is_linear_basis(basis)
    names = [*given, *sorted(total.high.free, key=lambda v: (v != "n", v)), *sorted(total.low.free)]
    names += total.free & {"n"} if has_infinite(total) else ()
    scoped = [c.within(Range.of(total)) if total.index in c.free else c for c in carried(f, a, b)]
    if expand is not None:
        return _expanded(total, next(iter(names), None), expand, executor, linear, scoped)
    if has_infinite(total):
        found = simplifying.simplify(total, [*names, fresh("n", total.free)][0], executor, linear)
    elif not names:
        found = other_limits.between_integers(total)
    elif total.length.free - {names[0]} and not is_entangled(total):
        found = other_limits.between_variables(total, names[0])
        found = found.linearized() if linear else found
    else:
        found = simplifying.simplify(total, names[0], executor, linear)
    return _result(total, next(iter(names), None), found, scoped)


class _Inner(Readable):
    def __init__(self, total: Sum, summand: object) -> None:
        self._found = total, carried(summand)

    def _read(self) -> tuple[Term, Sequence[Condition]]:
        return self._found


def _result(
    term: Term, n: str | None, found: Simplified, more: Iterable[Condition]
) -> SimplifiedSum:
    return SimplifiedSum(term, n, replace(found, conditions=(*found.conditions, *more)))


def _expanded(
    term: Term, n: str | None, expand: Any, executor: Any, linear: bool, more: Sequence[Condition]
) -> LaurentExpansion:
    ep, order = expansion_of(expand, name := n or fresh("n", term.free))
    kept = [c for c in more if ep not in c.free]
    parts = {
        j: c.found if isinstance(c.found, str) else _result(c.term, n, c.found, kept)
        for j, c in laurent.expand(term, name, ep, order, executor, linear).items()
    }
    return LaurentExpansion(ep, name, parts, None, name in term.free)


def simplify_sums(
    expr: Any,
    n: Any,
    *,
    basis: str = "algebraic",
    executor: Any = None,
    expand: Any = None,
    timeout: float | None = None,
) -> Any:
    r"""
    Return the simplest form of an expression in nested sums and products.

    The sums of the result are algebraically independent, so an expression that is zero becomes 0.

    INPUT:

    - ``expr`` -- an expression or text
    - ``n`` -- the variable
    - ``basis`` -- ``'algebraic'``, or ``'linear'`` for an answer in which no two harmonic sums or
      S-sums with the same argument are multiplied
    - ``executor`` -- a ``concurrent.futures`` executor or a Dask client that evaluates the definite
      sums among the terms
    - ``expand`` -- a parameter and an order, for the Laurent series up to that power, as a
      :class:`LaurentExpansion`
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    EXAMPLES::

        sage: from sage_pisigma import harmonic_sum, simplify_sums
        sage: n = var('n'); H = harmonic_number
        sage: simplify_sums(harmonic_sum(2, 1, n) + harmonic_sum(1, 2, n) - H(n)*H(n, 2), n)
        harmonic_number(n, 3)   for n >= 0
        sage: simplify_sums('Sum[(-1)^k/k, {k, 1, 2n}] + H(2n) - H(n)', n)
        0   for n >= 0
        sage: simplify_sums(H(n)^2, n, basis='linear')
        -harmonic_number(n, 2) + 2*harmonic_sum(1, 1, n)   for n >= 0
    """
    if timeout is not None:
        return within(
            timeout,
            partial(simplify_sums, basis=basis, expand=expand),
            portable(expr),
            n,
            executor=executor,
        )
    term = sequence_of(expr, name := name_of(n, "n"))
    executor, linear = checked_executor(executor), is_linear_basis(basis)
    if expand is not None:
        return _expanded(term, name, expand, executor, linear, carried(expr))
    found = simplifying.simplify(term, name, executor, linear)
    return _result(term, name, found, carried(expr))


def sum_recurrence(
    f: Any, k: Any, a: Any, b: Any, unknown: Any, *, timeout: float | None = None
) -> SumRecurrence:
    r"""
    Return a linear recurrence for `y(n) = \sum_{k=a}^{b} f`.

    The limits are integer-linear in `n`, or infinite. They need not be natural: what the boundary
    contributes is the right side of the recurrence.

    INPUT:

    - ``f``, ``k``, ``a``, ``b`` -- as for :func:`summation`
    - ``unknown`` -- the name of the sum, such as ``y(n)``
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a :class:`SumRecurrence`, of the least order from 1 on that the values of the sum show

    EXAMPLES:

    Apéry's numbers::

        sage: from sage_pisigma import sum_recurrence
        sage: n, k = var('n k'); y = function('y')
        sage: sum_recurrence(binomial(n, k)^2*binomial(n + k, k)^2, k, 0, n, y(n)).coefficients()
        [(n + 1)^3, -(17*n^2 + 51*n + 39)*(2*n + 3), (n + 2)^3]

    ALGORITHM: creative telescoping ([Zei1991]_) by reduction ([CHKL2015]_); for an inner sum without
    closed form, [Sch2005]_ and [vdH2018]_.
    """
    if timeout is not None:
        return within(timeout, sum_recurrence, portable(f), k, a, b, unknown)
    y = unknown_of(unknown)
    return recurrence_of_sums(_sum_of(f, k, a, b, str(y.args[0].data)), y, carried(f))


def recurrence_of_sums(term: Term, y: Unknown, more: Sequence[Condition] = ()) -> SumRecurrence:
    relation, conditions = simplifying.recurrence(term, str(y.args[0].data))
    return SumRecurrence(relation, y, (*conditions, *more))
