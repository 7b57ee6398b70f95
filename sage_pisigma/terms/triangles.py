"""Numbers with a triangular recurrence. In their second index they are generic sequences ([Kau2007]_)."""

from __future__ import annotations

from collections.abc import Iterator

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from .algebra import expanded, offset
from .calls import Call, Case, Moves, case
from .conditions import Condition, natural, regular
from .numbers import Numbers, Restart
from .term import ZERO, Term, add, multiply
from .values import Values, check_shift, check_steps

#: Up to this distance from an edge of the triangle, a column or diagonal is written out.
_WIDEST = 12


class Triangle(Call):
    """The numbers with `T(n + 1, k) = w(n, k) T(n, k) + T(n, k - 1)` and `T(0, 0) = 1`, for natural `n`."""

    arity, is_sequence, is_natural = (2, 2), True, True

    @staticmethod
    def weight(n: Term, k: Term) -> Term:
        raise NotImplementedError

    @staticmethod
    def number(n: int, k: int) -> int:
        raise NotImplementedError

    def column(self, k: int) -> Term:
        """Return the closed form for a positive second index, from the row 1 on."""
        raise NotImplementedError

    def _diagonal(self, d: int) -> Term:
        """The numbers `T(n, n - d)` are a polynomial of degree `2 d`, which Newton's formula gives."""
        n, parts = self.args[0], []
        row = [self.number(m, m - d) if m >= d else 0 for m in range(2 * d + 1)]
        for i in range(2 * d + 1):
            parts.append(multiply(row[0], *((n - j) / (j + 1) for j in range(i))))
            row = [b - a for a, b in zip(row, row[1:])]
        return add(*parts)

    def define(self) -> Iterator[Case]:
        n, k = self.args
        yield from (case(0, natural(z)) for z in (k - n - 1, -k - 1))
        if (d := expanded(n - k).integer) is not None and 0 <= d <= _WIDEST:
            yield case(self._diagonal(d), regular(n))
        if k.integer is not None and 0 <= k.integer <= _WIDEST:
            yield case(self.column(k.integer) if k.integer else 0, regular(n - 1))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield regular(self.args[0] - moves(self.args[0]))

    def lowered(self, numbers: Numbers) -> Case | None:
        """All rows are written in the lowest that the problem has."""
        n, k = expanded(self.args[0]), self.args[1]
        if not n.free:
            return None
        i = check_shift(int(offset(n).floor()))
        if i < (lowest := numbers.rows.setdefault((self.data, n - i), min(i, 0))):
            numbers.rows[self.data, n - i] = i
            raise Restart
        above = self.weight(n - 1, k) * self.with_args([n - 1, k]) + self.with_args([n - 1, k - 1])
        return case(above, regular(n - 1)) if i > lowest else None

    def value(self, args: list[Element], values: Values) -> Element | None:
        n, k = (z.as_integer() for z in args)
        if n and k is None and n <= (_WIDEST if values.unfolds else 1):
            # A row is a combination of shifts of the row 0. For the row 1, that is no longer.
            column = values.write(args[1])
            parts = (
                self.with_args([ZERO, column - j]) * self.number(n, j) for j in range(1, n + 1)
            )
            return values(add(*parts), {})
        if n is None or k is None:
            return None
        return rational(self.number(check_steps(n, self), k) if 0 <= k <= n else 0)
