r"""The shift `\sigma` and its powers as Sage morphisms."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Hom
from sage.rings.morphism import RingHomomorphism
from sage.structure.richcmp import op_EQ, op_NE

from . import storage


class Shift(RingHomomorphism):
    r"""
    A power of the shift of a :class:`PiSigmaField`.

    EXAMPLES::

        sage: from sage_pisigma import PiSigmaField
        sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
        sage: sigma = F.sigma()
        sage: (sigma^5)(x), (~sigma)(x), (sigma * ~sigma).is_identity()
        (x + 5, x - 1, True)
    """

    def __init__(self, field: Any, steps: int) -> None:
        RingHomomorphism.__init__(self, Hom(field, field))
        self._steps = steps

    def _call_(self, f: Any) -> Any:
        return f.sigma(self._steps)

    def is_identity(self) -> bool:
        """
        Return whether every element is fixed.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.sigma().is_identity(), (F.sigma()^0).is_identity()
            (False, True)
        """
        field = self.domain()
        return not self._steps or (not field.ngens() and field._tower.ground.is_constant)

    def is_injective(self) -> bool:
        """
        Return ``True``.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.sigma().is_injective()
            True
        """
        return True

    def is_surjective(self) -> bool:
        """
        Return ``True``.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.sigma().is_surjective()
            True
        """
        return True

    def __pow__(self, power: Any, modulus: Any = None) -> Shift:
        return Shift(self.domain(), self._steps * int(ZZ(power)))

    def inverse(self) -> Shift:
        """
        Return the inverse shift.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.sigma().inverse()(x)
            x - 1
        """
        return self**-1

    __invert__ = inverse

    def _composition_(self, right: Any, homset: Any) -> Any:
        if isinstance(right, Shift) and right.domain() is self.domain():
            return Shift(self.domain(), self._steps + right._steps)
        return RingHomomorphism._composition_(self, right, homset)

    def _richcmp_(self, other: Any, op: int) -> Any:
        if op in (op_EQ, op_NE) and isinstance(other, Shift):
            return (self._steps == other._steps) == (op == op_EQ)
        return RingHomomorphism._richcmp_(self, other, op)

    def __hash__(self) -> int:
        return hash((self.domain(), self._steps))

    def __copy__(self) -> Shift:
        return Shift(self.domain(), self._steps)

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.restore_shift, (storage.VERSION, self.domain(), self._steps)

    def _repr_defn(self) -> str:
        return "\n".join(f"{t} |--> {self(t)}" for t in self.domain().gens())

    def _latex_(self) -> str:
        return r"\sigma" if self._steps == 1 else rf"\sigma^{{{self._steps}}}"
