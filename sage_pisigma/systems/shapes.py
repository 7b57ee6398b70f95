"""The blocks of a system, its eliminations as terms, and the index from which on it is regular."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from sage.all import DiGraph

from ..algorithms.uncoupling import Echelon, Row, echelon
from ..embedding import assumptions
from ..embedding.reader import Reader, with_reader
from ..embedding.writer import Writer
from ..terms.conditions import Condition, Range
from ..terms.evaluation import Outcome, with_numbers
from ..terms.leaps import is_rational
from ..terms.parameters import of_factors
from ..terms.term import Number, Symbol, Term
from .equations import System

#: Terms by name and shift. A number as a name stands for the rest of the equation with that number.
WrittenRow = dict[tuple[Any, int], Term]


@dataclass(frozen=True)
class Block:
    """Some unknowns, and the numbers of the equations that give them from those of the blocks before."""

    names: tuple[str, ...]
    numbers: tuple[int, ...]


class Elimination:
    """The rows of a block in a tower. What is written from them holds from ``start`` on."""

    def __init__(self, reader: Reader, system: System, block: Block) -> None:
        if reader.period > 1:
            raise NotImplementedError(
                f"the coefficients that couple {', '.join(block.names)} lie in no field: they depend on "
                f"{system.n} modulo {reader.period}. Take one unknown for each residue class"
            )
        self._reader, self._system, self.tower = reader, system, reader.ring.tower
        self.rows: list[Row] = []
        for number in block.numbers:
            own = system.equations[number].coefficients.items()
            env = {system.n: reader.ring.x}
            row = {key: reader.scalar(a, env) for key, a in own if key[0] in block.names}
            self.rows.append({k: a for k, a in row.items() if a} | {(number, 0): -self.tower.one})
            reader.require(max(system.equations[number].holds_from or 0, 0))

    @property
    def start(self) -> int:
        return self._reader.start

    def note(self, found: Echelon, is_reversible: bool = False) -> None:
        """Move the start to where some rows follow from the given ones and, on demand, give them back."""
        zeros = self._reader.ring.zeros
        starts = [*map(zeros.after_poles, found.multipliers)]
        starts += map(zeros.after_zeros if is_reversible else zeros.after_poles, found.scales)
        self._reader.require(max(starts, default=0))

    def pass_zeros(self, row: Row, key: tuple[Hashable, int]) -> None:
        self._reader.require(self._reader.ring.zeros.after_zeros(row[key]))

    def written(self, row: Row) -> WrittenRow:
        reader, ring = self._reader, self._reader.ring
        reader.require(reader.safe_index(*map(ring.scalar, row.values())))
        writer, n = Writer(reader.numbers, self._system.symbols()), Symbol(self._system.n)
        return {key: writer.element(ring, a, n) for key, a in row.items()}

    def assumed(self) -> list[Condition]:
        reader, ring = self._reader, self._reader.ring
        entries = (ring.scalar(a) for row in self.rows for a in row.values())
        return [
            *assumptions.of_zeros(reader.numbers, [ring], self._system.n),
            *assumptions.of_atoms(reader.numbers, entries),
        ]


def eliminating(system: System, block: Block, task: Callable[[Elimination], Outcome]) -> Outcome:
    def run(reader: Reader) -> Outcome:
        return task(Elimination(reader, system, block))

    return with_numbers(lambda evaluator: with_reader(evaluator, run, True))


@dataclass(frozen=True)
class Shape:
    """From ``start`` on, each value follows from earlier ones and the next ``lookahead`` equations."""

    blocks: tuple[Block, ...]
    start: int
    lookahead: int
    #: How many values are free for a start that is late enough.
    degree: int
    #: The unknowns that no equation gives, and the combinations of equations that hold none.
    missing: tuple[str, ...]
    relations: tuple[dict[tuple[int, int], Term], ...]
    #: The coefficients that values are divided by, and what was taken for granted.
    leads: tuple[Term, ...]
    assumed: tuple[Condition, ...]

    def conditions(self, n: str, first: int) -> list[Condition]:
        scope = Range(n, Number(first))
        return [*self.assumed, *(c for lead in self.leads for c in of_factors(lead, scope))]


def _matching(system: System) -> dict[str, int] | None:
    """An equation for each unknown that holds it, by augmenting paths."""
    owners: dict[str, int] = {}
    held = [[y for y in system.names if y in equation.names] for equation in system.equations]

    def is_placed(number: int, seen: set[str]) -> bool:
        for name in sorted(held[number], key=lambda y: y in owners):
            if name not in seen:
                seen.add(name)
                if name not in owners or is_placed(owners[name], seen):
                    owners[name] = number
                    return True
        return False

    is_square = len(held) == len(system.unknowns)
    return owners if is_square and all(is_placed(i, set()) for i in range(len(held))) else None


def _triangular(system: System) -> list[Block] | None:
    if (owners := _matching(system)) is None:
        return None
    places = {name: i for i, name in enumerate(system.names)}
    arrows = {
        places[y]: [places[z] for z in system.equations[i].names - {y} if z in places]
        for y, i in owners.items()
    }
    parts = DiGraph(arrows).strongly_connected_components_digraph().topological_sort()
    groups = (tuple(system.names[i] for i in sorted(part)) for part in reversed(parts))
    return [Block(names, tuple(owners[y] for y in names)) for names in groups]


def _of_block(system: System, block: Block) -> Shape:
    def task(work: Elimination) -> Shape:
        found = echelon(work.tower, work.rows, dict.fromkeys(block.names, 0))
        work.note(found)
        leads: list[Term] = []
        for key in found.shifts.items():
            work.pass_zeros(row := found.rows[key[0]], key)
            leads += work.written({key: row[key]}).values()
        relations = tuple(map(work.written, found.relations))
        reach = max((i for row in found.rows.values() for _, i in row), default=0)
        span = max((system.equations[i].span for i in block.numbers), default=0)
        missing = tuple(name for name in block.names if name not in found.rows)
        degree, assumed = sum(found.shifts.values()), tuple(work.assumed())
        return Shape(
            (block,), work.start, reach + span, degree, missing, relations, tuple(leads), assumed
        )

    return eliminating(system, block, task)


def _joined(parts: Iterable[Sequence[Outcome]]) -> tuple[Outcome, ...]:
    return tuple(item for part in parts for item in part)


def period_of(system: System) -> int:
    """Return the least `p` for which the coefficients within each block lie in a field, on the classes modulo `p`."""
    n, whole = system.n, Block(tuple(system.names), tuple(range(len(system.equations))))
    inner = {
        a: None
        for block in _triangular(system) or [whole]
        for number in block.numbers
        for (name, _), a in system.equations[number].coefficients.items()
        if name in block.names and not is_rational(a, n)
    }

    def task(reader: Reader) -> int:
        for a, r in product(inner, range(reader.period)):
            reader.scalar(a, {n: reader.ring.x * reader.period + r})
        return reader.period

    return with_numbers(lambda evaluator: with_reader(evaluator, task, True)) if inner else 1


def shape_of(system: System) -> Shape:
    """A system that is singular, or not square, is one block."""
    parts = [_of_block(system, block) for block in _triangular(system) or ()]
    if not parts or any(part.missing for part in parts):
        return _of_block(system, Block(tuple(system.names), tuple(range(len(system.equations)))))
    return Shape(
        _joined(part.blocks for part in parts),
        max(part.start for part in parts),
        sum(part.lookahead for part in parts),
        sum(part.degree for part in parts),
        (),
        (),
        _joined(part.leads for part in parts),
        _joined(part.assumed for part in parts),
    )
