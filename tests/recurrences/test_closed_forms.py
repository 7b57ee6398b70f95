"""Closed forms, against the unrolled recurrence and against known answers."""

import pytest
from direct import agree, n, name_of, read, size, subexpressions, unroll, value, y
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, SR, matrix

from sage_pisigma import solve_recurrence
from sage_pisigma.notations.sage_output import to_sage
from sage_pisigma.notations.text import read_recurrence, read_unknown


def equation_of(text):
    problem = read_recurrence(text, read_unknown("y(n)"))
    return to_sage(problem.equation), {i.args[0].integer: to_sage(v) for i, v in problem.initial}


def check_values(result, equation, initial):
    start = max(result.valid_from(), min(initial))
    truth = unroll(equation, initial, start + 9)
    for m in range(start, start + 10):
        assert agree(value(result.expression(), n=m), truth[m]), m
    assert all(agree(value(result(m)), truth[m]) for m in range(min(initial), start + 3))


#: The recurrence with initial values, the right answer, and the index from which it holds.
INITIAL_VALUE_PROBLEMS = [
    # Problems on which other solvers have failed.
    ("2y(n) - 3y(n+1) + y(n+3) = 0, y(1)=0, y(2)=8, y(3)=-2", "2n + (-2)^n", 1),
    ("y(n+1) - 2y(n) = n^2 + 1, y(1)=0", "7*2^(n-1) - n^2 - 2n - 4", 1),
    ("y(n+1) - y(n) = (n+1)^2, y(0)=0", "n(n+1)(2n+1)/6", 0),
    ("y(n+4) - y(n+3) - y(n) = 1, y(0)=0, y(1)=1, y(2)=2, y(3)=3", None, None),
    (
        "(n+1) y(n) + (n+2) y(n+2) = 0, y(0)=1, y(1)=2",
        "(cos(pi n/2)/sqrt(pi) + sqrt(pi) sin(pi n/2)) gamma((n+1)/2)/gamma(n/2+1)",
        0,
    ),
    ("y(n+1) - (n+1) y(n) = (n+1)^2 + 1, y(0)=1", "3 n! Sum[1/k!, {k,0,n}] - n - 2", 0),
    ("y(n+1) - y(n) = C(x, n+1), y(0)=1", "Sum[C(x,k), {k,0,n}]", 0),
    (
        "2^(n+1) y(n) - (2^(n+2) + 1) y(n+1) + y(n+2) = 1, y(0)=1, y(1)=3",
        "2^(n(n+1)/2) (1 + Sum[k/2^(k(k+1)/2), {k,1,n}])",
        0,
    ),
    ("y(n+1) - (n+1)^3 y(n) = (n+1)!^3, y(0)=1", "(n+1) n!^3", 0),
    ("y(n+1) - (n-1)/n y(n) = 4/(n(n-1)), y(2)=0", "4 H(n-2)/(n-1)", 2),
    (
        "a*(n+1)(n+2) y(n) + b*(n+2) y(n+1) + y(n+2) = 0, y(0)=1, y(1)=-b",
        "n! (((sqrt(b^2-4a)-b)/2)^(n+1) - ((-sqrt(b^2-4a)-b)/2)^(n+1))/sqrt(b^2-4a)",
        0,
    ),
    # What is read.
    ("y(n+1) = 6^n y(n)/(2^n 3^n) + (2n)!/(n! gamma(n+1/2)), y(0)=0", "(4^n - 1)/(3 sqrt(pi))", 0),
    ("y(n+1) = (1 + q^(2n+1)) y(n), y(0)=1", "q_pochhammer(n, -q, q^2)", 0),
    ("y(n+1) = q^(2n+1) y(n), y(0)=1", "q^(n^2)", 0),
    ("y(n+1) = y(n) + H(2n), y(0)=0", "(n - 1/2) H(2n) + H(n)/4 - n", 0),
    ("y(n+1) = y(n) + 1/(H(n+1) + 1), y(0)=0", "Sum[1/(H(k) + 1), {k,1,n}]", 0),
    ("y(n+1) = (2 + (-1)^n) y(n), y(0)=1", "3^floor(n/2) (2 - (-1)^n)", 0),
    ("y(n+1) = y(n) + floor(n/2), y(0)=0", "floor((n-1)^2/4)", None),
    ("y(n+1) = sqrt(2) y(n) + sqrt(3)^n, y(0)=0", "(sqrt(3)^n - sqrt(2)^n) (sqrt(3) + sqrt(2))", 0),
    ("y(n+1) = pi y(n) + e^n, y(0)=0", "(pi^n - e^n)/(pi - e)", 0),
    ("y(n+1) = ((-1+sqrt(-3))/2)^n y(n), y(0)=1", "((-1+sqrt(-3))/2)^(n(n-1)/2)", None),
    ("y(n+1) = (1 + S[-1,n]) y(n), y(2)=1", "Product[1 + S[-1,k], {k,2,n-1}]", None),
    # What is found and written.
    ("y(n+2) = -y(n), y(0)=1, y(1)=2", "cos(pi n/2) + 2 sin(pi n/2)", 0),
    ("y(n+2) = (n+2) y(n), y(0)=1, y(1)=1", "n!!", None),
    ("y(n+3) = (n+1) y(n) + 1, y(0)=1, y(1)=0, y(2)=2", None, None),
    ("y(n+2) = y(n+1) + y(n) + 1/(n+1), y(0)=0, y(1)=0", None, None),
    ("y(n+4) - 2y(n+3) - y(n+2) + 2y(n+1) + y(n) = 0, y(0)=0, y(1)=0, y(2)=1, y(3)=2", None, None),
    (
        "y(n+2) - (2n+1) y(n+1) + (n^2+1) y(n) = 0, y(0)=1, y(1)=0",
        "(gamma(n+I)/gamma(I) + gamma(n-I)/gamma(-I))/2",
        0,
    ),
    ("y(n+3) = a y(n+1) + y(n), y(0)=1, y(1)=0, y(2)=0", None, None),
    ("y(n+1) = 3(3n+1)(3n+2)/(n+1)^2 y(n), y(0)=1", "(3n)!/n!^3", 0),
    ("y(n+1) = (a-n) y(n), y(0)=1", "C(a,n) n!", 0),
    ("y(n+3) = -y(n), y(0)=3, y(1)=0, y(2)=0", "(-1)^n + 2 cos(pi n/3)", 0),
    ("y(n+4) = -y(n), y(0)=2, y(1)=0, y(2)=0, y(3)=0", "cos(pi n/4) + cos(3 pi n/4)", 0),
    ("y(n+5) = y(n) + 1, y(0)=1, y(1)=0, y(2)=0, y(3)=0, y(4)=3", None, None),
    ("y(n+1) = y(n) + 1/(n+200), y(0)=0", "H(n+199) - H(199)", 0),
    # Where it holds.
    ("y(n+1) = y(n)/(n+10), y(-5)=1", "24/(n+9)!", -5),
    ("y(n+1) = (n-3) y(n) + 1, y(0)=7", "(n-4)! Sum[1/k!, {k,0,n-4}]", 4),
    ("y(n+1) = (n-5) y(n), y(0)=1", "0", 6),
]


@pytest.mark.parametrize("text, answer, start", INITIAL_VALUE_PROBLEMS, ids=lambda v: str(v)[:40])
def test_initial_value_problems(text, answer, start):
    result = solve_recurrence(text)
    check_values(result, *equation_of(text))
    if start is not None:
        expected = read(answer)
        assert result.valid_from() == start and size(result.expression()) <= 2 * size(expected) + 10
        assert all(
            agree(value(result.expression(), n=m), value(expected, n=m))
            for m in range(start, start + 8)
        )


#: The recurrence, a basis, and a particular solution.
GENERAL_PROBLEMS = [
    # Problems on which other solvers have failed.
    ("y(n) + 3y(n+1) + 3y(n+2) + y(n+3) = 0", ["(-1)^n", "n (-1)^n", "n^2 (-1)^n"], "0"),
    ("y(n+1) - y(n) = C(m+1,n)/2^(m+1) - C(m,n)/2^m", ["1"], "-C(m,n-1)/2^(m+1)"),
    ("y(n+2) - n y(n+1) - y(n) = 0", [], "0"),
    ("r^2 y(n) - 2r cos(theta) y(n+1) + y(n+2) = 0", ["r^n cos(n theta)", "r^n sin(n theta)"], "0"),
    (
        "(n+1) y(n) + (n+3) y(n+1) + (n+5) y(n+2) = 0",
        [f"((-1{s}sqrt(-3))/2)^n (n+2 -({s}sqrt(-3)/3))/((n+1)(n+2)(n+3))" for s in "+-"],
        "0",
    ),
    ("4y(n) - 4.75 y(n+1) + y(n+2) = 150", ["((19+sqrt(105))/8)^n", "((19-sqrt(105))/8)^n"], "600"),
    (
        "q^(2n+1) y(n) - (1 + q^(2n+3)) y(n+1) + y(n+2) = 2",
        ["q^(n^2)", "q^(n^2) Sum[1/q^(k^2), {k,1,n}]"],
        "q^(n^2) Sum[2k/q^(k^2), {k,1,n}]",
    ),
    ("4(n+1)^2 (2n+1)(2n+3) y(n) - 2(2n+3)^2 y(n+1) + y(n+2) = 0", ["(2n)!", "(2n)! H(n)"], "0"),
    # Others.
    (
        "y(n+5) = y(n)",
        ["1", "cos(2 pi n/5)", "sin(2 pi n/5)", "cos(4 pi n/5)", "sin(4 pi n/5)"],
        "0",
    ),
    (
        "(n^2+1)(n^2+2)(n^2+3) y(n+4) + n y(n+2) + y(n+1) + (n^2+5)(n^2+7)(n^2+n+1) y(n) = 0",
        [],
        "0",
    ),
    ("y(n+3) + (n-2) y(n+2) + (1-2n) y(n+1) - 2y(n) = 0", ["2^n"], "0"),
    ("y(n+2) = (n+2) y(n)", ["n!!", "(-1)^n n!!"], "0"),
    ("(4^n - 2^(2n)) y(n+2) + y(n+1) = 3 y(n)", ["3^n"], "0"),
]


def rank(expressions, start):
    rows = [[value(f, n=m) for m in range(start, start + 12)] for f in expressions]
    found = 0
    while rows:
        row = rows.pop()
        if pivots := [i for i, entry in enumerate(row) if not agree(entry, QQ(0))]:
            found += 1
            rows = [
                [a - b * other[pivots[0]] / row[pivots[0]] for a, b in zip(other, row)]
                for other in rows
            ]
    return found


@pytest.mark.parametrize("text, basis, particular", GENERAL_PROBLEMS, ids=lambda v: str(v)[:40])
def test_general_solutions(text, basis, particular):
    result, expected = solve_recurrence(text), [read(f) for f in basis]
    start = result.valid_from()
    assert len(result.basis()) == rank(result.basis(), start) == len(basis)
    assert rank([*result.basis(), *expected, result.particular() - read(particular)], start) == len(
        basis
    )
    assert result.is_complete() == (len(basis) == result.order())


def test_a_resonant_equation_of_order_ten():
    result = solve_recurrence("y(n+10) - 0.996 y(n+9) - 0.004 y(n) = 0.04")
    assert result.is_complete() and (result.particular() - 10 * n / 259).is_trivial_zero()
    for f in result.basis():
        root = value(f, n=1)
        assert agree(250 * root**10 - 249 * root**9, QQ(1))
    assert rank(result.basis(), 0) == 10


def test_algebraic_solutions_on_both_sides_of_a_sum():
    # The operator is (E^2 - 2)(n + 1)(E^2 - 3), so each root of 2 meets each root of 3.
    equation = (n + 3) * (y(n + 4) - 3 * y(n + 2)) - 2 * (n + 1) * (y(n + 2) - 3 * y(n)) == 1
    initial = {0: 1, 1: 0, 2: 2, 3: 5}
    check_values(solve_recurrence(equation, y(n), initial), equation, initial)


RATIOS = [
    "1",
    "-1",
    "2",
    "n+1",
    "1/(n+2)",
    "(2n+1)/(n+1)",
    "n-2",
    "H(n+1)",
    "2^n",
    "n^2+1",
    "a",
    "(-1)^n",
]
FORCINGS = ["0", "1", "n", "1/(n+1)", "2^n", "(-1)^n H(n)", "n!", "C(2n,n)", "H(2n)"]


@given(
    st.lists(st.sampled_from(RATIOS), min_size=1, max_size=3).filter(
        lambda r: len(r) < 3 or not {"H(n+1)", "2^n", "(-1)^n"} & set(r)
    ),
    st.sampled_from(FORCINGS),
    st.lists(st.integers(-3, 3), min_size=3, max_size=3),
    st.integers(0, 3),
)
def test_products_of_first_order_factors(ratios, forcing, values, first):
    left = y(n)
    for ratio in ratios:
        left = left.subs({n: n + 1}) - read(ratio) * left
    equation, initial = left == read(forcing), dict(enumerate(values[: len(ratios)], first))
    result = solve_recurrence(equation, y(n), initial)
    check_values(result, equation, initial)
    assert not any(
        name_of(f) == "sum" and f.operands()[0].has(n) for f in subexpressions(result.expression())
    )


@given(
    st.lists(st.integers(-3, 3), min_size=2, max_size=5).filter(lambda c: c[0] and c[-1]),
    st.sampled_from(FORCINGS[:5]),
)
def test_constant_coefficients(coefficients, forcing):
    equation = sum(c * y(n + i) for i, c in enumerate(coefficients)) == read(forcing)
    initial = {i: i * i + 1 for i in range(len(coefficients) - 1)}
    check_values(solve_recurrence(equation, y(n), initial), equation, initial)


def test_the_left_factor_completes_the_operator():
    result = solve_recurrence("y(n+3) + (n-2) y(n+2) + (1-2n) y(n+1) - 2y(n) = 0")
    assert matrix(SR, [result.left_factor(), [1, n, 1]]).rank() == 1
    assert solve_recurrence("y(n+2) = (n+2) y(n)", interlacing=False).basis() == []
    assert solve_recurrence("y(n+2) = y(n+1) + y(n)", algebraic=False).basis() == []
