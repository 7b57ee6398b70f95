"""The forms of input, initial values, conditions, and refusals."""

from fractions import Fraction

import pytest
import sympy
from direct import agree, n, read, value, y
from sage.all import GF, QQ, SR, ZZ, OrePolynomialRing, factorial, latex

from sage_pisigma import PiSigmaField, solve_recurrence


def same(expr, text):
    return all(agree(value(expr, n=m), value(read(text), n=m)) for m in range(3, 9))


def forms():
    R = ZZ["n"]
    F = PiSigmaField(QQ, {"x": "x + 1"})
    T = QQ["t"]
    f, m = sympy.Function("y"), sympy.Symbol("n")
    return [
        y(n + 1) == (n + 1) * y(n),
        y(n) - n * y(n - 1),
        (y(n + 1) / factorial(n + 1) - y(n) / factorial(n)) * 3,
        [-n - 1, 1],
        ["-(n+1)", Fraction(1)],
        [-R.gen() - 1, R(1)],
        [0, -n - 2, 1, 0],
        F.operator_ring("S").gen() - F.gen() - 1,
        OrePolynomialRing(T, T.hom([T.gen() + 1]), "S").gen() - T.gen() - 1,
        sympy.Eq(f(m + 1), (m + 1) * f(m)),
        y(n + 1) == (1.0 * n + 1) * y(n),
    ]


@pytest.mark.parametrize("equation", forms(), ids=str)
def test_forms_of_an_equation(equation):
    assert same(solve_recurrence(equation, y(n), [1]).expression(), "n!")


def test_an_operator_over_a_tower():
    F = PiSigmaField(QQ, {"x": "x + 1", "h": "h + 1/(x+1)"})
    result = solve_recurrence([-F("h").sigma(), F(1)], y(n), {0: 1})
    assert same(result.expression(), "Product[H(k), {k,1,n}]")


def test_too_few_values_leave_constants():
    result = solve_recurrence(y(n + 2) == y(n), y(n), {0: 1})
    assert [str(result(i)) for i in range(-1, 3)] == ["C0", "1", "C0", "1"]
    assert value(result.expression(), n=5, C0=9) == 9


def test_a_vanishing_leading_coefficient_frees_a_value():
    assert str(solve_recurrence("n y(n+1) = (n+1) y(n), y(0)=0").expression()) == "C0*n"
    assert str(solve_recurrence("n y(n+1) = (n+1) y(n), y(0)=0, y(2)=6").expression()) == "3*n"


def test_a_given_value_bridges_an_undefined_step():
    result = solve_recurrence("y(n+1) = y(n) + 1/(n-4), y(0)=0, y(5)=0")
    assert result.valid_from() == 5 and same(result.expression().subs({n: n + 5}), "H(n)")
    assert result(2) == QQ((-7, 12))


def test_symbolic_indices():
    assert same(solve_recurrence("y(n+1) = 2y(n), y(m)=1").expression().subs(m=2), "2^(n-2)")
    ruin = solve_recurrence("y(n) = (y(n+1) + y(n-1))/2, y(0)=0, y(N)=1")
    assert same(ruin.expression(), "n/N") and "N != 0" in map(str, ruin.conditions())


def test_a_stated_range():
    result = solve_recurrence("a(n) = 2a(n-1) for n >= 2, a(0)=7, a(1)=1")
    assert (result.valid_from(), result(0), result(4)) == (1, 7, 8)


def test_values_without_a_closed_form():
    result = solve_recurrence("y(n+2) = (n+1) y(n+1) + y(n), y(0)=1, y(1)=1")
    assert not result.has_closed_form() and [result(i) for i in range(5)] == [1, 1, 2, 5, 17]
    with pytest.raises(ValueError, match="no closed form with these initial values"):
        result.expression()


def test_a_special_solution_of_a_partly_solvable_equation():
    result = solve_recurrence("y(n+3) + (n-2) y(n+2) + (1-2n) y(n+1) - 2y(n)", initial=[3, 6, 12])
    assert same(result.expression(), "3*2^n")


@pytest.mark.parametrize(
    "text, condition",
    [
        ("y(n+1) = r y(n) + 1, y(0)=0", "r - 1 != 0"),
        ("y(n+2) = a y(n+1) + b y(n)", "a^2 + 4*b != 0"),
        ("y(n+2) - (r+1) y(n+1) + r y(n) = 0", "r - 1 != 0"),
        ("y(n+1) = y(n) + 1/(n+a), y(0)=0", "a + k != 0 for k >= 0"),
        ("y(n+1) = pi y(n) + e^n", "e, pi are taken to be algebraically independent"),
        ("y(n+1) = y(n)/(H(n) - 30), y(0)=1", "harmonic_number(n) - 30 != 0 for n >= 0"),
    ],
)
def test_conditions(text, condition):
    assert condition in map(str, solve_recurrence(text).conditions())


def test_latex_encloses_held_sums():
    text = latex(solve_recurrence("y(n+1) = (n+1) y(n) + 1, y(0)=1"))
    assert r"\left(\sum_{k=0}^{n} \frac{1}{k!}\right)" in text


@pytest.mark.parametrize(
    "equation, initial, error, message",
    [
        (y(n + 1) == y(n) * y(n - 1) + 1, None, ValueError, "not linear"),
        (y(n + 1) == y(n - 1) + 1 / y(n), None, ValueError, r"not linear.*1/y\(n\)"),
        (y(y(n)) == n, None, ValueError, "not linear"),
        (y(n / 2) == y(n / 2 + 1), None, ValueError, "n/2"),
        (y(n + 1) == y(0), None, ValueError, r"y\(0\)"),
        (n == 1, None, ValueError, "y does not occur"),
        (y(n + 1) < y(n), None, ValueError, "inequality"),
        ([0, 0], None, ValueError, "zero"),
        (y(n + 1) == 2 * y(n), {0: 1, 2: 5}, ValueError, r"y\(2\) = 5.*gives 4"),
        (y(n + 1) == 2 * y(n), {QQ((1, 2)): 1}, ValueError, "no integer"),
        (y(n + 1) == 2 * y(n), {0: n}, ValueError, "depends on n"),
        (y(n + 1) == 2 * y(n), {0: GF(5)(1)}, NotImplementedError, "characteristic"),
        (y(n + 1) == y(n) + 1 / (2**n - 1024), {0: 0}, ValueError, r"y\(11\).*n = 10"),
        ((n - 3) * y(n + 1) == y(n), {0: 1}, ValueError, r"y\(4\).*n = 3"),
        (y(n + 1) == y(n) + factorial(3 - n), {0: 1}, ValueError, "factorial"),
        (y(n + 1) == y(n) + n**n, None, NotImplementedError, r"n\^n"),
        (y(n + 1) == y(n) + n.log().log(), None, NotImplementedError, "log"),
        (y(n + 1) == y(n) + factorial(n**2), None, NotImplementedError, "integer-linear"),
        (y(n + 1) == y(n) * n ** (10**9), None, NotImplementedError, "limit"),
        (y(n + 1) == y(n) + 1 / (n - 10**12), {0: 1}, NotImplementedError, "limit"),
        (y(n + 10**6) == y(n), None, NotImplementedError, "order"),
        ((1 + SR(-1) ** n) * y(n + 1) == y(n), None, NotImplementedError, "leading coefficient"),
        pytest.param(object(), None, TypeError, "no equation", id="object"),
    ],
    ids=lambda v: str(v)[:30],
)
def test_refusals(equation, initial, error, message):
    with pytest.raises(error, match=message):
        solve_recurrence(equation, y(n), initial)
