"""The symbolic functions that users call beside Sage's own."""

from __future__ import annotations

from typing import Any

from sage.all import SR, ZZ
from sage.combinat import q_analogues
from sage.misc.lazy_import import LazyImport
from sage.structure.element import parent

from .sage_output import OwnFunction, to_sage

_SymPyRootSum, _SymPyLambda = (LazyImport("sympy", name) for name in ("RootSum", "Lambda"))


class HarmonicSum(OwnFunction):
    r"""
    The nested sum `S_{a_1, \dots, a_k}(n)`, called as ``harmonic_sum(a1, ..., ak, n)``. It takes ``oo`` for `n`.

    .. MATH::

        S_{a_1, \dots, a_k}(n) = \sum_{i=1}^n \frac{\mathrm{sign}(a_1)^i}{i^{|a_1|}} S_{a_2, \dots, a_k}(i)

    EXAMPLES::

        sage: from sage_pisigma import harmonic_sum
        sage: n = var('n')
        sage: harmonic_sum(2, -1, 3), harmonic_sum(2, -1, n)
        (-263/216, harmonic_sum(2, -1, n))
        sage: latex(harmonic_sum(2, -1, n))
        S_{2,-1}\left(n\right)
    """

    def __init__(self) -> None:
        super().__init__("harmonic_sum")

    def __call__(self, *args: Any, **options: Any) -> Any:
        if len(args) < 2:
            raise TypeError("harmonic_sum takes at least one index and the upper limit")
        self._call(args)
        return super().__call__(*(ZZ(a) if isinstance(a, int) else SR(a) for a in args), **options)


class SSum(OwnFunction):
    r"""
    The generalised harmonic sum, called as ``s_sum((a1, ..., ak), (x1, ..., xk), n)``.

    .. MATH::

        S_{a_1, \dots, a_k}(x_1, \dots, x_k; n) = \sum_{n \ge i_1 \ge \dots \ge i_k \ge 1}
        \frac{x_1^{i_1}}{i_1^{a_1}} \cdots \frac{x_k^{i_k}}{i_k^{a_k}}

    EXAMPLES::

        sage: from sage_pisigma import s_sum
        sage: n = var('n')
        sage: s_sum((1, 1), (1/2, 1), n).subs(n=2)
        11/16
        sage: latex(s_sum((2,), (3,), n))
        S_{2}\left(3; n\right)
    """

    def __init__(self) -> None:
        super().__init__("s_sum")

    def __call__(self, weights: Any, bases: Any, n: Any, **options: Any) -> Any:
        call = self._call((weights, bases, n))
        lists = (SR._force_pyobject(tuple(map(to_sage, part))) for part in call.operands[:2])  # type: ignore[arg-type]
        return super().__call__(*lists, SR(n), **options)


class RootSum(OwnFunction):
    r"""
    The sum of a term over the roots `x` of a square-free polynomial, as ``root_sum(term, x, p)``.

    It is computed where the term is a rational function of `x`.

    EXAMPLES::

        sage: from sage_pisigma import root_sum
        sage: n, x = var('n x')
        sage: perrin = root_sum(x^n, x, x^3 - x - 1)
        sage: [perrin.subs(n=i) for i in range(8)]
        [3, 0, 2, 3, 2, 5, 5, 7]
    """

    def __init__(self) -> None:
        super().__init__("root_sum")

    def __call__(self, term: Any, x: Any, p: Any, **options: Any) -> Any:
        self._call((term, x, p))
        return super().__call__(SR(term), SR(x), SR(p), **options)

    def _evalf_(self, *args: Any, parent: Any = None, algorithm: Any = None) -> Any:
        if (value := self._eval_(*args)) is None:
            value = to_sage(self._call(args).iteration())
        return value.n(parent.precision()) if hasattr(parent, "precision") else value

    def _sympy_(self, term: Any, x: Any, p: Any) -> Any:
        body, variable, polynomial = (SR(z)._sympy_() for z in (term, x, p))
        return _SymPyRootSum(polynomial, _SymPyLambda(variable, body), variable)


class QPochhammer(OwnFunction):
    r"""
    The product `(a; q)_n = (1 - a)(1 - a q) \cdots (1 - a q^{n-1})`, as ``q_pochhammer(n, a, q)``.

    It has the values of Sage's function, also for negative `n`, and stays symbolic in `n`.

    EXAMPLES::

        sage: from sage_pisigma import q_pochhammer
        sage: n, a, q = var('n a q')
        sage: q_pochhammer(2, a, q), q_pochhammer(3, 1/7, 2)
        ((a*q - 1)*(a - 1), 90/343)
        sage: latex(q_pochhammer(n, a, q))
        \left(a; q\right)_{n}
    """

    def __init__(self) -> None:
        super().__init__("q_pochhammer")

    def __call__(self, n: Any, a: Any, q: Any = None, **options: Any) -> Any:
        if SR not in map(parent, (n, a, q)):
            return q_analogues.q_pochhammer(
                n, *(ZZ(z) if isinstance(z, int) else z for z in (a, q))
            )
        return super().__call__(n, a, SR.var("q") if q is None else q, **options)


class QBinomial(OwnFunction):
    r"""
    The Gaussian binomial coefficient, as ``q_binomial(n, k, q)``.

    It has the values of Sage's function, and stays symbolic in `n` and `k`.

    EXAMPLES::

        sage: from sage_pisigma import q_binomial
        sage: n, k, q = var('n k q')
        sage: q_binomial(4, 2, q), q_binomial(4, 2, 2)
        (q^4 + q^3 + 2*q^2 + q + 1, 35)
        sage: latex(q_binomial(n, k, q))
        \genfrac{[}{]}{0pt}{}{n}{k}_{q}
    """

    def __init__(self) -> None:
        super().__init__("q_binomial")

    def __call__(
        self, n: Any, k: Any, q: Any = None, algorithm: str = "auto", **options: Any
    ) -> Any:
        if SR not in map(parent, (n, k, q)):
            return q_analogues.q_binomial(n, k, q, algorithm)
        return super().__call__(n, k, SR.var("q") if q is None else q, **options)

    def _eval_(self, *args: Any) -> Any:
        value = super()._eval_(*args)
        # As Sage's own function does, this gives the polynomial multiplied out.
        return SR(value).expand() if parent(value) is SR else value


harmonic_sum = HarmonicSum()
s_sum = SSum()
root_sum = RootSum()
q_pochhammer = QPochhammer()
q_binomial = QBinomial()
