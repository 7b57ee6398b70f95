r"""
The coefficients of the solution of a system, from the system at `\varepsilon = 0` ([BKSS2012]_).

1. Divide each equation by its lowest power of `\varepsilon`. While those at `\varepsilon = 0` are dependent,
   replace one by the combination that vanishes there.
2. Comparing coefficients gives one large triangular system, each of whose blocks is that at `\varepsilon = 0`.
3. Up to the last singular index, unroll for a generic `\varepsilon`. The expansions of those values are the
   initial values of the large system, and their lowest order is that of the solution.

If the order of the system drops at `\varepsilon = 0`, most of its solutions have poles of unbounded order.
That this one has none is checked on some more values, and stated as a condition.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..systems.equations import Coupled, Place, System
from ..systems.shapes import Shape, shape_of
from ..systems.solving import check_shape
from ..systems.unrolling import ContradictionError, SystemProblem, Values, exactly
from ..terms.calls import Unknown
from ..terms.conditions import Condition, stated
from ..terms.term import ZERO, Symbol, Term
from .first_values import FirstValues, Known, with_errors
from .orders import LAST_ORDER, Orders

#: How many more values are checked where the order drops.
_CHECKED = 8


@dataclass(frozen=True)
class Expanded:
    """The system for the coefficients, and their orders."""

    values: Values
    shape: Shape
    orders: range
    conditions: tuple[Condition, ...]


def coefficient_name(name: str, order: int) -> str:
    """Return a name such as ``y_m1``, ``y_0`` or ``y_1``."""
    return f"{name}_{str(order).replace('-', 'm')}"


def _own(system: System, equation: Coupled) -> dict[Place, Term]:
    return {key: a for key, a in equation.coefficients.items() if key[0] in system.names}


def _normalized(system: System, equation: Coupled, orders: Orders) -> list[Coupled]:
    """An equation over its lowest power; none if it holds no unknown."""
    v = orders.valuation(_own(system, equation).values())
    return [] if v is None else [equation.mapped(lambda term: term * Symbol(orders.ep) ** -v)]


def _at_zero(system: System, orders: Orders) -> System:
    rows = (
        {key: c for key, a in _own(system, e).items() for c in orders.series(a, 0).values()}
        for e in system.equations
    )
    return replace(system, equations=tuple(Coupled(row, ZERO) for row in rows))


def _regular(given: System, orders: Orders) -> tuple[System, Shape]:
    """Equations that follow from the given ones and have full rank at 0, and their shape there."""
    equations = [own for e in given.equations for own in _normalized(given, e, orders)]
    for _ in range(LAST_ORDER * len(equations)):
        system = replace(given, equations=tuple(equations))
        if not (shape := shape_of(_at_zero(system, orders))).missing:
            return system, shape
        if not shape.relations:
            break
        orders.start, relation = max(orders.start, shape.start), shape.relations[0]
        number = max(relation, key=lambda key: key[1])[0]
        equations[number : number + 1] = _normalized(system, system.combination(relation), orders)
    raise NotImplementedError(f"the system stays singular at {orders.ep} = 0")


def _compared(system: System, wanted: range, orders: Orders) -> System:
    """The equations for the coefficients."""
    found, n = [], Symbol(system.n)
    for j, equation in ((j, e) for j in wanted for e in system.equations):
        row = {
            (coefficient_name(y, j - step), i): c
            for (y, i), a in _own(system, equation).items()
            for step, c in orders.series(a, len(wanted) - 1).items()
            if j - step in wanted
        }
        found.append(Coupled(row, orders.series(equation.rhs, wanted[-1]).get(j, ZERO)))
    unknowns = (Unknown(coefficient_name(y, j), [n]) for j in wanted for y in system.names)
    return System(tuple(unknowns), tuple(found))


def _early(first: FirstValues, last: int, order: int, is_dropped: bool) -> dict[Place, Known]:
    """Where the order drops, a step divides by the parameter. Only exact values then tell more."""
    problem = first.problem
    indices = range(problem.first, last + 1 + _CHECKED * is_dropped)
    return {
        place: first.known(place, order)
        for place in ((y, i) for i in indices for y in problem.system.names)
        if not is_dropped or place in problem.initial or first.is_exact(place)
    }


def _checked(values: Values, first: FirstValues, is_dropped: bool, ep: str) -> Values:
    try:
        is_open = bool(values.constants())
    except ContradictionError:
        if not is_dropped:
            raise
        raise ValueError(
            f"the solution has no Laurent series: the order of the recurrence drops at {ep} = 0, "
            "and with these initial values the order of the pole grows with the index"
        ) from None
    if first.shortfalls and (is_open or not is_dropped):
        raise first.error()
    return values


def expand(given: System, initial: Mapping[Place, Term], ep: str, order: int) -> Expanded:
    """Return the problem for the coefficients up to some order."""
    given, orders = with_errors(given), Orders(given.n, ep)
    check_shape(given, whole := shape_of(given))
    system, shape = _regular(given, orders)
    is_dropped = shape.degree < (whole if system == given else shape_of(system)).degree
    sides = orders.valuation((e.rhs for e in system.equations), order)
    starts = [whole.start, shape.start, *(e.holds_from or 0 for e in system.equations)]
    first = FirstValues(given, initial, whole, max(orders.start, *starts), orders)
    for (y, _), a in (pair for e in system.equations for pair in e.coefficients.items()):
        if y not in system.names and (v := orders.valuation([a], order)) is not None:
            first.note(y, order + 1 - v)
    if first.shortfalls:
        raise first.error()
    lowest, start, span = (
        order if sides is None else sides,
        None,
        max(e.span for e in system.equations),
    )
    # Deeper coefficients of the equations may hold only from a later index on.
    while start != (start := max(orders.start, first.problem.first, *starts)):
        last = max(start + max(span - 1, 0), *(i for _, i in initial), start)
        early = _early(first, last, order, is_dropped)
        lowest = min([lowest, *(known.valuation for known in early.values())])
        large = _compared(system, range(lowest, order + 1), orders)
    large = replace(large, equations=tuple(replace(e, holds_from=start) for e in large.equations))
    values = {
        (coefficient_name(y, j), i): known.terms.get(j, ZERO)
        for (y, i), known in early.items()
        for j in range(lowest, known.end)
    }
    outline = shape_of(large)
    problem = SystemProblem.of(large, exactly(values), outline, first.problem.first)
    bounded = [stated(f"the order of the pole at {ep} = 0 does not grow with {given.n}")]
    found = _checked(Values(problem), first, is_dropped, ep)
    return Expanded(
        found, outline, range(lowest, order + 1), (*orders.conditions, *bounded * is_dropped)
    )
