"""Each function's values, cases and shift rule agree with an independent definition."""

from fractions import Fraction
from math import prod

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import CC, SR, ZZ
from sage.combinat.q_analogues import q_binomial

from sage_pisigma import root_sum
from sage_pisigma.notations.sage_output import to_sage
from sage_pisigma.terms.conditions import holds_of
from sage_pisigma.terms.evaluation import value_of
from sage_pisigma.terms.functions import FUNCTIONS
from sage_pisigma.terms.term import Number, Rational, multiply
from sage_pisigma.terms.values import UndefinedError

whole = st.integers(-7, 7).map(Fraction)
number = st.one_of(whole, st.builds(Fraction, st.integers(-15, 15), st.sampled_from([2, 3])))
base = st.sampled_from([Fraction(2), Fraction(-1, 3)])
small = st.sampled_from([Fraction(1, 2), Fraction(-1, 3)])
order = st.integers(0, 2).map(Fraction)
natural = st.integers(0, 7).map(Fraction)
positive = st.sampled_from([Fraction(1, 3), Fraction(2)])
letter = st.sampled_from([1, -1, 2, -3]).map(Fraction)


def is_natural(z):
    return z == int(z) >= 0


def rising(a, m):
    if m != int(m):
        return mpmath.gamma(a + m) * mpmath.rgamma(a)
    return prod(a + i for i in range(int(m))) / prod(a + i for i in range(int(m), 0))


def binomial(a, b):
    if b == int(b):
        return prod((a - i) / (i + 1) for i in range(int(b))) * (b >= 0)
    return mpmath.gamma(a + 1) * mpmath.rgamma(b + 1) * mpmath.rgamma(a - b + 1)


def harmonic(*args):
    *word, n = args
    if not is_natural(n):
        raise ValueError
    if not word:
        return 1
    sign, rest = (1 if word[0] > 0 else -1), word[1:]
    terms = (Fraction(sign**k, k ** abs(int(word[0]))) for k in range(1, int(n) + 1))
    return sum(t * harmonic(*rest, k) for k, t in enumerate(terms, 1))


def generalised(a, x, n):
    return sum(x**k / k**a for k in range(1, int(n) + 1)) + 0 * harmonic(n)


def q_rising(n, a, q):
    return prod(1 - a * q**i for i in range(int(n))) / prod(1 - a * q**i for i in range(int(n), 0))


def gaussian(n, k, q):
    if n < 0 <= k:
        return (-1) ** k * q ** (n * k - k * (k - 1) / 2) * gaussian(k - n - 1, k, q)
    return (
        sum(int(c) * q**i for i, c in enumerate(q_binomial(ZZ(int(n)), ZZ(int(k)))))
        if k >= 0
        else 0
    )


def double_factorial(z):
    return 1 if z in (0, -1) else z * double_factorial(z - 2) if z > 0 else inverse_step(z)


def inverse_step(z):
    return double_factorial(z + 2) / (z + 2)


#: The definition of each function, which raises at a pole, and the arguments to try.
DEFINITIONS = {
    "abs": (abs, [number]),
    "binomial": (binomial, [number, number]),
    "ceil": (mpmath.ceil, [number]),
    "cos": (mpmath.cos, [number]),
    "cosh": (mpmath.cosh, [number]),
    "double_factorial": (double_factorial, [whole]),
    "factorial": (mpmath.factorial, [number]),
    "floor": (mpmath.floor, [number]),
    "gamma": (mpmath.gamma, [number]),
    "harmonic_number": (lambda z: mpmath.psi(0, z + 1) + mpmath.euler, [number]),
    "harmonic_sum": (harmonic, [letter, letter, whole]),
    "log": (lambda z: mpmath.log(z) + 0 / z, [number]),
    "max": (max, [number] * 3),
    "min": (min, [number] * 2),
    "pochhammer": (rising, [number, number]),
    "q_binomial": (
        gaussian,
        [whole, whole, st.one_of(base, st.sampled_from([1, -1]).map(Fraction))],
    ),
    "q_pochhammer": (q_rising, [whole, number, base]),
    "s_sum": (generalised, [whole.filter(lambda a: a > 0), number, whole]),
    "polylog": (mpmath.polylog, [st.sampled_from([Fraction(2), Fraction(3)]), small]),
    "zeta": (mpmath.zeta, [number]),
    "sin": (mpmath.sin, [number]),
    "sinh": (mpmath.sinh, [number]),
    "tan": (mpmath.tan, [number]),
    "tanh": (mpmath.tanh, [number]),
    "cot": (lambda z: mpmath.cos(z) / mpmath.sin(z), [number]),
    "coth": (lambda z: mpmath.cosh(z) / mpmath.sinh(z), [number]),
    "arcsin": (mpmath.asin, [small]),
    "arcsinh": (mpmath.asinh, [number]),
    "arctan": (mpmath.atan, [number]),
    "arctanh": (mpmath.atanh, [small]),
    "erf": (mpmath.erf, [number]),
    "fibonacci": (mpmath.fibonacci, [whole]),
    "lucas": (lambda m: mpmath.fibonacci(m - 1) + mpmath.fibonacci(m + 1), [whole]),
    "catalan_number": (lambda m: mpmath.binomial(2 * m, m) / (m + 1), [natural]),
    "subfactorial": (lambda m: mpmath.nint(mpmath.factorial(m) / mpmath.e) + (m == 0), [natural]),
    "stirling_number1": (lambda m, j: abs(mpmath.stirling1(m, j)), [natural, natural]),
    "stirling_number2": (mpmath.stirling2, [natural, natural]),
    "bernoulli": (mpmath.bernoulli, [natural]),
    "legendre_P": (mpmath.legendre, [natural, small]),
    "chebyshev_T": (mpmath.chebyt, [natural, small]),
    "chebyshev_U": (lambda m, x: mpmath.chebyu(m, x, zeroprec=200), [natural, small]),
    "hermite": (mpmath.hermite, [natural, small]),
    "laguerre": (lambda m, z: mpmath.laguerre(m, 0, z), [natural, small]),
    "gen_laguerre": (mpmath.laguerre, [natural, positive, small]),
    "gegenbauer": (mpmath.gegenbauer, [natural, positive, st.just(Fraction(1, 7))]),
    "jacobi_P": (mpmath.jacobi, [natural, positive, positive, st.just(Fraction(1, 7))]),
    "Ei": (mpmath.ei, [number.filter(bool)]),
    "psi": (lambda m, z: mpmath.psi(int(m), z) + 0 * mpmath.gamma(z), [order, number]),
    "hurwitz_zeta": (mpmath.zeta, [st.just(Fraction(3, 2)), number.filter(lambda z: z > 0)]),
}


def call_of(name, args):
    return FUNCTIONS[name](*(Number(Rational(z.numerator, z.denominator)) for z in args))


def numeric(term):
    try:
        return complex(to_sage(value_of(term)).n(200))
    except UndefinedError:
        return None


def defined(name, args):
    try:
        return complex(DEFINITIONS[name][0](*args))
    except (ValueError, ZeroDivisionError):
        return None


def is_close(a, b):
    return a == b or None not in (a, b) and abs(a - b) <= 1e-9 * max(abs(a), abs(b)) + 1e-14


def test_every_function_has_a_definition_here():
    assert DEFINITIONS.keys() == FUNCTIONS.keys() - {"root_sum", "hypergeometric"}


@pytest.mark.parametrize("name", DEFINITIONS)
@given(st.data())
@settings(max_examples=60)
def test_values_and_cases(name, data):
    args = [*map(data.draw, DEFINITIONS[name][1])]
    call, expected = call_of(name, args), defined(name, args)
    assert is_close(numeric(call), expected)
    for case in call.cases:
        if all(holds_of(c.kind, value_of(c.term).rational) for c in case.guard):
            assert is_close(numeric(case.value), expected), case


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=5), st.integers(-3, 9))
def test_a_root_sum_is_the_sum_over_the_roots(low, e):
    x, p = SR.var("x"), ZZ["x"]([*low, 1])
    if not p.is_squarefree() or not p(0) or not p(7):
        with pytest.raises(ValueError, match="square-free|pole"):
            root_sum(1 / x / (x - 7), x, p(x))
    else:
        expected = sum(z**e / (z - 7) for z in p.roots(CC, False))
        assert is_close(complex(root_sum(x**e / (x - 7), x, p(x))), complex(expected))


@pytest.mark.parametrize("name", ["binomial", "factorial", "gamma", "q_binomial"])
@given(st.data())
@settings(max_examples=80)
def test_shift_rules_hold_in_their_range(name, data):
    args = [*map(data.draw, DEFINITIONS[name][1])]
    place = data.draw(st.integers(0, min(len(args), 2) - 1))
    moved = [z + (i == place) for i, z in enumerate(args)]
    rules = [call_of(name, a).shift_rule() for a in (args, moved)]
    if None in rules:
        return
    quotient, q = [], rules[0].base
    for (z, e), (later, _) in zip(rules[0].factorials, rules[1].factorials):
        if z != later:
            top = max(z, later, key=lambda t: t.rational)
            if top == Number(0):
                return
            quotient.append((1 - q**top if q else top) ** (e if top == later else -e))
    before, after = defined(name, args), defined(name, moved)
    assert is_close(after, before and before * numeric(multiply(*quotient)))
