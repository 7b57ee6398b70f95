r"""
Linear relations over `K(n)` among the components of one solution of `Y(n + 1) = A(n) Y(n)`.

A relation is guessed from values, first modulo a prime, and then proved: the shifts of a linear form
in `Y` span a space of finite dimension, so the form has a recurrence, and its first values decide.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy
from flint import nmod_mat

from ..arithmetic import linear, polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.residues import Residues, residue_maps
from ..arithmetic.ring import Modulus
from ..towers.tower import Tower

#: How many more values than unknowns a guess is made from.
_SPARE = 8
#: Products of two residues fit into 64 bits.
_FIRST_PRIME = 1 << 30


class Orbit:
    """The solution with the value ``first`` at ``start``. From there on, `A` has no poles."""

    def __init__(
        self, tower: Tower, matrix: Sequence[linear.Vector], start: int, first: linear.Vector
    ) -> None:
        self.tower, self.matrix, self.start, self._values = tower, matrix, start, [first]

    def _value(self, n: int) -> linear.Vector:
        while (m := self.start + len(self._values) - 1) < n:
            self._values.append([self._applied(row, m) for row in self.matrix])
        return self._values[n - self.start]

    def _applied(self, form: linear.Vector, n: int) -> Element:
        weights = [f.substitute([(1, rational(n))]) if f else f for f in form]
        return linear.combine(weights, self._value(n), rational(0))

    def shifted(self, form: linear.Vector) -> linear.Vector:
        """Return the form whose value at `n` is that of a form at `n + 1`."""
        moved = [*map(self.tower.sigma, form)]
        return [linear.combine(moved, column, self.tower.zero) for column in zip(*self.matrix)]

    def _images(self, residues: Residues, count: int) -> list[list[int]] | None:
        """The first values modulo a prime; ``None`` if they have a pole there."""
        rows = [[(j, *residues.fraction(f)) for j, f in enumerate(row) if f] for row in self.matrix]
        first = [*map(residues.fraction, self._values[0])]
        places = range(self.start, self.start + count)
        below = [den for row in rows for _, _, den in row]
        if not all(den for _, den in first) or not all(den(n) for den in below for n in places):
            return None
        found = [[num[0] / den[0] for num, den in first]]
        for n in places[:-1]:
            last = found[-1]
            found.append([sum(num(n) / den(n) * last[j] for j, num, den in row) for row in rows])
        return [[*map(int, values)] for values in found]

    def guess(self, least: int, degree: int, modulus: Modulus | None) -> linear.Vector | None:
        """Guess a relation of at most some degree among the fewest first components, beyond ``least``."""
        size = len(self.matrix)
        for residues in residue_maps(modulus, _FIRST_PRIME):
            if images := self._images(residues, size * (degree + 1) + _SPARE):
                break
        p, powers = residues.prime, range(degree + 1)
        places = range(self.start, self.start + len(images or ()))
        table = numpy.array([[pow(n, e, p) for e in powers] for n in places])
        rows = (
            (numpy.array(images)[:, :, None] * table[:, None, :] % p)
            .reshape(len(places), -1)
            .tolist()
        )
        form, rank = nmod_mat(rows, p).rref()
        # The first column that depends on those before it ends the shortest relation.
        column = next((j for j in range(rank) if not form[j, j]), rank)
        if column == size * len(powers) or (count := column // len(powers) + 1) <= least:
            return None
        used = max(
            column % len(powers), *(j % len(powers) for j in range(column) if form[j, column]), 0
        )
        return self._exact(count, used)

    def _exact(self, count: int, degree: int) -> linear.Vector | None:
        x, places = self.tower.floors[0].t, range(count * (degree + 1) + _SPARE)
        columns = [
            polynomials.evaluate(
                [self._value(self.start + i)[j] * (self.start + i) ** e for i in places], x
            )
            for j in range(count)
            for e in range(degree + 1)
        ]
        if not (found := linear.constant_relations(columns)):
            return None
        parts = (
            found[0][j * (degree + 1) : (j + 1) * (degree + 1)] for j in range(len(self.matrix))
        )
        return [
            polynomials.evaluate(part, x) * self.tower.one if part else self.tower.zero
            for part in parts
        ]

    def vanishes(self, form: linear.Vector, after_zeros: Callable[[Element], int]) -> bool:
        """Decide whether a form with polynomial coefficients is 0 from the start on."""
        forms = [form]
        while not (kernel := linear.kernel([*zip(*forms)], len(forms), self.tower.one)):
            forms.append(self.shifted(forms[-1]))
        lead = kernel[0][-1] * self.tower.one.normalizer(kernel[0], 1)
        last = max(self.start, after_zeros(lead)) + len(forms)
        return not any(self._applied(form, n) for n in range(self.start, last))
