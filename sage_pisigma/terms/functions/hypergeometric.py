r"""The series `{}_pF_q(a_1, \dots, a_p; b_1, \dots, b_q; z)`, as ``hypergeometric(a, b, z)``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..calls import Call, Moves, Names, Operands
from ..conditions import Condition, regular
from ..term import INFINITY, Sum, Symbol, Term, multiply
from .factorial import Factorial
from .pochhammer import Pochhammer


class Hypergeometric(Call):
    """The arguments are `p`, then the upper and the lower parameters, then `z`."""

    names = Names("hypergeometric", "HypergeometricPFQ hypergeom", sympy="hyper")
    arity = 2, 200

    @classmethod
    def spelled(cls, spelling: str, args: Operands) -> Term:
        *lists, z = args
        if len(lists) != 2 or isinstance(z, tuple):
            raise TypeError(
                f"{spelling} takes the upper parameters, the lower ones and an argument"
            )
        upper, lower = (part if isinstance(part, tuple) else (part,) for part in lists)
        return cls(len(upper), *upper, *lower, z)

    @property
    def operands(self) -> tuple[tuple[Term, ...], tuple[Term, ...], Term]:
        p = (self.args[0].integer or 0) + 1
        return self.args[1:p], self.args[p:-1], self.args[-1]

    @property
    def is_infinite(self) -> bool:
        return True

    def iteration(self) -> Sum:
        (upper, lower, z), k = self.operands, Symbol(self.index("k"))
        rising = [Pochhammer(a, k) ** e for row, e in ((upper, 1), (lower, -1)) for a in row]
        return Sum(multiply(*rising, z**k / Factorial(k)), k.data, 0, INFINITY)

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield from (regular(b - 1) for b in self.operands[1])

    def latex(self, args: Sequence[str]) -> str:
        p, q = map(len, self.operands[:2])
        return rf"\,{{}}_{{{p}}}F_{{{q}}}\left({'; '.join(args)}\right)"
