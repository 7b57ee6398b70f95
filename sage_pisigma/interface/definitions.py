"""The user's function for a sequence that a recurrence defines."""

from __future__ import annotations

import keyword
from typing import Any

from ..notations.sage_output import DefinedFunction, defined_function
from ..recurrences.equation import Recurrence
from ..systems.equations import Coupled
from ..systems.shapes import shape_of
from ..systems.unrolling import SystemProblem, Values, exactly
from ..terms.defined import Defined
from ..terms.functions import FUNCTIONS
from ..terms.term import ZERO
from . import storage
from .formulas import with_closed_sums
from .inputs import recurrence_of
from .systems import as_system


def define_sequence(name: str, equation: Any, unknown: Any = None, initial: Any = None) -> Any:
    r"""
    Return a symbolic function for the solution of a linear recurrence with initial values.

    It has exact values at the integers from the first initial one on. Sums and identities can hold
    polynomials in it, times nested sums and products.

    INPUT:

    - ``name`` -- the name of the new function
    - ``equation``, ``unknown``, ``initial`` -- as for :func:`solve_recurrence`

    EXAMPLES::

        sage: from sage_pisigma import define_sequence, summation
        sage: n, k = var('n k'); y = function('y'); H = harmonic_number
        sage: u = define_sequence('u', y(n+2) == H(n+1)*y(n+1) + y(n), y(n), {0: 0, 1: 1})
        sage: u(4), u(n + 1)
        (67/12, u(n + 1))
        sage: summation(H(k)*u(k)^2, k, 1, n)
        u(n + 1)*u(n)   for n >= 0

    ALGORITHM: [Sch2005]_; [ABPS2021]_, Lemma 10
    """
    if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
        raise ValueError(f"the name of a sequence must be like u or apery, not {name!r}")
    if name in FUNCTIONS or name in ("sum", "product", "exp", "dilog"):
        raise ValueError(f"{name} is the name of a known function")
    recurrence, given, _ = recurrence_of(equation, unknown, initial)
    if not isinstance(recurrence, Recurrence):
        raise NotImplementedError("a sequence needs a linear recurrence of a fixed order")
    system, values = as_system(with_closed_sums(recurrence)[0], given)
    (whole,), n, y = system.equations, system.n, recurrence.name
    if not values or not whole.span:
        raise ValueError("a sequence needs a recurrence of positive order, and initial values")
    # The recurrence is also used backwards, so it must be regular at both ends.
    mirrored = Coupled({(y, whole.span - i): a for (_, i), a in whole.coefficients.items()}, ZERO)
    shape, back = shape_of(system), shape_of(type(system)(system.unknowns, (mirrored,)))
    found = Values(problem := SystemProblem.of(system, exactly(values), shape, 0))
    if shape.degree != whole.span or back.degree != whole.span:
        raise ValueError("an outer coefficient of the recurrence is 0")
    if found.constants():
        raise ValueError(f"the initial values leave {len(found.constants())} values of {name} free")
    last = max(shape.start, back.start, problem.first, whole.holds_from or 0) + whole.span
    coefficients = [whole.coefficients.get((y, i), ZERO) for i in range(whole.span + 1)]
    first = (found[y, i] for i in range(problem.first, last))
    return defined_function(Defined.of(name, n, problem.first, coefficients, whole.rhs, first))


def restore_sequence(data: object) -> Any:
    """Rebuild a pickled function. Stored pickles name this one."""
    return defined_function(storage.rebuilt(data))


DefinedFunction.__reduce__ = lambda self: (restore_sequence, (storage.plain(self.definition),))  # type: ignore[method-assign]
