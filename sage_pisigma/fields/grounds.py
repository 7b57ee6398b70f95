"""The ground fields of generic sequences and of radicals."""

from __future__ import annotations

import inspect
from typing import Any

from sage.all import ZZ
from sage.structure.category_object import normalize_names

from ..algorithms.free_ground import FreeGround
from ..algorithms.radical_ground import RadicalGround
from ..towers.radicals import MAX_MONOMIALS, ROOT
from ..towers.tower import Tower
from . import storage
from .conversion import Converter
from .scalars import ConstantScalars, scalars_of
from .shifted import ShiftedField


def _constants(source: Any) -> ConstantScalars:
    if not isinstance(scalars := scalars_of(source), ConstantScalars):
        raise TypeError(f"{source} is no field of constants")
    return scalars


class FreeDifferenceField(ShiftedField):
    r"""
    The rational functions in generic sequences and all their shifts ([KS2006]_).

    It is a ground field for :class:`PiSigmaField`, which has the algorithms.

    INPUT:

    - ``constants`` -- ``QQ``, a number field, or a rational function field over either
    - ``names`` -- the names of the sequences

    EXAMPLES:

    The sum of the partial sums `s` of `f` is `n s` less the sum `t` of `(n + 1) f`::

        sage: from sage_pisigma import FreeDifferenceField, PiSigmaField
        sage: K.<f> = FreeDifferenceField(QQ)
        sage: F.<n,s,t> = PiSigmaField(K, ['n + 1', 's + f', 't + (n + 1)*f'])
        sage: F.telescope(s)
        n*s - t
        sage: S = F.operator_ring('S').gen()
        sage: F.hypergeometric_solutions((S - s)*(S - n*f))
        [product(f*n)]
    """

    __signature__ = inspect.signature(lambda constants, names: None)

    @staticmethod
    def __classcall_private__(cls: Any, constants: Any, names: Any) -> Any:
        return ShiftedField.__classcall__(
            cls, _constants(constants).field, normalize_names(-1, names)
        )

    def __init__(self, constants: Any, names: tuple[str, ...]) -> None:
        scalars = _constants(constants)
        super().__init__(
            scalars, FreeGround(Tower(scalars.ground)), {name: (name, 0) for name in names}
        )

    def _repr_(self) -> str:
        return f"Free difference field in {', '.join(self._variables)} over {self.base_ring()}"


class RadicalDifferenceField(ShiftedField):
    r"""
    The rational functions in `x`, a root of a polynomial in `x`, and its shifts ([KS2007]_).

    It is a ground field for :class:`PiSigmaField`, which has the algorithms. The shift of `x` is `x + 1`.

    INPUT:

    - ``constants`` -- ``QQ``, a number field, or a rational function field over either
    - ``radicand`` -- a squarefree polynomial in `x`
    - ``degree`` -- that of the root; by default 2
    - ``names`` -- the names of `x` and of the root

    EXAMPLES::

        sage: from sage_pisigma import PiSigmaField, RadicalDifferenceField
        sage: K.<x,r> = RadicalDifferenceField(QQ, 'x')
        sage: F.<s> = PiSigmaField(K, ['s + 1/r'])
        sage: F.telescope(1/(r + r.sigma()))
        r
    """

    __signature__ = inspect.signature(lambda constants, radicand, degree=2, names=None: None)

    @staticmethod
    def __classcall_private__(
        cls: Any, constants: Any, radicand: Any, degree: Any = 2, names: Any = None
    ) -> Any:
        scalars, degree, names = (
            _constants(constants),
            ZZ(degree),
            normalize_names(2, names or ("x", "r")),
        )
        if not 2 <= degree <= MAX_MONOMIALS:
            raise ValueError(
                f"the degree of the root must be from 2 to {MAX_MONOMIALS}, not {degree}"
            )
        p = Converter(scalars, names[:1])(radicand)
        if not p.level() or {*p.factors(1).values()} != {1}:
            raise ValueError(f"the radicand {radicand} is no squarefree polynomial in {names[0]}")
        plain = storage.plain(scalars.to_terms(p, 1))
        return ShiftedField.__classcall__(cls, scalars.field, plain, int(degree), names)

    def __init__(
        self, constants: Any, radicand: storage.Plain, degree: int, names: tuple[str, ...]
    ) -> None:
        scalars, self._degree = _constants(constants), degree
        ground = RadicalGround(scalars.ground, storage.value_of(scalars, radicand, 1), degree)
        super().__init__(scalars, ground, dict(zip(names, [("", 1), (ROOT, 0)])))

    def __reduce__(self) -> tuple[Any, ...]:
        radicand = (self.gen(1) ** self._degree)._fraction()
        return RadicalDifferenceField, (
            self.base_ring(),
            radicand,
            self._degree,
            self.variable_names(),
        )

    def _repr_(self) -> str:
        x, r = self.gens()
        relation = f"{r}^{self._degree} = {r**self._degree}"
        return f"Radical difference field in {x}, {r} over {self.base_ring()} with {relation}"
