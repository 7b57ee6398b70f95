"""The symbolic functions that answers use beside Sage's own."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, SR, ZZ, latex, prod
from sage.symbolic.function import BuiltinFunction

#: From this limit on, a harmonic sum is computed without the values before it.
_LEAST_DISTANT = 500


def _integer(value: Any) -> Any:
    """The value as a Sage integer, if it is a number that equals one."""
    value = SR(value)
    return ZZ(value) if value.is_numeric() and value.pyobject() in ZZ else None


def harmonic_values(word: tuple[int, ...], n: int) -> list[Any]:
    """Return the values of a harmonic sum at `0, \\dots, n`."""
    values = [QQ(1)] * (n + 1)
    for a in reversed(word):
        total, values[0] = QQ(0), QQ(0)
        for k in range(1, n + 1):
            total += values[k] / ZZ(k) ** abs(a) * (-1 if a < 0 and k % 2 else 1)
            values[k] = total
    return values


class _Iteration(BuiltinFunction):
    """A function that abbreviates a sum or a product."""

    def _sympy_(self, *args: Any) -> Any:
        from .exports import unfolded

        return unfolded(self.name(), list(args))._sympy_()


class HarmonicSum(_Iteration):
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
        BuiltinFunction.__init__(self, "harmonic_sum", nargs=0, evalf_params_first=False)

    def __call__(self, *args: Any, **options: Any) -> Any:
        if len(args) < 2:
            raise TypeError("harmonic_sum takes at least one index and the upper limit")
        if not all(_integer(a) for a in args[:-1]):
            raise ValueError(
                f"the indices of a harmonic sum must be nonzero integers, not {args[:-1]}"
            )
        return BuiltinFunction.__call__(
            self, *(SR(a) if not isinstance(a, int) else ZZ(a) for a in args), **options
        )

    def _eval_(self, *args: Any) -> Any:
        if (n := _integer(args[-1])) is None:
            return None
        if n < 0:
            raise ValueError(f"a harmonic sum is undefined at {n}")
        if n < _LEAST_DISTANT:
            return harmonic_values(tuple(int(a) for a in args[:-1]), int(n))[-1]
        from .evaluation import value_of

        limit = SR.symbol("n")
        return QQ(value_of(self(*args[:-1], limit), limit, n))

    def _evalf_(self, *args: Any, parent: Any = None, algorithm: Any = None) -> Any:
        value = self._eval_(*args)
        if value is None:
            raise ValueError(f"a harmonic sum has no value at {args[-1]}")
        return parent(value) if parent else value

    def _print_latex_(self, *args: Any) -> str:
        return rf"S_{{{','.join(map(str, args[:-1]))}}}\left({latex(args[-1])}\right)"


class QPochhammer(_Iteration):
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
        BuiltinFunction.__init__(self, "q_pochhammer", nargs=3, evalf_params_first=False)

    def __call__(self, n: Any, a: Any, q: Any = None, **options: Any) -> Any:
        if not any(getattr(value, "parent", lambda: None)() is SR for value in (n, a, q)):
            from sage.combinat.q_analogues import q_pochhammer as exact

            return exact(n, ZZ(a) if isinstance(a, int) else a, ZZ(q) if isinstance(q, int) else q)
        return BuiltinFunction.__call__(self, n, a, SR.var("q") if q is None else q, **options)

    def _eval_(self, length: Any, a: Any, q: Any) -> Any:
        if (n := _integer(length)) is None:
            return None
        if n < 0:
            return 1 / prod(1 - a / q**i for i in ZZ.range(1, 1 - n))
        return prod((1 - a * q**i for i in ZZ.range(n)), ZZ(1))

    def _print_latex_(self, n: Any, a: Any, q: Any) -> str:
        return rf"\left({latex(a)}; {latex(q)}\right)_{{{latex(n)}}}"


class QBinomial(_Iteration):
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
        BuiltinFunction.__init__(self, "q_binomial", nargs=3, evalf_params_first=False)

    def __call__(
        self, n: Any, k: Any, q: Any = None, algorithm: str = "auto", **options: Any
    ) -> Any:
        if not any(getattr(value, "parent", lambda: None)() is SR for value in (n, k, q)):
            from sage.combinat.q_analogues import q_binomial as exact

            return exact(n, k, q, algorithm)
        return BuiltinFunction.__call__(self, n, k, SR.var("q") if q is None else q, **options)

    def _eval_(self, top: Any, bottom: Any, q: Any) -> Any:
        n, k = _integer(top), _integer(bottom)
        if k is not None and k <= 0:
            return ZZ(k == 0)
        if n is None or k is None:
            return None
        if n < 0:
            return prod((1 - q ** (n - i)) / (1 - q ** (i + 1)) for i in ZZ.range(k))
        return self(n, k)(q)

    def _print_latex_(self, n: Any, k: Any, q: Any) -> str:
        return rf"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{latex(n)}}}{{{latex(k)}}}_{{{latex(q)}}}"


harmonic_sum = HarmonicSum()
q_pochhammer = QPochhammer()
q_binomial = QBinomial()
