"""Sequences that a linear recurrence and some first values define."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..arithmetic.element import Element
from .algebra import expanded, offset
from .calls import Call, Case, Moves, case
from .conditions import Condition, regular
from .numbers import Numbers
from .printing import show
from .term import ZERO, Number, Term, add
from .values import UndefinedError, Values, check_shift, check_steps


class Holonomic(Call):
    """The first argument is the index. At a symbolic one, as many values as the order are atoms."""

    is_sequence, counts = True, slice(0, 1)
    #: The index of the first value.
    first: int = 0

    def recurrence(self, m: Term) -> tuple[Sequence[Term], Term]:
        """Return the coefficients of the values at `m`, `m + 1`, ..., and the right side."""
        raise NotImplementedError

    def initial(self) -> Sequence[Term]:
        """Return the first values. The recurrence gives all others, and its outer coefficients have no zero there."""
        raise NotImplementedError

    @property
    def argument(self) -> Term:
        return self.args[0]

    @property
    def others(self) -> Sequence[Term]:
        return self.args[1:]

    @property
    def order(self) -> int:
        return len(self.recurrence(ZERO)[0]) - 1

    def at(self, index: Term) -> Term:
        return self.with_args([index, *self.others])

    def steady(self, m: Term) -> list[Condition]:
        """Return the conditions under which the recurrence at `m` can be solved for both its ends."""
        return [regular(m - self.first - len(self.initial()) + self.order)]

    def needs(self, moves: Moves) -> Iterator[Condition]:
        z = self.argument
        yield from self.steady(z) if moves(z) else [regular(z - self.first)]

    def lowered(self, numbers: Numbers) -> Case | None:
        z, d = expanded(self.argument), self.order
        if not z.free or 0 <= (i := check_shift(int(offset(z).floor()))) < d:
            return None
        own = d if i > 0 else 0
        coefficients, rhs = self.recurrence(z - own)
        rest = add(*(a * self.at(z - own + j) for j, a in enumerate(coefficients) if j != own))
        return case((rhs - rest) / coefficients[own], *self.steady(z - own))

    def value(self, args: list[Element], values: Values) -> Element | None:
        if (index := args[0].as_integer()) is None:
            return None
        call = self.with_args([ZERO, *map(values.write, args[1:])])
        assert isinstance(call, Holonomic)
        if call not in values.sequences:
            values.sequences[call] = [values(c, {}) for c in call.initial()]
        known, d = values.sequences[call], self.order
        for m in range(self.first + len(known) - d, check_steps(index, self) - d + 1):
            coefficients, rhs = call.recurrence(Number(m))
            *weights, lead = (values(a, {}) for a in coefficients)
            if not lead:
                raise UndefinedError(f"the recurrence does not give {show(call.at(Number(m + d)))}")
            rest = sum((a * y for a, y in zip(weights, known[len(known) - d :])), -values(rhs, {}))
            known.append(-rest / lead)
        return known[index - self.first]
