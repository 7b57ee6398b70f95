"""
The closed forms of a system.

1. Take the blocks in their order. The closed forms of the earlier ones go into the right sides.
2. Uncouple the block. Each unknown gets a scalar recurrence, whose right side holds those before it.
3. Fit the solutions of that to the true values. Without initial values, take the general one.

An unknown without a closed form is eliminated from the equations of those that follow, so none of theirs is missed.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..algorithms.uncoupling import uncoupled
from ..embedding.closed_forms import lowest_valid
from ..limits.simplifying import simplify, value_at
from ..polishing.choice import polished
from ..polishing.linear_sums import linearized
from ..recurrences.answers import UNDECIDED, Fitted, constant_names
from ..recurrences.equation import Recurrence
from ..recurrences.solve import fit, solve
from ..terms.conditions import Condition, Range
from ..terms.functions.root_sum import RootSum
from ..terms.parameters import essential, of_problem
from ..terms.printing import show
from ..terms.term import ZERO, Number, Symbol, Term, add, fresh
from .equations import System
from .shapes import Block, Elimination, Shape, WrittenRow, eliminating
from .unrolling import Values


@dataclass(frozen=True)
class Options:
    algebraic: bool = True
    interlacing: bool = True
    linear: bool = False
    #: Whether an unknown is tried although it rests on an earlier block without a closed form.
    persists: bool = True


@dataclass(frozen=True)
class Solved:
    """The closed form of one unknown, or the reason for its absence, and its scalar recurrence."""

    fitted: Fitted | None
    recurrence: Recurrence | None = None
    reason: str = ""

    @property
    def is_decided(self) -> bool:
        """Whether a closed form that was not found does not exist."""
        return self.recurrence is not None and self.reason not in UNDECIDED


@dataclass(frozen=True)
class _Scalar:
    """The uncoupled row of an unknown."""

    name: str
    row: WrittenRow
    start: int
    assumed: list[Condition]


def check_shape(system: System, shape: Shape) -> None:
    """Raise unless the equations agree, and leave no sequence arbitrary."""
    for relation in shape.relations:
        rest = system.combination(relation).rhs
        if (found := simplify(rest, system.n).term) != ZERO:
            raise ValueError(
                f"the equations contradict each other: they require {show(found)} = 0 for large {system.n}"
            )
    if shape.missing:
        rank, free = len(system.unknowns) - len(shape.missing), ", ".join(shape.missing)
        raise ValueError(
            f"the system is singular: it has the rank {rank} for {len(system.unknowns)} unknowns, "
            f"and {free} can be any sequence"
        )


class _Solver:
    def __init__(
        self, system: System, shape: Shape, values: Values | None, options: Options
    ) -> None:
        self.system, self.shape, self.values, self.options = system, shape, values, options
        self.found: dict[str, Solved] = {}
        self.given = values.problem.terms() if values else system.terms()
        self._constants = constant_names(system.symbols())

    def _lacking(self, block: Block) -> set[str]:
        """The unknowns in some equations for which no closed form was found."""
        names = (name for i in block.numbers for name in self.system.equations[i].names)
        return {name for name in names if name in self.found and not self.found[name].fitted}

    def _hidden(self, block: Block) -> set[str]:
        """Those to eliminate. Sums over roots would come back from a right side with each root written."""
        names = {name for i in block.numbers for name in self.system.equations[i].names}
        closed = {y: own for y in names & self.found.keys() if (own := self.found[y].fitted)}
        traces = {y for y, own in closed.items() if self.values and own.expression.holds(RootSum)}
        return self._lacking(block) | traces

    def _widened(self, block: Block) -> Block:
        """A block with those whose unknowns have to be eliminated from it."""
        for other in reversed(self.shape.blocks):
            if other.names[0] not in block.names and self._hidden(block) & {*other.names}:
                block = Block(block.names + other.names, block.numbers + other.numbers)
        return block

    def _scalars(self, block: Block, names: Sequence[str]) -> list[_Scalar]:
        hidden = sorted(self._hidden(block))

        def task(work: Elimination) -> list[_Scalar]:
            found = []
            for name, rows in uncoupled(work.tower, work.rows, names, hidden):
                work.note(rows, is_reversible=not self.values)
                row = work.written(rows.rows[name])
                found.append(_Scalar(str(name), row, work.start, work.assumed()))
            return found

        return eliminating(self.system, block, task)

    def solve(self, block: Block) -> None:
        if not self.options.persists and (lacking := self._lacking(block)):
            reason = f"it rests on {min(lacking)}, for which there is none"
            self.found |= dict.fromkeys(block.names, Solved(None, None, reason))
        whole = self._widened(block)
        while names := [name for name in block.names if name not in self.found]:
            for scalar in self._scalars(whole, names):
                self.found[scalar.name] = self._solved(scalar, whole)
                if scalar.name in self._hidden(whole):
                    break

    def _known(self, name: Hashable, block: Block) -> Iterator[tuple[Term, Fitted]]:
        """What a name in a row stands for, as multiples of closed forms at shifted indices."""
        if isinstance(name, str):
            yield Number(1), self._closed(name, 0)
            return
        assert isinstance(name, int)
        equation = self.system.equations[name]
        yield equation.rhs, Fitted(Number(1), 0, (), {})
        for (y, i), a in equation.coefficients.items():
            yield from [] if y in block.names else [(-a, self._closed(y, i))]

    def _closed(self, name: str, steps: int) -> Fitted:
        found, n = self.found[name].fitted, self.system.n
        assert found
        moved = found.expression.subs({n: Symbol(n) + steps})
        return replace(found, expression=moved, valid_from=found.valid_from - steps)

    def _solved(self, scalar: _Scalar, block: Block) -> Solved:
        n, row, y = self.system.n, scalar.row, self.system.unknown(scalar.name)
        parts, start, conditions = [], scalar.start, [*scalar.assumed]
        for (name, i), c in row.items():
            for a, known in self._known(name, block) if name != scalar.name else ():
                parts.append(-c * (a * known.expression).subs({n: Symbol(n) + i}))
                start, conditions = (
                    max(start, known.valid_from - i),
                    [*conditions, *known.conditions],
                )
        own = {i: row[name, i] for name, i in sorted(k for k in row if k[0] == scalar.name)}
        recurrence = Recurrence(y, own, add(*parts), start)
        fitted, reason = self._fitted(recurrence) if self.values else self._general(recurrence)
        if fitted:
            needed = essential([*fitted.conditions, *conditions], n)
            term, kept = polished(fitted.expression, n, fitted.valid_from, self.given, needed)
            fitted = replace(fitted, expression=term, conditions=kept)
        return Solved(fitted, recurrence, reason)

    def _fitted(self, recurrence: Recurrence) -> tuple[Fitted | None, str]:
        values, name, options = self.values, recurrence.name, self.options
        assert values
        first = values.lowest(name)
        return fit(
            recurrence, lambda i: values[name, i], first, options.algebraic, options.interlacing
        )

    def _general(self, recurrence: Recurrence) -> tuple[Fitted | None, str]:
        if not recurrence.order:
            own = simplify(recurrence.explicit({}), recurrence.n)
            return Fitted(own.term, own.start, own.conditions, {}), ""
        solution = solve(
            recurrence, {}, self.options.algebraic, self.options.interlacing
        ).polished()
        if not (found := solution.closed):
            return None, solution.general.reason
        new = sorted(found.expression.free - recurrence.names(), key=lambda c: (len(c), c))
        return replace(found, expression=found.expression.subs(dict(zip(new, self._constants)))), ""


def _common_start(system: System, shape: Shape, found: dict[str, Solved]) -> int:
    """The index from which on the formulas of a general solution solve the system together."""
    closed = {name: own.fitted for name, own in found.items() if own.fitted}
    start, n = max((own.valid_from for own in closed.values()), default=0), system.n

    def holds(m: int) -> bool:
        for equation in system.equations:
            left = (
                a * closed[y].expression.subs({n: Symbol(n) + i})
                for (y, i), a in equation.coefficients.items()
            )
            if value_at(add(*left, -equation.rhs), n, m) != ZERO:
                return False
        return all(value_at(own.expression, n, m) for own in closed.values())

    return lowest_valid(start, shape.start, holds) if closed.keys() == found.keys() else start


def solve_system(
    system: System, shape: Shape, values: Values | None, options: Options
) -> dict[str, Solved]:
    """Return what is found for each unknown. Without values, that is the general solution."""
    solver, n = _Solver(system, shape, values, options), system.n
    for block in shape.blocks:
        solver.solve(block)
    start = None if values else _common_start(system, shape, solver.found)
    first = values.problem.first if values else shape.start
    steps = Range(fresh("j", system.symbols()), Number(first), Symbol(n))
    needed = [
        *shape.conditions(n, first),
        *(c for t in system.terms() for c in of_problem(t, n, steps)),
    ]

    def final(own: Solved) -> Solved:
        if not (found := own.fitted):
            return own
        term = linearized(found.expression) if options.linear else found.expression
        conditions = essential([*found.conditions, *needed], n)
        return replace(
            own, fitted=Fitted(term, found.valid_from if start is None else start, conditions, {})
        )

    return {name: final(solver.found[name]) for name in system.names}
