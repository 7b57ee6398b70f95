"""Sage's functions for classical sequences, made symbolic."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sage.all
from sage.all import SR, ZZ
from sage.structure.element import Expression

from .sage_output import OwnFunction


class ClassicalSequence(OwnFunction):
    r"""
    One of ``fibonacci``, ``lucas``, ``catalan_number``, ``subfactorial``, ``stirling_number1``,
    ``stirling_number2`` and ``bernoulli``.

    It stays symbolic at symbolic arguments. At numbers it is Sage's function of that name, with its options.

    EXAMPLES::

        sage: from sage_pisigma import bernoulli, fibonacci, lucas, stirling_number1
        sage: n = var('n')
        sage: fibonacci(n + 1), fibonacci(n + 1).subs(n=9), lucas(10)
        (fibonacci(n + 1), 55, 123)
        sage: stirling_number1(4, 2), bernoulli(12, algorithm='pari')
        (11, -691/2730)

    ALGORITHM: [Sch2005]_ for sums over the holonomic ones, and [Kau2007]_ for those over Stirling's numbers
    """

    def __init__(self, name: str, at_numbers: Callable[..., Any] | None = None) -> None:
        super().__init__(name)
        self._at_numbers = at_numbers or getattr(sage.all, name)

    def __call__(self, *args: Any, **options: Any) -> Any:
        if not any(isinstance(arg, Expression) for arg in args) and "hold" not in options:
            return self._at_numbers(*args, **options)
        self._call(args)
        return super().__call__(*map(SR, args), hold=options.get("hold", False))


def _lucas(n: Any) -> Any:
    return sage.all.fibonacci(ZZ(n) - 1) + sage.all.fibonacci(ZZ(n) + 1)


fibonacci = ClassicalSequence("fibonacci")
lucas = ClassicalSequence("lucas", _lucas)
catalan_number = ClassicalSequence("catalan_number")
subfactorial = ClassicalSequence("subfactorial")
stirling_number1 = ClassicalSequence("stirling_number1")
stirling_number2 = ClassicalSequence("stirling_number2")
bernoulli = ClassicalSequence("bernoulli")
