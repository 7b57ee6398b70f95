r"""
Systems whose blocks have periodic coefficients, such as `(-1)^n`.

Those lie in no field. But the sequences `y(p n + r)` solve a system with `p` times as many unknowns, whose
coefficients do. Its closed forms are interlaced.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import product

from ..embedding.closed_forms import lowest_valid
from ..limits.simplifying import simplify, value_at
from ..polishing.linear_sums import linearized
from ..recurrences.answers import Fitted
from ..sums.outcomes import Equal
from ..sums.reading import interlaced_equal
from ..terms.calls import Unknown
from ..terms.conditions import Proviso
from ..terms.parameters import essential
from ..terms.residues import on_class
from ..terms.term import ZERO, Symbol, Term
from .equations import Coupled, Place, System
from .shapes import shape_of
from .solving import Options, Solved, check_shape, solve_system
from .unrolling import SystemProblem, Values, exactly


def _section(name: str, r: int, p: int) -> str:
    """The name is for messages."""
    return f"{name} on the indices {r} modulo {p}"


def _place(place: Place, p: int) -> Place:
    return _section(place[0], place[1] % p, p), place[1] // p


def _in_sections(system: System, p: int, first: int) -> System:
    n, equations = system.n, []
    for equation, r in product(system.equations, range(p)):
        own = equation.mapped(partial(on_class, name=n, period=p, residue=r))
        row = {_place((y, i + r), p): a for (y, i), a in own.coefficients.items() if a != ZERO}
        start = first if own.holds_from is None else max(first, own.holds_from)
        equations.append(Coupled(row, own.rhs, -((r - start) // p)))
    names = (_section(y, r, p) for y in system.names for r in range(p))
    return System(tuple(Unknown(name, [Symbol(n)]) for name in names), tuple(equations))


class _Sections(Values):
    """The values of the sections are those of the whole, with its free constants."""

    def __init__(self, problem: SystemProblem, whole: Values, p: int) -> None:
        super().__init__(problem)
        self._whole, self._p = whole, p
        names = whole.problem.system.names
        self._places = {_section(y, r, p): (y, r) for y in names for r in range(p)}

    def __getitem__(self, place: Place) -> Term:
        name, r = self._places[place[0]]
        return self._whole[name, self._p * place[1] + r]

    def lowest(self, name: str) -> int:
        whole, r = self._places[name]
        return -((r - self._whole.lowest(whole)) // self._p)


def _joined(name: str, n: str, parts: list[Solved], values: Values | None) -> Solved:
    closed, p = [part.fitted for part in parts if part.fitted], len(parts)
    for r, part in enumerate(parts):
        if not part.fitted:
            return Solved(None, None, f"for {_section(name, r, p)}, {part.reason}")
    classes = [Equal(own.expression, Proviso(own.valid_from, own.conditions)) for own in closed]
    whole = interlaced_equal(classes, n)
    found = simplify(whole.term, n)
    start = max(found.start, whole.proviso.start)
    if values:
        known = values
        start = lowest_valid(
            start, known.lowest(name), lambda m: value_at(found.term - known[name, m], n, m) == ZERO
        )
    conditions = [*whole.proviso.assumed, *found.conditions]
    return Solved(Fitted(found.term, start, essential(conditions, n), {}))


def solve_in_sections(
    system: System, initial: dict[Place, Term], p: int, options: Options
) -> tuple[dict[str, Solved], Values | None]:
    """Return what is found for each unknown, and the values if there are initial ones."""
    first, n = min((i for _, i in initial), default=0), system.n
    large = _in_sections(system, p, first)
    check_shape(large, shape := shape_of(large))
    values, sections = None, None
    if initial:
        given = exactly({_place(place, p): value for place, value in initial.items()})
        own = SystemProblem.of(large, given, shape, 0)
        ends = p * (own.settled + 1), p * (own.lookahead + 1)
        values = Values(SystemProblem(system, exactly(initial), first, *ends))
        sections = _Sections(own, values, p)
    found = solve_system(large, shape, sections, replace(options, linear=False))
    joined = {
        y: _joined(y, n, [found[_section(y, r, p)] for r in range(p)], values) for y in system.names
    }
    common = max((own.fitted.valid_from for own in joined.values() if own.fitted), default=0)

    def final(own: Solved) -> Solved:
        if not (closed := own.fitted):
            return own
        term = linearized(closed.expression) if options.linear else closed.expression
        start = closed.valid_from if values else common
        return replace(own, fitted=replace(closed, expression=term, valid_from=start))

    return {y: final(own) for y, own in joined.items()}, values
