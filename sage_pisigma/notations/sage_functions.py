"""The symbolic functions that users call beside Sage's own."""

from __future__ import annotations

from typing import Any

from sage.all import SR, ZZ
from sage.combinat import q_analogues
from sage.structure.element import parent

from .sage_output import OwnFunction


class HarmonicSum(OwnFunction):
    r"""
    The nested sum `S_{a_1, \dots, a_k}(n)`, called as ``harmonic_sum(a1, ..., ak, n)``.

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
q_pochhammer = QPochhammer()
q_binomial = QBinomial()
