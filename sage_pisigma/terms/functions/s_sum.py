r"""Generalised harmonic sums `S_{a_1, \dots, a_k}(x_1, \dots, x_k; n)`, with weak inequalities."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..calls import Case, Iterated, Moves, Names, Operands, case
from ..conditions import Condition, natural, regular
from ..printing import show
from ..term import ONE, Operand, Sum, Symbol, Term, fresh
from .harmonic_sum import MAX_DEPTH


class SSum(Iterated):
    """The arguments are the weights, then as many bases, then the upper limit."""

    names = Names("s_sum", is_new=True)
    arity, place, counts = (3, 2 * MAX_DEPTH + 1), -1, slice(-1, None)

    def __init__(self, *args: Operand) -> None:
        super().__init__(*args)
        if len(args) % 2 == 0 or not all((a.integer or 0) > 0 for a in self.weights):
            raise ValueError(f"{show(self)} needs positive integers as weights, and as many bases")

    @classmethod
    def spelled(cls, spelling: str, args: Operands) -> Term:
        *lists, limit = args
        if len(lists) != 2 or isinstance(limit, tuple):
            raise TypeError(f"{spelling} takes the weights, the bases and the upper limit")
        weights, bases = (part if isinstance(part, tuple) else (part,) for part in lists)
        if len(weights) != len(bases):
            raise ValueError(f"{spelling} has {len(weights)} weights, but {len(bases)} bases")
        return cls(*weights, *bases, limit)

    @property
    def weights(self) -> tuple[Term, ...]:
        return self.args[: len(self.args) // 2]

    @property
    def bases(self) -> tuple[Term, ...]:
        return self.args[len(self.args) // 2 : -1]

    @property
    def operands(self) -> Operands:
        return self.weights, self.bases, self.args[-1]

    def define(self) -> Iterator[Case]:
        (a, *weights), (x, *bases) = self.weights, self.bases
        k = Symbol(fresh("k", frozenset().union(*(base.free for base in self.bases))))
        inner = SSum(*weights, *bases, k) if weights else ONE
        yield case(Sum(x**k / k**a * inner, k.data, 1, self.args[-1]), natural(self.args[-1]))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield regular(self.args[-1])

    def latex(self, args: Sequence[str]) -> str:
        return rf"S_{{{args[0].replace(' ', '')}}}\left({args[1]}; {args[2]}\right)"
