r"""Harmonic sums `S_{a_1, \dots, a_k}(n)`, with weak inequalities. A negative index alternates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..calls import Case, Iterated, Moves, Names, case
from ..conditions import Condition, natural, regular
from ..printing import show
from ..term import ONE, Operand, Sum, Symbol

#: The most indices.
MAX_DEPTH = 40


class HarmonicSum(Iterated):
    """It is undefined at the negative integers. Between the integers it stays an atom."""

    names = Names("harmonic_sum", "S", is_new=True)
    arity, place = (2, MAX_DEPTH + 1), -1

    def __init__(self, *args: Operand) -> None:
        super().__init__(*args)
        if not all(self.word):
            raise ValueError(
                f"the indices of the harmonic sum {show(self)} are no nonzero integers"
            )

    @property
    def word(self) -> tuple[int, ...]:
        return tuple(a.integer or 0 for a in self.args[:-1])

    def define(self) -> Iterator[Case]:
        (first, *rest), k = self.word, Symbol("k")
        body = (1 if first > 0 else -1) ** k / k ** abs(first)
        inner = HarmonicSum(*rest, k) if rest else ONE
        yield case(Sum(body * inner, "k", 1, self.args[-1]), natural(self.args[-1]))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield regular(self.args[-1])

    def latex(self, args: Sequence[str]) -> str:
        return rf"S_{{{','.join(args[:-1])}}}\left({args[-1]}\right)"
