"""The ring extensions in which d'Alembertian solutions lie."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.all import ZZ, Rings
from sage.structure.element import CommutativeRingElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..algorithms.term_ring import TermRing
from ..algorithms.terms import RingTerm
from . import storage

#: A term as triples of a coefficient, the ratio of a product, and pairs of a sum and its exponent.
PlainTerm = list[tuple[Any, Any, list[tuple[int, int]]]]


class DAlembertianElement(CommutativeRingElement):
    """A polynomial in sums ``s1, s2, ...`` and products ``P1, P2, ...`` over a field."""

    def __init__(self, parent: DAlembertianRing, term: RingTerm) -> None:
        CommutativeRingElement.__init__(self, parent)
        self._term = term

    def _add_(self, other: DAlembertianElement) -> Any:
        return self.parent()._wrap(self._term + other._term)

    def _mul_(self, other: DAlembertianElement) -> Any:
        return self.parent()._wrap(self._term * other._term)

    def _neg_(self) -> Any:
        return self.parent()._wrap(-self._term)

    def __bool__(self) -> bool:
        return bool(self._term)

    def _richcmp_(self, other: DAlembertianElement, op: int) -> Any:
        return (
            (not self._term - other._term) == (op == op_EQ)
            if op in (op_EQ, op_NE)
            else NotImplemented
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_term, (storage.VERSION, self.parent(), self.parent()._plain(self._term))

    def sigma(self, i: int = 1) -> Any:
        r"""Return `\sigma^i` of this element."""
        return self.parent()._wrap(self._term.sigma(int(ZZ(i))))

    def _repr_(self) -> str:
        parts = []
        for product, monomial, f in self._term:
            names = [f"P{product.index}"] if product.index else []
            names += [f"s{s.index + 1}" + (f"^{e}" if e > 1 else "") for s, e in monomial]
            c = self.parent().base_ring()._wrap(f)
            parts.append(
                "*".join(names if c == 1 and names else [f"({c})" if names else str(c), *names])
            )
        return " + ".join(parts) or "0"


class DAlembertianRing(Parent):
    """A field with products, which may be roots of unity, and sums on top. It prints their shifts."""

    Element = DAlembertianElement

    def __init__(self, field: Any) -> None:
        self._terms = TermRing(field._tower, prefer_harmonic=False)
        Parent.__init__(self, base=field, category=Rings().Commutative())

    def _wrap(self, term: RingTerm) -> Any:
        return self.element_class(self, term)

    def _coerce_map_from_(self, other: Any) -> bool:
        return bool(self.base_ring().has_coerce_map_from(other))

    def _element_constructor_(self, value: Any) -> Any:
        return self._wrap(self._terms.scalar(self.base_ring()(value)._value))

    def _sums(self) -> list[Any]:
        return sorted(self._terms.sums, key=lambda s: s.index)

    def _repr_(self) -> str:
        field, lines = self.base_ring(), []
        for p in list(self._terms.products.values())[1:]:
            lines.append(
                f"  P{p.index} with sigma(P{p.index}) = ({field._wrap(p.ratio)})*P{p.index}"
            )
        for s in self._sums():
            lines.append(
                f"  s{s.index + 1} with sigma(s{s.index + 1}) = s{s.index + 1} + {self._wrap(s.summand.sigma())}"
            )
        return "\n".join([f"Extension of {field} by", *(lines or ["  nothing"])])

    def _plain(self, term: RingTerm) -> PlainTerm:
        wrap = self.base_ring()._wrap
        return [
            (wrap(f), wrap(p.ratio), [(s.index, e) for s, e in monomial]) for p, monomial, f in term
        ]

    def _restored(self, data: PlainTerm) -> RingTerm:
        terms, sums, total = self._terms, self._sums(), self._terms.zero
        for f, ratio, monomial in data:
            term = terms.hypergeometric(ratio._value) * f._value
            for index, e in monomial:
                term *= terms.generator(sums[index]) ** e
            total += term
        return total

    def __reduce__(self) -> tuple[Any, ...]:
        ratios = [self.base_ring()._wrap(p.ratio) for p in self._terms.products.values()]
        return restore_ring, (
            storage.VERSION,
            self.base_ring(),
            ratios,
            [self._plain(s.summand) for s in self._sums()],
        )


class DAlembertianSolutions(list[Any]):
    """
    A basis of the d'Alembertian solutions of a homogeneous equation, and what goes with it.

    EXAMPLES::

        sage: from sage_pisigma import PiSigmaField
        sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
        sage: found = F.dalembertian_solutions([x + 1, -2*x - 3, x + 2]); found
        [1, s1]
    """

    def __init__(
        self, basis: Iterable[Any], ring: DAlembertianRing, particular: Any, left: list[Any]
    ) -> None:
        super().__init__(basis)
        self._ring, self._particular, self._left = ring, particular, left

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_solutions, (
            storage.VERSION,
            list(self),
            self._ring,
            self._particular,
            self._left,
        )

    def basis(self) -> list[Any]:
        """
        Return the independent solutions of the homogeneous equation.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: found = F.dalembertian_solutions([x + 1, -2*x - 3, x + 2])
            sage: found.basis()
            [1, s1]
        """
        return list(self)

    def particular(self) -> Any:
        """
        Return a solution of the inhomogeneous equation, or ``None`` if none is d'Alembertian.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.dalembertian_solutions([-1, 1], 1/(x + 1)).particular()
            s1
        """
        return self._particular

    def left_factor(self) -> Any:
        """
        Return the left factor of the operator that has no hypergeometric solution.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.dalembertian_solutions([-1, 1 - x, x - 1, 1]).left_factor()
            S^2 + x*S + 1
        """
        return self._ring.base_ring().operator_ring()(self._left)

    def is_complete(self) -> bool:
        """
        Return whether the basis has as many elements as the order.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.dalembertian_solutions([1, x, 1]).is_complete()
            False
        """
        return len(self._left) == 1

    def ring(self) -> DAlembertianRing:
        """
        Return the ring of the solutions.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: found = F.dalembertian_solutions([x + 1, -2*x - 3, x + 2])
            sage: found.ring()
            Extension of PiSigma field in x over Rational Field by
              s1 with sigma(s1) = s1 + 1/(x + 1)
        """
        return self._ring


# Stored pickles name the functions below.


def restore_ring(
    version: int, field: Any, ratios: list[Any], summands: list[PlainTerm]
) -> DAlembertianRing:
    storage.check_version(version)
    ring = DAlembertianRing(field)
    for ratio in ratios:
        ring._terms.hypergeometric(ratio._value)
    for summand in summands:
        ring._terms.adjoin(ring._restored(summand))
    return ring


def restore_term(version: int, ring: DAlembertianRing, data: PlainTerm) -> Any:
    storage.check_version(version)
    return ring._wrap(ring._restored(data))


def restore_solutions(version: int, *data: Any) -> DAlembertianSolutions:
    storage.check_version(version)
    return DAlembertianSolutions(*data)
