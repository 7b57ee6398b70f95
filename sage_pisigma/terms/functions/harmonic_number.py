r"""Harmonic numbers `H_n^{(r)} = \sum_{k=1}^n k^{-r}`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..calls import Ball, Case, Iterated, Moves, Names, case
from ..conditions import Condition, natural, regular
from ..term import ONE, Operand, Sum, Symbol, Term, as_term, fresh

_ORDER_FIRST = "gen_harmonic_number SigmaHNumber"


class HarmonicNumber(Iterated):
    """It has poles at the negative integers. Between the integers it is the analytic function."""

    names = Names(
        "harmonic_number",
        f"HarmonicNumber harmonic Harmonic H {_ORDER_FIRST}",
        "H_{{{0}}}",
        "HarmonicNumber[{all}]",
        "harmonic({all})",
        "harmonic",
    )
    arity, place = (1, 2), 0

    def __init__(self, n: Operand, order: Operand = 1) -> None:
        super().__init__(*([n] if as_term(order) == ONE else [n, order]))

    @classmethod
    def spelled(cls, spelling: str, args: Sequence[Term]) -> Term:
        if len(args) > 2 or any(isinstance(arg, tuple) for arg in args):
            raise TypeError(f"{spelling} takes the upper limit and an order")
        return cls(*(args[::-1] if spelling in _ORDER_FIRST.split() else args))

    def define(self) -> Iterator[Case]:
        n, order = (*self.args, ONE)[:2]
        k = fresh("k", order.free)
        yield case(Sum(Symbol(k) ** -order, k, 1, n), natural(n))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield regular(self.args[0])

    def ball(self, args: list[Ball]) -> Ball:
        z, one = args[0] + 1, args[0].parent()(1)
        return args[1].zeta() - args[1].zeta(z) if args[1:] else z.psi() - one.psi()

    def latex(self, args: Sequence[str]) -> str:
        return super().latex(args) + "".join(f"^{{({order})}}" for order in args[1:])
