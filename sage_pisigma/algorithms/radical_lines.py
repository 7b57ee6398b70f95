r"""
The lines that a system `\sigma(Y) = A Y` over the roots leaves invariant, up to the similarity of their ratios.

Let `\tau_i` conjugate the root `u_i` alone. On such a line it acts as a matrix `C_i`, which is 1 below the
roots of `A`, and `\tau_i(A)^{-1} \sigma(C_{i-1}) A` from there on. The line does not hold the last root of `A`. So
it is an eigenline of the last `C_i`, the *holonomy*.

- If that is no scalar, each eigenspace leaves a smaller system. So does a commutator with its conjugates.
- If it is 1, each ratio is similar to a rational function, and the coordinates of `Y` solve a system over those.
- Any other scalar has to be that of a factor of `A`. Where no such factor is found, the problem is undecided.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from ..arithmetic import linear, polynomials
from ..arithmetic.element import Element
from ..towers import operators
from ..towers.radicals import ROOT, Radicals
from . import parameterized, radical_factors, uncoupling
from .shifted_ground import ShiftedGround

Matrix = list[list[Element]]

_EIGENVALUE = "#", -1


class Lines:
    def __init__(self, ground: ShiftedGround, roots: Radicals) -> None:
        self.ground, self.roots, self.variables = ground, roots, ground.variables

    def _identity(self, size: int) -> Matrix:
        return [[self.ground.one * (i == j) for j in range(size)] for i in range(size)]

    def _times(self, first: Matrix, second: Matrix) -> Matrix:
        zero, normal = self.ground.zero, self.roots.normal
        return [
            [normal(linear.combine(row, column, zero)) for column in zip(*second)] for row in first
        ]

    def _echelon(self, rows: Sequence[Sequence[Element]]) -> dict[int, linear.Vector]:
        return linear.echelon(rows, self.roots.normal)[0]

    def _sigma(self, matrix: Matrix) -> Matrix:
        return [[*map(self.ground.sigma, row)] for row in matrix]

    def _window(self, matrix: Matrix) -> range:
        return self.variables.window((f for row in matrix for f in row), ROOT)

    def _holonomy(self, matrix: Matrix) -> Matrix:
        size = len(matrix)
        found = self._identity(size)
        for i in self._window(matrix):
            right = self._times(self._sigma(found), matrix)
            form = self._echelon(
                [[*(self.roots.conjugate(f, i) for f in a), *b] for a, b in zip(matrix, right)]
            )
            found = [form[j][size:] for j in range(size)]
        return found

    def ratios(self, matrix: Matrix) -> Iterator[Element]:
        size = len(matrix)
        if size == 1:
            yield matrix[0][0]
            return
        holonomy = self._holonomy(matrix)
        c = holonomy[0][0]
        if holonomy == [[c * e for e in row] for row in self._identity(size)]:
            yield from self._of_one_type(matrix, c)
            return
        for rows in self._annihilators(holonomy, self._window(matrix)):
            if smaller := self._restricted(matrix, rows):
                yield from self.ratios(smaller)

    def _annihilators(self, holonomy: Matrix, window: range) -> Iterator[Matrix]:
        """Nonzero matrices, one of which annihilates each line. A commutator saves the factoring."""
        for i in range(window[-1], self._window(holonomy).stop):
            other = [[self.roots.conjugate(f, i) for f in row] for row in holonomy]
            first, second = self._times(holonomy, other), self._times(other, holonomy)
            if first != second:
                yield [[a - b for a, b in zip(*rows)] for rows in zip(first, second)]
                return
        for value in self._eigenvalues(holonomy, window):
            yield [
                [f - value * (i == j) for j, f in enumerate(row)] for i, row in enumerate(holonomy)
            ]

    def _eigenvalues(self, matrix: Matrix, window: range) -> Iterator[Element]:
        powers, one = [self._identity(len(matrix))], self.ground.one
        for _ in matrix:
            powers.append(self._times(powers[-1], matrix))
        form = self._echelon([*zip(*([f for row in power for f in row] for power in powers))])
        least = linear.kernel_of_echelon(form, len(powers), one)[0]
        f = polynomials.evaluate(least, self.variables[_EIGENVALUE])
        for prime in radical_factors.factors(
            self.roots, f, _EIGENVALUE, {*window, *self._window(matrix)}
        ):
            if len(layers := self.variables.layers(prime, _EIGENVALUE)) == 2:
                yield -layers[0]

    def _restricted(self, matrix: Matrix, rows: Matrix) -> Matrix:
        """The system on the largest invariant space that some rows annihilate."""
        form, rank = self._echelon(rows), 0
        while len(form) > rank:
            rows, rank = [*form.values()], len(form)
            form = self._echelon([*rows, *self._times(self._sigma(rows), matrix)])
        basis = linear.kernel_of_echelon(form, len(matrix), self.ground.one)
        free = [row for j, row in enumerate(matrix) if j not in form]
        return self._times(free, [[*row] for row in zip(*basis)])

    def _of_one_type(self, matrix: Matrix, holonomy: Element) -> Iterator[Element]:
        u, one = self.variables[ROOT, 0], self.ground.one
        for factor in filter(
            None, (*(u**e for e in range(self.roots.degree)), one + holonomy, *matrix[-1][::-1])
        ):
            rest = [[self.roots.normal(f / factor) for f in row] for row in matrix]
            if self._holonomy(rest) == self._identity(len(matrix)):
                return (self.roots.normal(factor * c) for c in self._rational(rest))
        raise NotImplementedError(
            "it is undecided whether this operator over roots has a hypergeometric solution"
        )

    def _rational(self, matrix: Matrix) -> Iterator[Element]:
        """The first coordinate of `Y` that is not 0 solves the homogeneous part of its uncoupled equation."""
        ground, basis = self.ground, self.roots.monomials(self._window(matrix)[:-1])
        unknowns, rows = [*product(range(len(matrix)), range(len(basis)))], []
        for i, entries in enumerate(matrix):
            terms = {((j, m), 0): -entries[j] * basis[m] for j, m in unknowns}
            rows += ground.rows(terms | {((i, m), 1): ground.sigma(f) for m, f in enumerate(basis)})
        for name, found in uncoupling.uncoupled(ground.below, rows, unknowns):
            operator = [
                found.rows[name].get((name, i), ground.zero) for i in range(found.shifts[name] + 1)
            ]
            yield from dict(
                parameterized.solution_types(
                    ground.below, operators.trim(ground.below, operator)[0]
                )
            )
