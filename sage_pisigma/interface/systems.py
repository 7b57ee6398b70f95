"""The arguments of :func:`solve_recurrence` for a system or an expansion, and their results."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..laurent import recurrences as laurent
from ..limits.simplifying import in_basis, is_relevant
from ..notations import text
from ..notations.syntax import Equation
from ..recurrences.equation import Recurrence
from ..systems.equations import Coupled, Place, System
from ..systems.periodic import solve_in_sections
from ..systems.shapes import period_of, shape_of
from ..systems.solving import Options, Solved, check_shape, solve_system
from ..systems.unrolling import SystemProblem, Values, exactly
from ..terms.algebra import expanded
from ..terms.calls import Unknown
from ..terms.conditions import Condition, Kind
from ..terms.printing import show
from ..terms.term import ZERO, Term
from .components import Component
from .formulas import closed_sums, with_closed_values
from .inputs import formula_of, term_of, unknown_of
from .laurent_series import LaurentExpansion, expansion_of


def is_system(equation: Any, unknown: Any) -> bool:
    """Return whether there is a list of unknowns, or a text that defines several sequences."""
    if unknown is None and isinstance(equation, text.Source):
        return len(equation.defined_sequences()) > 1
    return isinstance(unknown, list | tuple)


def _of_entry(entry: Any, unknowns: Sequence[Unknown]) -> list[tuple[Term, Term]]:
    """The initial values that an equation or a text gives."""
    if isinstance(entry, str) and (found := text.read_system(entry, unknowns).initial):
        return found
    if isinstance(entry, str) or not isinstance(own := formula_of(entry), Equation):
        example = f"{unknowns[0].data}(0) == 1"
        raise ValueError(f"an initial value of a system must look like {example}, not {entry!r}")
    return [(own.left, own.right)]


def _pairs(initial: Any, unknowns: Sequence[Unknown]) -> Iterator[tuple[Term, Term]]:
    """Values by keys such as ``y(0)``, or as equations, or a list or dictionary for each unknown."""
    if not isinstance(initial, Mapping | list | tuple):
        raise TypeError(f"the initial values must be a dictionary or a list, not {initial!r}")
    if not isinstance(initial, Mapping):
        yield from (pair for entry in initial for pair in _of_entry(entry, unknowns))
        return
    n, by_name = str(unknowns[0].args[0].data), {k: y for y in unknowns for k in (y.data, show(y))}
    for key, value in initial.items():
        if (y := by_name.get(str(key))) and isinstance(value, Mapping | list | tuple):
            own = value.items() if isinstance(value, Mapping) else enumerate(value)
            yield from ((y.with_args([term_of(i)]), term_of(v, n)) for i, v in own)
        else:
            place = (
                _of_entry(f"{key} = 0", unknowns)[0][0] if isinstance(key, str) else term_of(key)
            )
            yield place, term_of(value, n)


def _initial_values(
    pairs: Sequence[tuple[Term, Term]], names: list[str], n: str
) -> dict[Place, Term]:
    values: dict[Place, Term] = {}
    for key, value in pairs:
        is_own = type(key) is Unknown and key.data in names and len(key.args) == 1
        if not is_own or (index := key.args[0].integer) is None:
            raise ValueError(
                "an initial value must belong to an unknown at an integer, "
                f"such as {names[0]}(0), not to {show(key)}"
            )
        if n in value.free:
            raise ValueError(f"the initial value {show(value)} depends on {n}")
        if (
            expanded((old := values.setdefault((str(key.data), index), value)) - value) != ZERO
            and old != value
        ):
            raise ValueError(
                f"the initial value {show(key)} is given as both {show(old)} and {show(value)}"
            )
    return values


def system_of(equations: Any, unknowns: Any, initial: Any) -> tuple[System, dict[Place, Term]]:
    """Read a list of equations or texts, or one text."""
    ys = equations.defined_sequences() if unknowns is None else [*map(unknown_of, unknowns)]
    names = [y.data for y in ys]
    if not ys or len({y.args for y in ys}) > 1 or len({*names}) < len(names):
        raise ValueError(
            "the unknowns must be different functions of one variable, such as [y(n), z(n)]"
        )
    n, rows, pairs = str(ys[0].args[0].data), [], [] if initial is None else [*_pairs(initial, ys)]
    for entry in equations if isinstance(equations, list | tuple) else [equations]:
        if isinstance(entry, bool):
            raise ValueError(f"an equation is just {entry}; it involves no unknown")
        if isinstance(entry, str | text.Source):
            found = text.read_system(entry, ys)
            pairs += found.initial
            rows += [Coupled.of(e.left - e.right, names, n, first) for e, first in found.equations]
        elif (
            isinstance(own := formula_of(entry), Equation)
            and n not in own.left.free | own.right.free
        ):
            pairs.append((own.left, own.right))
        else:
            rows.append(
                Coupled.of(own.left - own.right if isinstance(own, Equation) else own, names, n)
            )
    if not rows:
        raise ValueError("the system has no equation")
    values = _initial_values(pairs, names, n)
    return System.of(ys, rows, values), values


def solved(
    system: System, initial: dict[Place, Term], options: Options, conditions: Sequence[Condition]
) -> dict[Unknown, Component]:
    needed: list[Condition] = []
    equations = (e.mapped(lambda t: closed_sums(t, system.n, needed)) for e in system.equations)
    system = replace(system, equations=tuple(equations))
    closed, convergent = with_closed_values({v: v for v in initial.values()}, system.n)
    initial, conditions = (
        {place: closed[v] for place, v in initial.items()},
        [*conditions, *convergent],
    )
    if (period := period_of(system)) > 1:
        found, values = solve_in_sections(system, initial, period, options)
    else:
        check_shape(system, shape := shape_of(system))
        values = Values(SystemProblem.of(system, exactly(initial), shape, 0)) if initial else None
        found = solve_system(system, shape, values, options)
    return {y: Component(y, found[y.data], values, [*conditions, *needed]) for y in system.unknowns}


def _in_basis(own: Solved, n: str) -> Solved:
    if not (found := own.fitted):
        return own
    term = in_basis(found.expression, n)
    kept = tuple(c for c in found.conditions if is_relevant(c, term))
    return replace(own, fitted=replace(found, expression=term, conditions=kept))


def expanded_solution(
    system: System,
    initial: dict[Place, Term],
    options: Options,
    conditions: Sequence[Condition],
    expand: Any,
) -> dict[Unknown, LaurentExpansion]:
    (ep, order), n = expansion_of(expand, system.n), system.n
    large = laurent.expand(system, initial, ep, order)
    problem, kept = (
        large.values.problem,
        [
            c
            for c in (*conditions, *large.conditions)
            if ep not in c.free and c.kind is not Kind.INDEPENDENT
        ],
    )
    found = solve_system(
        problem.system, large.shape, large.values, replace(options, persists=False)
    )

    def series(y: Unknown) -> LaurentExpansion:
        parts = {
            j: Component(
                problem.system.unknown(name), _in_basis(found[name], n), large.values, kept
            )
            for j in large.orders
            for name in [laurent.coefficient_name(y.data, j)]
        }
        return LaurentExpansion(ep, n, parts, y, True)

    return {y: series(y) for y in system.unknowns}


def as_system(
    recurrence: Recurrence, initial: Mapping[Term, Term]
) -> tuple[System, dict[Place, Term]]:
    y = recurrence.unknown
    pairs = [(y.with_args([index]), value) for index, value in initial.items()]
    values = _initial_values(pairs, [y.data], recurrence.n)
    return System.of([y], [Coupled.of_recurrence(recurrence)], values), values
