"""The methods of a field that solve linear difference equations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from sage.all import ZZ, OrePolynomialRing, vector
from sage.modules.free_module_element import FreeModuleElement
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial

from ..algorithms import algebraic as algebraic_solver
from ..algorithms import dalembertian, divisor_pairs, hypergeometric, parameterized, uncoupling
from ..algorithms.candidates import Limits
from ..arithmetic import linear
from ..arithmetic.element import Element
from ..parallel.mapping import checked_executor
from ..towers import operators
from ..towers.ground import Operator
from .algebraic import conjugate_fields
from .dalembertian import DAlembertianRing, DAlembertianSolutions
from .equivalence import FieldMethods
from .morphism import Shift
from .remote import remote_trials
from .results import HypergeometricSolution, SearchResult


def _listed(value: Any, role: str) -> list[Any]:
    is_list = hasattr(value, "__iter__") and not hasattr(value, "degree")
    if isinstance(value, str) or not (is_list or isinstance(value, FreeModuleElement)):
        raise TypeError(f"{role} must be a list, not {value!r}")
    return [*value]


class EquationMethods(FieldMethods):
    """
    Bounds and solvers.

    An operator ``L`` is an element of the operator ring, or a list of coefficients, lowest first.
    """

    def _operator(self, L: Any) -> Operator:
        if isinstance(L, OrePolynomial):
            ring: OrePolynomialRing = L.parent()
            twist = ring.twisting_morphism()
            is_shift = isinstance(twist, Shift) and twist == twist.domain().sigma()
            is_shift = is_shift and self.has_coerce_map_from(twist.domain())
            if ring.twisting_derivation() is not None or not (is_shift or self._acts_as(ring)):
                raise ValueError(f"the operator {L} has another twist than the shift of {self}")
            L = L.list()
        elif isinstance(L, (str, dict)) or not hasattr(L, "__iter__") or hasattr(L, "degree"):
            raise TypeError(f"{L!r} is neither an Ore polynomial nor a list of coefficients")
        coefficients = tuple(self(a)._value for a in L)
        if not any(coefficients):
            raise ValueError("the zero operator has no finite basis of solutions")
        return coefficients

    def _acts_as(self, ring: Any) -> bool:
        """Whether the twist of a foreign Ore ring agrees with the shift."""
        twist, base = ring.twisting_morphism() or (lambda f: f), ring.base_ring()
        while base not in (ZZ, base.base_ring()):
            for t in base.gens():
                image = twist(ring.base_ring()(t))
                if str(t) in self._converter.variables and self(str(image)) != self(str(t)).sigma():
                    return False
            base = base.base_ring()
        return True

    def _equation(self, L: Any, rhs: Any) -> tuple[Operator, list[Element]]:
        sides = [self(b)._value for b in _listed(rhs, "the right sides")]
        return parameterized.prepare(self._tower, self._operator(L), sides)

    def is_right_factor(self, L: Any, r: Any) -> bool:
        r"""
        Return whether `S - r` divides ``L`` on the right.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: S = F.operator_ring('S').gen()
            sage: F.is_right_factor((S - 1)*(S - x), x), F.is_right_factor((S - 1)*(S - x), 1)
            (True, False)

        ALGORITHM: the Riccati equation `\sum a_i r_{(i)} = 0` of [ABPS2021]_, Lemma 2.
        """
        return not operators.divide_first_order(self._tower, self._operator(L), self(r)._value)[1]

    def universal_denominator(self, L: Any, rhs: Any = ()) -> Any:
        """
        Return a polynomial `d` in the top generator such that `d g` is one for each solution `g`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.universal_denominator([-1, 1], [1/x - 1/(x + 3)]).factor()
            x * (x + 1) * (x + 2)

        ALGORITHM: valuations in each shift class; Theorem 6 for the power of a product.
        """
        return self._wrap(parameterized.universal_denominator(self._top(), *self._equation(L, rhs)))

    def degree_bound(self, L: Any, rhs: Any = ()) -> Any:
        """
        Return a bound on the degree of the solutions that are polynomials in the top generator.

        The bound -1 means that 0 is the only one.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: a, b = 1 + h + h*x, 3 + 2*h + 2*x + 3*h*x + h*x^2
            sage: F.degree_bound([a*b, -h*(3 + 2*x)*b, h*(2 + x)^2*a])
            2

        ALGORITHM: [ABPS2021]_, Theorem 6 and Theorem 7.
        """
        return ZZ(
            max(parameterized.exponent_range(self._top(), *self._equation(L, rhs)).stop - 1, -1)
        )

    def solve_parameterized(self, L: Any, rhs: Any) -> list[tuple[Any, tuple[Any, ...]]]:
        r"""
        Return a basis of all `(g, c)` with `L(g) = c_0 b_0 + \dots + c_m b_m` and constants `c_i`.

        INPUT:

        - ``L`` -- an operator, or its coefficients from the lowest shift up
        - ``rhs`` -- the list of the `b_i`

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: F.solve_parameterized([-1, 1], [h/(x + 1), 1/(x + 1)^2])
            [(1, (0, 0)), (h^2, (2, 1))]

        ALGORITHM: [ABPS2021]_, Theorem 5.
        """
        found = parameterized.solve_parameterized(self._tower, *self._equation(L, rhs))
        field, value = self._scalars.constants, self._scalars.constant
        return [(self._wrap(s.g), tuple(field(value(c)) for c in s.c)) for s in found]

    def solve_system(self, A: Any, b: Any = None) -> tuple[Any, list[Any]]:
        r"""
        Return all vectors `y` over this field with `\sigma(y) = A y + b`.

        INPUT:

        - ``A`` -- a square matrix, or the list of its rows. It may be singular.
        - ``b`` -- a vector or a list; by default 0

        OUTPUT: one solution, or ``None`` if there is none, and a basis of the solutions for `b = 0`

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: F.solve_system([[1, 1/(x + 1)], [0, 1]], [1, 0])
            ((x, 0), [(1, 0), (h, 1)])

        ALGORITHM: uncoupling, and :meth:`solve_parameterized` for one unknown after the other.
        """
        rows = [[self(a)._value for a in _listed(row, "a row")] for row in _listed(A, "the matrix")]
        rhs = [self(c)._value for c in ([0] * len(rows) if b is None else _listed(b, "b"))]
        if any(len(row) != len(rows) for row in (*rows, rhs)):
            raise ValueError(f"the matrix must be square, and b must have its size, {len(rows)}")
        special, basis = uncoupling.solve_system(self._tower, rows, rhs)
        first, *others = (vector(self, [*map(self._wrap, y)]) for y in (special or rhs, *basis))
        return None if special is None else first, others

    def rational_solutions(self, L: Any) -> list[Any]:
        """
        Return a basis of the solutions of `L(g) = 0` in this field.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: F.rational_solutions([x + 1, -2*x - 3, x + 2])
            [1, h]
        """
        return [g for g, _ in self.solve_parameterized(L, ())]

    def polynomial_solutions(self, L: Any) -> list[Any]:
        """
        Return a basis of the solutions that are polynomials in the top generator.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.polynomial_solutions([x + 2, -x]), F.polynomial_solutions([x, -x - 1])
            ([x^2 + x], [])
        """
        tower, (operator, _) = self._top(), self._equation(L, ())
        bounds = parameterized.exponent_range(tower, operator, ())
        exponents = range(max(bounds.start, 0), bounds.stop)
        return [
            self._wrap(s.g)
            for s in parameterized.polynomial_solutions(tower, operator, (), exponents)
        ]

    def telescope(self, f: Any) -> Any:
        r"""
        Return a `g` with `\sigma(g) - g = f`, or ``None`` if this field has none.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: F.telescope(h), F.telescope(h/(x + 1))
            (x*h - x, None)
        """
        g = parameterized.telescope(self._tower, self(f)._value)
        return None if g is None else self._wrap(g)

    def creative_telescoping(self, terms: Any) -> tuple[Any, tuple[Any, ...]] | None:
        r"""
        Return `(g, c)` with `\sigma(g) - g = c_0 f_0 + \dots + c_m f_m`, or ``None`` if only `c = 0` works.

        The `f_i` are the ``terms``. The last `c_i` that is not zero comes as early as it can, and is 1.

        EXAMPLES:

        The sum of `b = \binom{n}{k}` over `k` doubles with `n`::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<k,b> = PiSigmaField(QQ['n'].fraction_field(), ['k + 1', '(n - k)/(k + 1)*b'])
            sage: F.creative_telescoping([b, '(n + 1)/(n + 1 - k)*b'])
            (k*b/(-n + k - 1), (-2, 1))
            sage: F.creative_telescoping([b]) is None
            True
        """
        found = parameterized.solve_parameterized(self._tower, *self._equation([-1, 1], terms))
        if not (form := linear.echelon([[*s.c[::-1], s.g] for s in found if any(s.c)])[0]):
            return None
        *c, g = form[max(form)]
        return self._wrap(g), tuple(
            self._scalars.constants(self._scalars.constant(e)) for e in c[::-1]
        )

    def hypergeometric_candidates(
        self,
        L: Any,
        *,
        strategy: str = "rational",
        algebraic: bool | int = False,
        max_degree: int | None = None,
        max_height: int | None = None,
    ) -> SearchResult:
        r"""
        Return finitely many `u` such that each right factor `S - r` has `r = u \sigma(v)/v`.

        The options are those of :meth:`hypergeometric_solutions`.

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: F.hypergeometric_candidates([2*x*(x + 1), -x^2 - 3*x + 2, x - 1])
            [2, x]

        ALGORITHM: [ABPS2021]_, Theorem 4 and Remark 2.
        """
        search = _Search(self, L, strategy, algebraic, max_degree, max_height)
        solver = divisor_pairs if search.is_polynomial else hypergeometric
        found = [
            self._wrap(u) for u in solver.candidates(self._tower, search.operator, search.limits)
        ]
        found += (
            [y.candidate() for y in search.solutions(extensions_only=True)] if algebraic else []
        )
        unique = {(u.parent(), u._value): u for u in found}
        return SearchResult(unique.values(), search.restrictions)

    def hypergeometric_solutions(
        self,
        L: Any,
        *,
        strategy: str = "rational",
        algebraic: bool | int = False,
        max_degree: int | None = None,
        max_height: int | None = None,
        executor: Any = None,
    ) -> SearchResult:
        r"""
        Return a basis of the space that the hypergeometric solutions of ``L`` span.

        INPUT:

        - ``L`` -- an operator, or its coefficients from the lowest shift up
        - ``strategy`` -- ``'rational'`` for few candidates with rational cofactors, or
          ``'polynomial'`` for more candidates with polynomial ones
        - ``algebraic`` -- ``False`` to stay in the constants, ``True`` to extend them by any
          algebraic numbers, or the largest degree of such an extension
        - ``max_degree`` -- the largest total degree of an irreducible factor of a candidate
        - ``max_height`` -- the largest coefficient of a primitive irreducible factor of a candidate
        - ``executor`` -- a ``concurrent.futures`` executor or a Dask client that tries the
          candidates

        OUTPUT: a :class:`SearchResult` of :class:`HypergeometricSolution`

        EXAMPLES:

        The solutions `H_n \prod H_k` and `H_n^2 \prod H_k` of the paper's first example::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x,h> = PiSigmaField(QQ, ['x + 1', 'h + 1/(x+1)'])
            sage: a, b = 1 + h + h*x, 3 + 2*h + 2*x + 3*h*x + h*x^2
            sage: L = [a^2*b^2, -h*(1 + x)*(3 + 2*x)*b^2, h*(1 + x)^2*(2 + x)^3*a]
            sage: [y.certificate().factor() for y in F.hypergeometric_solutions(L)]
            [(x + 1)^-2 * h^-1 * (x*h + h + 1)^2, (x + 1)^-3 * h^-2 * (x*h + h + 1)^3]

        Each algebraic solution has its own smallest number field, with a complex embedding::

            sage: found = F.hypergeometric_solutions([h^2 + 1, -2*h - 1/(x + 1), 1], algebraic=True)
            sage: [(y, y.field().constant_field().gen().n(10)) for y in found]
            [(product(h + alpha), -1.0*I), (product(h + alpha), 1.0*I)]

        ALGORITHM: [ABPS2021]_, Theorem 4, with the conditions of [vH1999]_ and [CvH2006]_.
        """
        search = _Search(self, L, strategy, algebraic, max_degree, max_height)
        if (executor := checked_executor(executor)) is not None and self._tower.level:
            search.trials = partial(remote_trials, executor, self)
        return SearchResult(search.solutions(), search.restrictions)

    def dalembertian_solutions(self, L: Any, rhs: Any = 0) -> DAlembertianSolutions:
        r"""
        Return the solutions of `L(y) = b` in nested sums over products with multiplicands in this field.

        They lie in a ring extension, because a product such as `(-1)^n` lies in no field. The
        constants are not extended; for algebraic solutions, start from a number field.

        OUTPUT: a list that is a basis of the homogeneous solutions, with the methods
        ``particular()``, ``left_factor()``, ``is_complete()`` and ``ring()``

        EXAMPLES::

            sage: from sage_pisigma import PiSigmaField
            sage: F.<x> = PiSigmaField(QQ, ['x + 1'])
            sage: found = F.dalembertian_solutions([-x - 1, -1, x + 2], 2); found
            [1, (-1)*s1]
            sage: found.ring()
            Extension of PiSigma field in x over Rational Field by
              P1 with sigma(P1) = (-1)*P1
              s1 with sigma(s1) = s1 + ((-1)/(x + 1))*P1
              s2 with sigma(s2) = s2 + 1/(x + 1)
            sage: y = found.particular()
            sage: (x + 2)*y.sigma(2) - y.sigma() - (x + 1)*y
            2

        ALGORITHM: [AP1994]_, with each sum reduced as it arises.
        """
        operator, (b,) = self._equation(L, [rhs])
        ring = DAlembertianRing(self)
        basis, particular, left = dalembertian.solve(operator, ring._terms.scalar(b))
        return DAlembertianSolutions(
            [ring._wrap(y) for y in basis],
            ring,
            None if particular is None else ring._wrap(particular),
            [self._wrap(a) for a in operators.primitive(self._tower, left)[0]],
        )


class _Search:
    """The checked arguments of a hypergeometric search."""

    def __init__(
        self, field: Any, L: Any, strategy: str, algebraic: Any, max_degree: Any, max_height: Any
    ) -> None:
        if strategy not in ("rational", "polynomial"):
            raise ValueError(f"the strategy must be 'rational' or 'polynomial', not {strategy!r}")
        self.field, self.tower = field, field._tower
        self.trials: hypergeometric.Trials | None = None
        self.is_polynomial = strategy == "polynomial" and self.tower.level > 0
        self.operator = operators.normalized(self.tower, field._operator(L))
        sizes = {"max_degree": max_degree, "max_height": max_height}
        sizes["algebraic"] = None if isinstance(algebraic, bool) else algebraic
        self.restrictions = {name: size for name, size in sizes.items() if size is not None}
        for name, size in self.restrictions.items():
            if size not in ZZ or size < (name == "algebraic"):
                raise ValueError(f"{name} must be a natural number, not {size!r}")
            self.restrictions[name] = int(size)
        self.limits = Limits(
            self.restrictions.get("max_degree"), self.restrictions.get("max_height")
        )
        self.field_degree = self.restrictions.get("algebraic", None if algebraic else 1)
        if self.field_degree != 1 and not self.tower.ground.is_constant:
            raise NotImplementedError(
                "the constants of a user-defined ground field cannot be extended"
            )

    def solutions(self, extensions_only: bool = False) -> Iterator[HypergeometricSolution]:
        field, tower, operator = self.field, self.tower, self.operator
        if self.is_polynomial and not extensions_only:
            for u, v in divisor_pairs.solutions(tower, operator, self.limits, self.trials):
                yield HypergeometricSolution(field._wrap(u), field._wrap(v), field)
            extensions_only = True
        if self.field_degree == 1:
            for space in (
                ()
                if extensions_only
                else hypergeometric.solutions(tower, operator, self.limits, trials=self.trials)
            ):
                yield from self._wrapped(space, field, None)
            return
        for found in algebraic_solver.solutions(
            tower, operator, self.limits, self.field_degree, trials=self.trials
        ):
            if found.extension.degree > 1 or not extensions_only:
                for larger, image in conjugate_fields(field, found.extension):
                    yield from self._wrapped(found.space, larger, image)

    def _wrapped(self, space: Any, larger: Any, image: Any) -> Iterator[HypergeometricSolution]:
        candidate = space.candidate.ratio if self.is_polynomial else space.candidate.reduced
        for v in space.polynomials if self.is_polynomial else space.cofactors():
            yield HypergeometricSolution(
                larger._wrap(candidate), larger._wrap(v), self.field, image
            )
