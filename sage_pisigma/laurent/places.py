"""Where a term stands among sums, and what can be said there of signs and zeros."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ..checking.expansion import established
from ..terms.algebra import denominator, expanded
from ..terms.conditions import Condition, Range, nonzero
from ..terms.inequalities import is_linear
from ..terms.numbers import Restart
from ..terms.parameters import of_factors
from ..terms.regions import Region
from ..terms.term import Iteration, Number, Term, as_power, factors


class Cut(Restart):
    """The sign of a linear form changes in the range of a sum, which has to be read in two pieces."""

    def __init__(self, form: Term) -> None:
        super().__init__()
        self.form = form


@dataclass
class Notes:
    """From where, and for which parameters, all that was found holds."""

    start: int = 0
    conditions: dict[Condition, None] = field(default_factory=dict)


@dataclass(frozen=True)
class Place:
    region: Region
    notes: Notes = field(compare=False)
    scope: tuple[Range, ...] = ()

    def entered(self, node: Iteration) -> tuple[Iteration, Place]:
        node, region = self.region.entered(node)
        return node, replace(self, region=region, scope=(*self.scope, Range.of(node)))

    def _is_noted(self, start: int | None) -> bool:
        self.notes.start = max(self.notes.start, start or 0)
        return start is not None

    def holds(self, *conditions: Condition) -> bool:
        """Return whether conditions are seen to hold throughout."""
        return self._is_noted(self.region.all(conditions))

    def is_linear(self, z: Term) -> bool:
        return is_linear(z, self.region.names)

    def is_nonnegative(self, z: Term) -> bool:
        """Decide the sign of a linear form. If it changes, the range is cut."""
        z *= denominator(z)
        for sign, y in (True, z), (False, -z - 1):
            if self._is_noted(self.region.sign(y, False)):
                return sign
        raise Cut(z)

    def has_no_zero(self, z: Term) -> bool:
        """Show that a term vanishes nowhere. Where a linear factor does, the range is cut."""
        for base in (expanded(b) for b, _ in map(as_power, factors(z)) if b.is_polynomial):
            if self.is_linear(base) and self.region.since(nonzero(base)) is None:
                self.is_nonnegative(base)
                self.is_nonnegative(-base)
        found = established([nonzero(z)], self.region)
        if not found or any(c.free <= self.region.names for c in found.assumed):
            return False
        self.assume(of_factors(z, Range(self.region.variable, Number(found.start)), *self.scope))
        return self._is_noted(found.start)

    def assume(self, conditions: Iterable[Condition]) -> None:
        self.notes.conditions |= dict.fromkeys(conditions)
