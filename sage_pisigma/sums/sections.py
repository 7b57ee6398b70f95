"""Reading expressions on the residue classes of `n`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..algorithms.terms import Term
from ..sequences import syntax
from ..sequences.reader import Reader
from ..sequences.syntax import Node
from .definite_sum import NoClosedFormError
from .parts import joined, split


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
        return self.reader.read(
            node, {str(self.n): self.reader.ring.x * self.period + self.residue}
        )

    def read_together(self, node: Node) -> Term:
        """Read boundary terms. Definite sums without closed form may have one as a single sum."""
        try:
            return self.read(node)
        except NoClosedFormError:
            parts = split(
                node, self.n, lambda s, linear: linear and s.is_definite() and s.is_proper()
            )
            together, start = joined(parts, self.n)
            if sum(len(part.sums) for part in together) == sum(len(part.sums) for part in parts):
                raise
        self.require(start)
        return self.read(syntax.add(*(part.node for part in together)))
