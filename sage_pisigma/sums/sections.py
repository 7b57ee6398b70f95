"""Reading expressions on the residue classes of `n`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..algorithms.terms import Term
from ..arithmetic.element import Element
from ..sequences import syntax
from ..sequences.evaluation import Environment
from ..sequences.reader import Reader
from ..sequences.syntax import Node
from .parts import held_sums, joined, split


@dataclass(frozen=True)
class Section:
    """Reads at `n = \\lambda x + r`, where `x` is the first generator of the reader."""

    reader: Reader
    n: Any
    period: int = 1
    residue: int = 0

    def shifted(self, steps: int) -> Section:
        return replace(self, residue=self.residue + steps)

    def require(self, start: int) -> None:
        """Record that something holds only for `n \\ge` ``start``."""
        self.reader.require(-((self.residue - start) // self.period))

    def read(self, node: Node) -> Term:
        return self.reader.read(node, self._place())

    def scalar(self, node: Node) -> Element:
        return self.reader.scalar(node, self._place())

    def _place(self) -> Environment:
        return {str(self.n): self.reader.ring.x * self.period + self.residue}

    def read_together(self, node: Node) -> Term:
        """Read boundary terms. As one sum, their definite sums often cancel or have a closed form."""
        parts = split(node, self.n, lambda s, linear: linear and s.is_definite() and s.is_proper())
        if not held_sums(parts):
            return self.read(node)
        parts = [part for part in parts if not part.sums or self.read(part.cofactor)]
        together, start = joined(parts, self.n)
        if sum(len(part.sums) for part in together) < sum(len(part.sums) for part in parts):
            try:
                term = self.read(syntax.add(*(part.node for part in together)))
            except NotImplementedError:
                return self.read(node)
            self.require(start)
            return term
        return self.read(node)
