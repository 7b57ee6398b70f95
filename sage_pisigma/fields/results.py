"""What the methods of a field return."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any

from sage.all import ZZ, latex
from sage.structure.sage_object import SageObject

from . import storage
from .algebraic import field_map


class HypergeometricSolution(SageObject):
    r"""
    A solution `v \prod u` with candidate `u` and cofactor `v`.

    EXAMPLES::

        sage: from sage_pisigma import PiSigmaField
        sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
        sage: [y] = F.hypergeometric_solutions([-2*(x + 1), x]); y
        x * product(2)
        sage: y.candidate(), y.cofactor(), y.certificate()
        (2, x, (2*x + 2)/x)
    """

    def __init__(self, candidate: Any, cofactor: Any, original: Any, image: Any = None) -> None:
        self._candidate, self._cofactor = candidate, cofactor
        # The field of the operator, and where its absolute generator lies in the constants here.
        self._original, self._image = original, image

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._candidate, self._cofactor, self._original, self._image
        return restore_solution, (storage.VERSION, *data)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, HypergeometricSolution)
            and self.field() is other.field()
            and self.certificate() == other.certificate()
        )

    def __hash__(self) -> int:
        return hash(self.certificate())

    def _repr_(self) -> str:
        cofactor = repr(self._cofactor)
        prefix = (
            ""
            if self._cofactor == 1
            else f"({cofactor}) * "
            if " " in cofactor
            else f"{cofactor} * "
        )
        return f"{prefix}product({self._candidate})"

    def _latex_(self) -> str:
        prefix = "" if self._cofactor == 1 else rf"\left({latex(self._cofactor)}\right) "
        return rf"{prefix}\prod \left({latex(self._candidate)}\right)"

    def candidate(self) -> Any:
        """
        Return `u`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: [y] = F.hypergeometric_solutions([-2*(x + 1), x])
            sage: y, y.candidate()
            (x * product(2), 2)
        """
        return self._candidate

    def cofactor(self) -> Any:
        """
        Return `v`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: [y] = F.hypergeometric_solutions([-2*(x + 1), x])
            sage: y, y.cofactor()
            (x * product(2), x)
        """
        return self._cofactor

    def certificate(self) -> Any:
        r"""
        Return `r = u \sigma(v)/v`. The operator has the right factor `S - r`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: [y] = F.hypergeometric_solutions([-2*(x + 1), x])
            sage: y.certificate()
            (2*x + 2)/x
        """
        return self._candidate * self._cofactor.sigma() / self._cofactor

    def field(self) -> Any:
        """
        Return the field of the certificate. An algebraic solution has more constants.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: y = F.hypergeometric_solutions([-2, 0, 1], algebraic=True)[0]
            sage: y.field().constant_field().polynomial().degree()
            2
        """
        return self._candidate.parent()

    def embedding(self) -> Callable[[Any], Any]:
        """
        Return the map from the field of the operator into :meth:`field`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: L = [x^2 + 1, -2*x - 1, 1]
            sage: y = F.hypergeometric_solutions(L, algebraic=True)[0]
            sage: y.field().is_right_factor([y.embedding()(a) for a in L], y.certificate())
            True
        """
        return field_map(self._original, self.field(), self._image)


class SearchResult(list[Any]):
    """
    A list of hypergeometric solutions or candidates that tells whether the search was restricted.

    EXAMPLES::

        sage: from sage_pisigma import PiSigmaField
        sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
        sage: found = F.hypergeometric_solutions([x^3 + 2, -1], max_degree=2); found
        [] (search restricted by max_degree=2)
        sage: found.is_restricted(), found.restrictions()
        (True, {'max_degree': 2})
    """

    def __init__(self, items: Iterable[Any], restrictions: dict[str, int]) -> None:
        super().__init__(items)
        self._restrictions = restrictions

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_list, (storage.VERSION, list(self), self._restrictions)

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={value}" for name, value in self._restrictions.items())
        return super().__repr__() + (f" (search restricted by {options})" if options else "")

    def _latex_(self) -> str:
        remark = r" \quad \text{(restricted search)}" if self._restrictions else ""
        return str(latex(list(self))) + remark

    def is_restricted(self) -> bool:
        """
        Return whether a size control was set, so that solutions may be missing.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.hypergeometric_solutions([x, -1]).is_restricted()
            False
        """
        return bool(self._restrictions)

    def restrictions(self) -> dict[str, int]:
        """
        Return the size controls that were set.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.hypergeometric_solutions([x, -1], max_height=5).restrictions()
            {'max_height': 5}
        """
        return dict(self._restrictions)


class PseudoOrbit(SageObject):
    """
    A set of integers: empty, a single one, or a residue class.

    EXAMPLES::

        sage: from sage_pisigma import PiSigmaField
        sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
        sage: odd = F.pseudo_orbit(-1, -x/(x + 3)); odd
        1 + 2*ZZ
        sage: 7 in odd, odd.is_finite(), list(F.pseudo_orbit(2, 8))
        (True, False, [3])
    """

    def __init__(self, offset: int | None, period: int = 0) -> None:
        self._offset, self._period = offset, period

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_orbit, (storage.VERSION, self._offset, self._period)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PseudoOrbit) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash((self._offset, self._period))

    def __bool__(self) -> bool:
        return self._offset is not None

    def __contains__(self, value: Any) -> bool:
        if self._offset is None or value not in ZZ:
            return False
        return bool(ZZ(self._period).divides(ZZ(value) - self._offset))

    def __iter__(self) -> Iterator[Any]:
        if self._offset is not None:
            yield ZZ(self._offset)
            for step in count(self._period, self._period) if self._period else ():
                yield from (ZZ(self._offset - step), ZZ(self._offset + step))

    def _repr_(self) -> str:
        if self._period:
            return f"{self._offset} + {self._period}*ZZ"
        return "{}" if self._offset is None else f"{{{self._offset}}}"

    def _latex_(self) -> str:
        if self._period:
            return f"{self._offset} + {self._period} {latex(ZZ)}"
        return r"\emptyset" if self._offset is None else rf"\{{{self._offset}\}}"

    def is_finite(self) -> bool:
        """
        Return whether the set has at most one element.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.pseudo_orbit(2, 8).is_finite(), F.pseudo_orbit(-1, 1).is_finite()
            (True, False)
        """
        return not self._period

    def period(self) -> Any:
        """
        Return the modulus of a residue class, or 0.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.pseudo_orbit(2, 8).period(), F.pseudo_orbit(-1, 1).period()
            (0, 2)
        """
        return ZZ(self._period)


def restore_solution(version: int, candidate: Any, cofactor: Any, original: Any, image: Any) -> Any:
    storage.check_version(version)
    return HypergeometricSolution(candidate, cofactor, original, image)


def restore_list(version: int, items: list[Any], restrictions: dict[str, int]) -> Any:
    storage.check_version(version)
    return SearchResult(items, restrictions)


def restore_orbit(version: int, offset: int | None, period: int) -> Any:
    storage.check_version(version)
    return PseudoOrbit(offset, period)
