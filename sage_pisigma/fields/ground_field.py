"""The protocol for ground fields that users define."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Protocol, runtime_checkable


@runtime_checkable
class GroundField(Protocol):
    r"""
    The operations of a `\sigma`-computable difference field `k` ([ABPS2021]_, Definition 7).

    Pass an object with these methods to :class:`PiSigmaField` in place of the constants. It need
    not inherit from this class. Arguments and results are elements of :meth:`field`. The shift
    must be torsion free: no root of unity other than 1 is `\sigma^s(w)/w`.

    A method is looked up when an algorithm first needs it. If it is missing, the error names it.
    Every :class:`PiSigmaField` can serve as a model: it has methods for the same problems.

    EXAMPLES:

    The rational numbers with the identity, with only what a sum on top needs to be admitted::

        sage: from sage_pisigma import GroundField, PiSigmaField
        sage: class Rationals(GroundField):
        ....:     def field(self): return QQ
        ....:     def constant_field(self): return QQ
        ....:     def sigma(self, f, i): return f
        ....:     def solve_parameterized(self, operator, rhs):
        ....:         row = matrix(QQ, [[sum(operator)] + [-b for b in rhs]])
        ....:         return [(v[0], v[1:]) for v in row.right_kernel().basis()]
        sage: F.<x> = PiSigmaField(Rationals(), ['x + 1'])
        sage: x.sigma(3)
        x + 3
        sage: F.spread(x, x - 3)
        Traceback (most recent call last):
        ...
        NotImplementedError: the ground field Rationals lacks the operation factor()
    """

    def field(self) -> Any:
        """
        Return `k` as a Sage field of characteristic zero.

        EXAMPLES:

        For the rational functions in `x`, with `x + 1` as the shift of `x`::

            sage: def field(self): return QQ['x'].fraction_field()
        """
        return NotImplemented

    def constant_field(self) -> Any:
        """
        Return the Sage field of the elements that the shift fixes.

        EXAMPLES:

        For the rational functions in `x`, with `x + 1` as the shift of `x`::

            sage: def constant_field(self): return QQ
        """
        return NotImplemented

    def sigma(self, f: Any, i: int) -> Any:
        r"""
        Return `\sigma^i(f)` for any integer `i`.

        EXAMPLES:

        For the rational functions in `x`, with `x + 1` as the shift of `x`::

            sage: def sigma(self, f, i): return f(f.parent().gen() + i)
            sage: sigma(None, 1/polygen(QQ), -2)
            1/(x - 2)
        """
        return NotImplemented

    def factor(self, polynomial: Any) -> Iterable[tuple[Any, int]]:
        """
        Return the irreducible factors of a multivariate polynomial over `k`, with exponents.

        EXAMPLES:

        For the rational functions in `x`, with `x + 1` as the shift of `x`::

            sage: def factor(self, polynomial): return list(polynomial.factor())
            sage: R.<s,t> = QQ['x'].fraction_field()[]
            sage: factor(None, s^2*(s + t))
            [(s + t, 1), (s, 2)]
        """
        return NotImplemented

    def pi_regularity(self, f: Any, g: Any) -> int | None:
        r"""
        Return the least `n \ge 0` with `f_{(n)} = f \cdots \sigma^{n-1}(f) = g`, or ``None``.

        EXAMPLES:

        For the rational functions in `x`, with `x + 1` as the shift of `x`::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.pi_regularity(x, x*(x + 1))
            2
        """
        return NotImplemented

    def sigma_regularity(self, f: Any, g: Any) -> int | None:
        r"""
        Return an `n \ge 0` with `f_{(0)} + \dots + f_{(n)} = g`, or ``None``.

        EXAMPLES:

        For the rational functions in `x`, with `x + 1` as the shift of `x`::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.sigma_regularity(x, 1 + x)
            1
        """
        return NotImplemented

    def multiplicative_relations(self, elements: Sequence[Any]) -> Any:
        """
        Return `M` as a `\\ZZ`-module, or as a list of integer vectors that span it.

        EXAMPLES:

        For the rational functions in `x`, with `x + 1` as the shift of `x`::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.multiplicative_relations([x, (x + 5)^2]).basis()
            [(2, -1)]
        """
        return NotImplemented

    def solve_parameterized(self, operator: Sequence[Any], rhs: Sequence[Any]) -> Iterable[Any]:
        """
        Return a basis of the pairs `(g, c)`. ``operator`` lists coefficients, lowest first.

        EXAMPLES:

        For the rational functions in `x`, with `x + 1` as the shift of `x`::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.solve_parameterized([-2, 1], [x])
            [(-x - 1, (1,))]
        """
        return NotImplemented

    def hypergeometric_candidates(self, operator: Sequence[Any]) -> Iterable[Any]:
        """
        Return a finite set with an element similar to the certificate of each right factor.

        EXAMPLES:

        For the rational functions in `x`, with `x + 1` as the shift of `x`::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.hypergeometric_candidates([-2*x, 1])
            [2*x]
        """
        return NotImplemented
