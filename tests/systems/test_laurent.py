"""Expansions in a small parameter, against those of rational functions."""

import pickle

import mpmath
import pytest
from direct import k, n
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, Infinity, LaurentSeriesRing, function, gamma, latex, prod
from series import SCOPE, are_close, from_mpmath, number, parsed, sage_eval

from sage_pisigma import simplify_sums, solve_recurrence, summation

y, z, ep = function("y"), function("z"), SR.var("ep")
SERIES = LaurentSeriesRing(QQ, "ep", default_prec=20)
FRACTIONS = QQ["ep"].fraction_field()
e = FRACTIONS.gen()


def read(text):
    return sage_eval(text, {**SCOPE, "ep": ep, "y": y, "z": z})


def expanded(f):
    f = FRACTIONS(f)
    return SERIES(f.numerator()) / SERIES(f.denominator())


def check(result, truth, order):
    """The values of all coefficients, and their formulas where they hold."""
    for j in range(-3, order + 1):
        part = result.coefficient(j)
        for m, value in truth.items():
            assert part(m) == expanded(value)[j], (j, m)
            if part.has_closed_form() and m >= part.valid_from():
                assert simplify_sums(part.expression().subs(n=m), n) == expanded(value)[j], (j, m)


def rising(a, count):
    return prod((a + i for i in range(count)), FRACTIONS(1))


#: Factors of a summand, with their values.
FACTORS = {
    "1/(k+ep)": lambda m, i: 1 / (i + e),
    "1/(k-2-ep)^2": lambda m, i: 1 / (i - 2 - e) ** 2,
    "1/(n-k+2*ep)": lambda m, i: 1 / (m - i + 2 * e),
    "G(k+ep)/G(1+ep)/F(k)": lambda m, i: rising(e, i) / e / rising(1, i),
    "G(k-1-ep)/G(-ep)/F(k)": lambda m, i: rising(-1 - e, i) / (-1 - e) / rising(1, i),
    "G(1+ep)/G(1+ep-k)/F(k)": lambda m, i: rising(1 + e - i, i) / rising(1, i),
    "Sum(1/(j-1+ep),j,0,k)": lambda m, i: sum(1 / (j - 1 + e) for j in range(i + 1)),
    "Product(1+ep/j,j,1,k)": lambda m, i: rising(1 + e, i) / rising(1, i),
    "(-1)^k*C(n,k)": lambda m, i: rising(-m, i) / rising(1, i),
    "(1+ep)^k": lambda m, i: (1 + e) ** i,
    "ep^k": lambda m, i: e**i,
}


@settings(max_examples=settings().max_examples // 2)
@given(
    st.lists(st.sampled_from([*FACTORS]), min_size=1, max_size=2, unique=True), st.integers(-1, 1)
)
@example(["1/(k-2-ep)^2", "Sum(1/(j-1+ep),j,0,k)"], 0)
def test_random_sums(names, order):
    result = summation(read("*".join(names)), k, 0, n, expand=(ep, order))
    truth = {
        m: sum(prod(FACTORS[f](m, i) for f in names) for i in range(m + 1)) for m in (0, 1, 3, 6)
    }
    check(result, truth, order)


LEADS = ["n+1", "n+1+ep", "n-1+ep", "n+2-2*ep"]
OTHERS = ["n+1", "n+1-ep", "ep", "n-2+ep", "-(n+2)", "(n+ep)*(n+1)/(n+3*ep)"]
SIDES = ["0", "1", "1/ep", "ep/(n+ep)", "(-1)^n"]
FIRST = ["1", "0", "1/ep", "1/(1-ep)"]


def value(text, m):
    return FRACTIONS(SR(read(text)).subs(n=m))


@settings(max_examples=settings().max_examples // 2)
@given(*map(st.sampled_from, (LEADS, OTHERS, ["0", "ep", "ep/(n+1)"], SIDES, FIRST, FIRST)))
def test_random_recurrences(lead, middle, last, side, first, second):
    truth = [value(first, 0), value(second, 0)]
    for m in range(6):
        rest = value(middle, m) * truth[-1] + value(last, m) * truth[-2] + value(side, m)
        truth.append(rest / value(lead, m))
    equation = read(f"({lead})*y(n+2) == ({middle})*y(n+1) + ({last})*y(n) + {side}")
    initial = {0: read(first), 1: read(second)}
    if last == "0":
        initial, truth[0] = {1: initial[1]}, None
    result = solve_recurrence(equation, y(n), initial, expand=(ep, 1))
    check(result, {m: c for m, c in enumerate(truth) if c is not None}, 1)


@pytest.mark.parametrize(
    "A",
    [
        ["1", "ep/(n+1)", "ep/(n+1)^2", "1"],
        ["1", "1/ep", "ep", "1+ep^2"],
        ["(n+1+ep)/(n+1)", "1/ep^2", "0", "(n+ep)/(n+1)"],
        ["ep", "1", "1", "ep/(n-1+ep)"],
    ],
)
def test_systems(A):
    truth = [(FRACTIONS(1), 1 + e)]
    for m in range(6):
        p, q, r, s = (value(c, m) for c in A)
        truth.append((p * truth[m][0] + q * truth[m][1], r * truth[m][0] + s * truth[m][1] + 1))
    texts = f"y(n+1) == ({A[0]})*y(n) + {A[1]}*z(n)", f"z(n+1) == {A[2]}*y(n) + ({A[3]})*z(n) + 1"
    initial = {y(0): 1, z(0): 1 + ep}
    result = solve_recurrence([*map(read, texts)], [y(n), z(n)], initial, expand=(ep, 1))
    assert result.has_closed_form() and not result.conditions()
    for i in 0, 1:
        check(result[i], {m: pair[i] for m, pair in enumerate(truth)}, 1)


@pytest.mark.parametrize(
    "text, function",
    [
        ("G(n+1/2+ep)*G(ep-n)", lambda m, t: mpmath.gamma(m + 0.5 + t) * mpmath.gamma(t - m)),
        ("psi(1,ep-n)", lambda m, t: mpmath.psi(1, t - m)),
        ("H(n+2*ep)*2^(n*ep)", lambda m, t: mpmath.harmonic(m + 2 * t) * 2 ** (m * t)),
        ("C(ep,n)*cot(pi*ep)", lambda m, t: mpmath.binomial(t, m) * mpmath.cot(mpmath.pi * t)),
        ("(1+n*ep)^(1/ep)", lambda m, t: (1 + m * t) ** (1 / t)),
        ("sqrt(1+ep)*zeta(1+ep)", lambda m, t: mpmath.sqrt(1 + t) * mpmath.zeta(1 + t)),
        ("Sum(1/(k+ep)^2,k,0,oo)", lambda m, t: mpmath.zeta(2, 1 + t) + t**-2),
        ("Sum(G(k+ep)/F(k),k,1,oo)", lambda m, t: -mpmath.gamma(t)),
        ("Sum(1/(k^2-ep^2),k,-oo,oo)", lambda m, t: -mpmath.pi * mpmath.cot(mpmath.pi * t) / t),
        ("Product(1-ep^2/k^2,k,1,oo)", lambda m, t: mpmath.sinc(mpmath.pi * t)),
        (
            "hypergeometric([ep,-ep],[1+ep],1/2)/ep^2",
            lambda m, t: mpmath.hyp2f1(t, -t, 1 + t, 0.5) / t**2,
        ),
        (
            "Sum(1/((k+ep)*(k+n+1)),k,1,oo)",
            lambda m, t: (mpmath.psi(0, m + 2) - mpmath.psi(0, 1 + t)) / (m + 1 - t),
        ),
    ],
)
def test_functions_and_series(text, function):
    result = simplify_sums(read(text), n, expand=(ep, 1))
    with mpmath.workdps(60):
        points = [mpmath.expjpi(mpmath.mpf(2 * i + 1) / 16) / 1000 for i in range(16)]
        values = [function(3, t) for t in points]
        for j in range(-2, 2):
            expected = sum(f / t**j for f, t in zip(values, points)) / 16
            assert are_close(number(result.coefficient(j).expression(), n=3), from_mpmath(expected))


def test_a_pole_from_divergence_has_its_side():
    result = summation(gamma(k + ep) / gamma(k + 1), k, 1, Infinity, expand=(ep, 0))
    assert str(result.conditions()) == "[real_part(ep) < 0]"


def test_it_ends_before_a_coefficient_without_a_closed_form():
    equation = read("y(n+2) == (n+1)*y(n+1) + y(n) + ep/(n+1)")
    result = solve_recurrence(equation, y(n), [0, 0], expand=(ep, 2))
    assert result.order() == 0 and "no closed form was found for the coefficient of ep" in repr(
        result
    )
    assert result.coefficient(1).terms(4) == [0, 0, 1, QQ((5, 2))] and result(3) == 5 * ep / 2
    again = pickle.loads(pickle.dumps(result))
    assert repr(again) == repr(result) and again(9) == result(9) and r"O\left(" in latex(result)
    with pytest.raises(ValueError, match=r"up to ep\^2"):
        result.coefficient(3)


@pytest.mark.parametrize("first", [1 + (ep**2).Order(), "1 + O(ep^2)", SERIES(1).add_bigoh(2)])
def test_it_says_how_deep_initial_values_are_needed(first):
    equation = (n - 2 + ep) * y(n + 1) == (n + 1) * y(n)
    assert solve_recurrence(equation, y(n), {0: first}, expand=(ep, 0)).coefficient(-1)(3) == 3
    with pytest.raises(ValueError, match=r"y\(0\) ends in O\(ep\^2\), .* including ep\^4"):
        solve_recurrence(equation, y(n), {0: first}, expand=(ep, 3))


def test_a_later_value_can_make_up_for_a_shallow_one():
    equation, error = (n - 1 + ep) * y(n + 1) == y(n), ep.Order()
    result = solve_recurrence(
        equation, y(n), {0: 1 + error, 2: -1 / ep + 7 + error}, expand=(ep, 0)
    )
    assert result.coefficient(0)(3) == 8
    with pytest.raises(ValueError, match="contradict"):
        solve_recurrence(equation, y(n), {0: 1 + error, 2: 1 / ep + error}, expand=(ep, 0))


def test_a_right_side_can_be_inexact():
    text = "y(n+1) = y(n) + 1/(n+1) + O(ep), y(0) = 0"
    assert solve_recurrence(text, expand=(ep, 0)).coefficient(0) == parsed("H(n)")
    with pytest.raises(ValueError, match="right side of equation 1"):
        solve_recurrence(text, expand=(ep, 1))


def test_an_order_that_drops():
    equation = ep * y(n + 2) + y(n + 1) == y(n)
    # The root 1 - ep + 2 ep^2 - ... has no pole.
    result = solve_recurrence(equation, y(n), {0: 1}, expand=(ep, 2))
    assert result.coefficient(2) == n * (n + 3) / 2 and "does not grow" in str(result.conditions())
    with pytest.raises(ValueError, match="order of the pole grows"):
        solve_recurrence(equation, y(n), [1, 1], expand=(ep, 2))


@pytest.mark.parametrize(
    "text, expand, error, cause",
    [
        ("sqrt(ep)", (ep, 1), ValueError, "no Laurent series"),
        ("exp(n/ep)", (ep, 1), ValueError, "no Laurent series"),
        ("log(n*ep)", (ep, 1), ValueError, "no Laurent series"),
        ("Sum(k^ep,k,1,oo)", (ep, 1), ValueError, "diverges"),
        ("Sum(1/(2^k*(1+k*ep)),k,1,oo)", (ep, 1), NotImplementedError, "need not have"),
        ("floor(n+ep)", (ep, 1), NotImplementedError, "no expansion"),
        ("n", (n, 1), ValueError, "is the variable"),
        ("n", ep, TypeError, "a parameter and an order"),
        ("n", (ep, 1.5), TypeError, "integer"),
        ("n", (ep, 1000), NotImplementedError, "limit"),
    ],
)
def test_refusals(text, expand, error, cause):
    with pytest.raises(error, match=cause):
        simplify_sums(read(text), n, expand=expand)
