"""The methods of a field that compare elements up to shifts."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Infinity, NonNegativeIntegers

from ..algorithms import normal_form, relations, shifts
from ..arithmetic.element import Element
from ..towers.tower import Tower
from .results import PseudoOrbit


class FieldMethods:
    """What the method groups of :class:`PiSigmaField` use of it."""

    _tower: Tower
    _scalars: Any
    _wrap: Any
    _converter: Any
    gens: Any
    has_coerce_map_from: Any
    __call__: Any

    def _top(self) -> Tower:
        if not self._tower.level:
            raise ValueError(f"{self} has no top generator to work in")
        return self._tower

    def _nonzero(self, f: Any) -> Element:
        if not (value := self(f)._value):
            raise ValueError("the element must not be zero")
        return value


class EquivalenceMethods(FieldMethods):
    """Spreads, normal forms and multiplicative relations."""

    def _polynomial(self, f: Any) -> Element:
        if not (value := self._nonzero(f)).is_polynomial(self._top().level):
            raise ValueError(f"{f} is no polynomial in {self.gens()[-1]}")
        return value

    def spread(self, a: Any, b: Any = None) -> Any:
        r"""
        Return the `m \ge 0` for which `a` and `\sigma^m(b)` share a factor in the top generator.

        OUTPUT: a sorted list. If a product `t` divides both, the set of all natural numbers.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: F.spread((h + x).sigma(45) * h.sigma(), h * (h + x))
            [1, 45]

        ALGORITHM: [Kar1981]_.
        """
        found = shifts.spread(
            self._top(), self._polynomial(a), self._polynomial(a if b is None else b)
        )
        return NonNegativeIntegers() if found is None else [ZZ(m) for m in found]

    def dispersion(self, a: Any, b: Any = None) -> Any:
        """
        Return the maximum of the :meth:`spread`: -1 if it is empty, ``Infinity`` if it is infinite.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.dispersion(x + 10^12, x), F.dispersion(x, x + 1)
            (1000000000000, -1)
        """
        found = self.spread(a, b)
        return max(found, default=ZZ(-1)) if isinstance(found, list) else Infinity

    def shift_distance(self, a: Any, b: Any) -> Any:
        r"""
        Return the integer `n` for which `\sigma^n(a)/b` is free of the top generator, or ``None``.

        If every `n` qualifies, the result is 0.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,p> = PiSigmaField(QQ, ['x + 1', '(x+1)*p'])
            sage: F.shift_distance(p + 1, p + x), F.shift_distance(p + 1, p + 2)
            (-1, None)
        """
        n = shifts.shift_distance(self._top(), self._nonzero(a), self._nonzero(b))
        return None if n is None else ZZ(n)

    def pi_regularity(self, f: Any, g: Any) -> Any:
        r"""
        Return the least `n \ge 0` with `f \sigma(f) \cdots \sigma^{n-1}(f) = g`, or ``None``.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.pi_regularity((x + 1)/x, (x + 10^9)/x)
            1000000000
        """
        n = shifts.pi_regularity(self._tower, self._nonzero(f), self._nonzero(g))
        return None if n is None else ZZ(n)

    def sigma_regularity(self, f: Any, g: Any) -> Any:
        r"""
        Return an `n \ge 0` with `f_{(0)} + \dots + f_{(n)} = g`, or ``None``.

        Here `f_{(i)}` is ``f.sigma_factorial(i)``.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.sigma_regularity(x, 1 + x + x*(x + 1))
            2
        """
        n = shifts.sigma_regularity(self._tower, self._nonzero(f), self(g)._value)
        return None if n is None else ZZ(n)

    def normal_form(self, r: Any) -> tuple[Any, Any, Any]:
        r"""
        Return polynomials `(a, b, c)` in the top generator with `r = (a/b) \sigma(c)/c`.

        The spread of `a` and `b` is empty, `a` is coprime to `c`, and `b` to `\sigma(c)`.
        Both `b` and `c` are monic, and a product `t` does not divide `c`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: a, b, c = F.normal_form(x^3/((x - 1)*(x - 2)*(x - 3)))
            sage: a, b, c.factor()
            (1, 1, (x - 1)^3 * (x - 2)^2 * (x - 3))

        ALGORITHM: [ABPS2021]_, Corollary 1.
        """
        a, b, c = map(self._wrap, normal_form.normal_form(self._top(), self._nonzero(r)))
        return a, b, c

    def multiplicative_relations(self, elements: Any) -> Any:
        r"""
        Return the `\ZZ`-module `M` of all `e` with `\prod f_i^{e_i} = \sigma(w)/w` for some `w`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.multiplicative_relations([x + 1, (1 + x)/x^2]).basis_matrix()
            [1 1]
            sage: K.<w> = QuadraticField(2)
            sage: G = PiSigmaField(K, {'x': 'x + 1'})
            sage: G.multiplicative_relations([1 + w, 3 - 2*w]).basis_matrix()
            [2 1]

        ALGORITHM: [Kar1981]_, Theorem 8; [Mas1988]_ for algebraic numbers.
        """
        values = [self._nonzero(f) for f in elements]
        return (ZZ ** len(values)).submodule(relations.relations(self._tower, values))

    def pseudo_orbit(self, u: Any, v: Any) -> PseudoOrbit:
        r"""
        Return the set `\Gamma` of all integers `\gamma` with `u^\gamma = v \sigma(w)/w` for some `w`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: [F.pseudo_orbit(x + 1, v) for v in (1, 1/(2*x + 2), (1 + x)/x^2)]
            [{0}, {}, {-1}]
        """
        found = relations.pseudo_orbit(self._tower, self._nonzero(u), self._nonzero(v))
        return PseudoOrbit(found.offset, found.period) if found else PseudoOrbit(None)
