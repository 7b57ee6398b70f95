"""What the strategies for a definite sum return, and what they may ask of the session."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from ..checking.laws import Law, Lemma, rewritten
from ..embedding.reader import Reader
from ..terms.algebra import outermost
from ..terms.conditions import Proviso
from ..terms.evaluation import Outcome
from ..terms.regions import Region
from ..terms.residues import unrounded
from ..terms.term import Iteration, Sum, Symbol, Term, add

#: By how much each of some symbols is raised.
Shift = Mapping[str, int]
#: The shifts that a relation is to involve, or the step of a recurrence.
Shifts = Sequence[Shift] | Shift

#: The largest order of a recurrence that is looked for. Beyond it the sum is left undecided.
MAX_ORDER = 40


@dataclass(frozen=True)
class Obstacle:
    """Why a strategy that applies has failed. It is false, and becomes an error if no other succeeds."""

    reason: str
    kind: type[Exception] = NotImplementedError

    def __bool__(self) -> Literal[False]:
        return False

    def error(self) -> Exception:
        return self.kind(self.reason)


@dataclass(frozen=True)
class Equal:
    """A term that has the value of another under a proviso, by some laws if there are any."""

    term: Term
    proviso: Proviso = Proviso()
    laws: tuple[Law, ...] = ()


@dataclass(frozen=True)
class Relation:
    r"""The relation `\sum c_i S_i = b` among shifts of a sum. A recurrence has successive shifts."""

    sums: tuple[Term, ...]
    coefficients: tuple[Term, ...]
    rhs: Term
    proviso: Proviso
    certificate: Term | None = None
    #: The same relation with its boundary terms as they arise, if it comes from telescoping.
    lemma: Lemma | None = None
    #: The sum with the index that the certificate has, if that is not the first one.
    indexed: Term | None = None
    #: The longer recurrence from telescoping, if this one was derived from it.
    telescoped: Relation | None = None

    @property
    def order(self) -> int:
        return len(self.sums) - 1

    def defect(self) -> Term:
        return add(*(c * s for c, s in zip(self.coefficients, self.sums)), -self.rhs)


#: One step on a definite sum: to other sums, or to a relation among its shifts.
Derivation = Equal | Relation


class Context(Protocol):
    """The results for other sums. The variable and the generic integers are those of the region."""

    #: One sum for all its shifts, by the direction of the recurrences and by whether `n` is an integer.
    families: dict[tuple[str, bool], list[Sum]]

    def reading(self, task: Callable[[Reader], Outcome], region: Region) -> Outcome | Obstacle:
        """Run a task with a reader."""

    def derivation(self, total: Sum, region: Region) -> Derivation | Obstacle:
        """Return the first step that a strategy finds."""

    def relation(self, total: Sum, region: Region, shifts: Shifts) -> Relation | Obstacle:
        """Return the relation that telescoping gives."""

    def evaluation(self, total: Sum, region: Region) -> Equal | Obstacle:
        """Return the closed form of a sum."""


def shifted(term: Term, shift: Shift, region: Region) -> Term:
    values = {name: Symbol(name) + steps for name, steps in shift.items() if steps}
    return unrounded(term.subs(values), region.names)


def inner_region(node: Iteration, region: Region) -> Region:
    """Return the region in which the index of a sum is the variable, and all else is generic."""
    return Region(node.index, pending=(region.names | region.pending) - {node.index})


def applied(found: Equal, law: Law, region: Region) -> Equal | None:
    """Return a term after one more law, if that applies."""
    return applied_in_turn(found, [law], region)


def applied_in_turn(found: Equal, laws: Sequence[Law], region: Region) -> Equal | None:
    """Return a term after some more laws, if each applies."""
    step = rewritten(found.term, laws, region)
    return step and Equal(step[0], found.proviso & step[1], (*found.laws, *laws))


def inner_sums(node: Iteration, region: Region) -> Iterator[tuple[Iteration, Region]]:
    """Yield the sums and products inside one, each with its region, the innermost first."""
    node, inside = region.entered(node)
    for inner in outermost(node.body):
        yield from (*inner_sums(inner, inside), (inner, inside))
