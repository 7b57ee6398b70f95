"""Equations that become linear, against their plain iteration."""

import json
from functools import cache

import pytest
from direct import agree, k, n, value, y
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, ZZ, ceil, dumps, floor, latex, loads, log, prod, sqrt
from sage.functions.other import symbolic_sum

from sage_pisigma import solve_recurrence
from sage_pisigma.__main__ import main

small = st.integers(-3, 3)
nonzero = small.filter(bool)
fractions = st.builds(lambda p, q: QQ((p, q)), small, st.integers(1, 3))
few = settings(max_examples=settings.default.max_examples // 3)


def follows(result, truth, **at):
    """Check the values, and the formula from its start on."""
    for index, expected in truth.items():
        assert agree(value(result(index), **at), expected)
        if result.has_closed_form() and index >= result.valid_from():
            assert agree(value(result.expression(), n=index, **at), expected)


WEIGHTS = [SR(1), k, n - k, 1 / n, k / (n + 1), 2 ** (n - k), (-1) ** (n - k), 1 / (k + 1)]
sums = st.tuples(nonzero, st.sampled_from(WEIGHTS), st.integers(0, 2), st.integers(1, 3))


@few
@given(
    st.lists(sums, min_size=1, max_size=2), st.sampled_from([0, 1, n, 2**n]), small, st.booleans()
)
def test_the_full_history(parts, rhs, first, backwards):
    def total(c, weight, low, gap):
        if backwards:
            return c * symbolic_sum(weight.subs({k: n - k}) * y(n - k), k, gap, n - low)
        return c * symbolic_sum(weight * y(k), k, low, n - gap)

    right, truth = rhs + sum(total(*part) for part in parts), {0: QQ(first)}
    assume(right.has(y(SR.wild())))
    for m in range(1, 10):
        truth[m] = value(right, n=m, y=lambda i: truth[int(i)])
    follows(solve_recurrence(y(n) == right, y(n), {0: first}), truth)


@few
@given(fractions, small, nonzero, small, st.sampled_from([0, 0, 0, n, 1 / (n + 1)]), fractions)
def test_riccati_equations(a, b, c, d, varying, first):
    assume(a * d != b * c)
    right, truth = (a * y(n) + b) / ((c + varying) * y(n) + d), {0: first}
    assume(right.has(y(n)))
    for m in range(6):
        if not value(right.denominator(normalize=False), n=m, y=lambda i: truth[int(i)]):
            with pytest.raises(ValueError, match=rf"y\({m + 1}\) is undefined"):
                solve_recurrence(y(n + 1) == right, y(n), {0: first})
            return
        truth[m + 1] = value(right, n=m, y=lambda i: truth[int(i)])
    result = solve_recurrence(y(n + 1) == right, y(n), {0: first})
    follows(result, truth)
    assert varying or result.has_closed_form() and not result.conditions()


@few
@given(
    nonzero,
    st.lists(st.integers(-1, 2), max_size=1),
    st.sampled_from([1, -2, QQ((2, 3)), n + 1, n - 2, 2**n, (n + 2) / (n + 1) ** 2]),
    st.lists(fractions, min_size=2, max_size=2),
)
def test_products_of_powers(lowest, others, c, first):
    exponents = [lowest, *others]
    order = len(exponents)
    assume(lowest != 1 or any(others))
    equation = y(n + order) == c * prod(y(n + i) ** e for i, e in enumerate(exponents))
    truth = dict(enumerate(first[:order]))
    for m in range(6):
        if any(e < 0 and not truth[m + i] for i, e in enumerate(exponents)):
            with pytest.raises(ValueError, match="is undefined"):
                solve_recurrence(equation, y(n), first[:order])
            return
        truth[m + order] = value(c, n=m) * prod(truth[m + i] ** e for i, e in enumerate(exponents))
    result = solve_recurrence(equation, y(n), first[:order])
    assert result.has_closed_form()
    assert all(result(index) == expected for index, expected in truth.items())
    for index in range(result.valid_from(), 5):
        assert agree(value(result.expression(), n=index), truth[index])


@few
@given(
    st.integers(2, 4),
    st.lists(
        st.tuples(nonzero, st.sampled_from([floor, ceil]), st.integers(1, 2)),
        min_size=1,
        max_size=2,
    ),
    st.sampled_from([1, n, n**2 - 1, floor(n / 2), n * log(n), sqrt(n)]),
    small,
)
def test_divide_and_conquer(base, parts, rhs, first):
    right = rhs + sum(c * y(rounded(n / base**j)) for c, rounded, j in parts)
    assume(right.has(y(SR.wild())))

    @cache
    def truth(m):
        return QQ(first) if m < 2 else value(right, n=m, y=truth)

    result = solve_recurrence(y(n) == right, y(n), {0: first, 1: first})
    assert all(agree(value(result(m)), truth(m)) for m in (2, 7, 100))
    step = base ** min(j for _, _, j in parts if right.has(n / base**j))
    for m in (step**j for j in range(4) if step**j >= result.valid_from()):
        assert agree(value(result.expression().subs(n=m)), truth(m))


@pytest.mark.parametrize(
    "text, printed",
    [
        ("y(n) = 1 + Sum_{k=0..n-1} y(k)", "y(n) = 2^n   for n >= 0"),
        ("(n-3) y(n) = Sum_{k=0..n-1} y(k), y(0) = 0", "y(n) = C0   for n >= 3"),
        ("y(n) = Sum_{k=1..2} k y(n-k), y(0) = 1, y(1) = 2", "y(n) = 2^n   for n >= 0"),
        ("y(n+1) = 3 - 2/y(n), y(0) = 2", "y(n) = 2   for n >= 0"),
        ("y(n+1) y(n) + 1 = 2 y(n), y(0) = 2", "y(n) = (n + 2)/(n + 1)   for n >= 0"),
        ("y(n+1)/y(n) = n + 1, y(0) = 1", "y(n) = factorial(n)   for n >= 0"),
        ("y(n+1) = (n-3) y(n)^2, y(0) = 1", "y(n) = 0   for n >= 4"),
        ("y(n+1) = y(n)^(n+1), y(0) = 2", "y(n) = 2^factorial(n)   for n >= 0"),
        ("y(n+1) = sqrt(y(n)), y(0) = -2", "no closed form was found"),
        ("y(n+1) = y(n)^p, y(0) = 2", "if p is real"),
        ("y(n) = 2 y((n-1)/2) + n, y(1) = 1", "if n + 1 is a power of 2"),
        ("y(n) = y(n/4) + y(n/8), y(1) = 1, y(2) = 1, y(4) = 1", "if n is a power of 2"),
        ("y(n) = 3 y(n/2) + n^(log(3)/log(2)), y(1) = 0", "= n^(log(3)/log(2))*log(n)/log(2) "),
        ("y(n) = y(floor(n/2)) + y(floor(n/3)), y(0) = 1", "no closed form was found"),
    ],
)
def test_answers_print_and_are_stored(text, printed):
    result = solve_recurrence(text)
    again = loads(dumps(result))
    assert printed in repr(result) and repr(again) == repr(result) and latex(result)
    assert str(again.terms(4)) == str(result.terms(4))


@pytest.mark.parametrize(
    "text, error, message",
    [
        ("y(n) = Sum_{k=0..n-1} y(k) y(n-1-k), y(0) = 1", ValueError, "not linear"),
        ("y(n) = Sum_{k=0..n-1} y(k)/(n-k), y(0) = 1", NotImplementedError, "weight"),
        ("y(n) = Sum_{k=0..floor(n/2)} y(k), y(0) = 1", NotImplementedError, "must run"),
        ("y(n) = Sum_{k=0..n-1} y(k), y(0) = 1, y(1) = 5", ValueError, "no sequence"),
        ("y(n+1) = 1 + 1/y(n), y(0) = -6765/10946", ValueError, r"y\(21\) is undefined"),
        ("y(n+1) = y(n)/(1 + y(n)), y(0) = -1/10^6", ValueError, r"y\(1000000\) is undefined"),
        ("1/y(n+1) = 1/y(n) - 1, y(0) = 1/50", ValueError, r"y\(50\) is undefined"),
        ("y(n+1) = y(n)/(1 + y(n)/(n-20)), y(0) = 1", ValueError, "n = 20"),
        ("y(n+1) = 3 - 2/y(n), y(0) = 3, y(2) = 5", ValueError, "gives 15/7"),
        ("y(n+1) = 3 - 2/y(n), y(m) = 3", NotImplementedError, "at integers"),
        ("y(n+1)^2 = y(n), y(0) = 2", ValueError, "not linear"),
        ("(y(n+1) - 1) (y(n) - 2) = 0", ValueError, "not linear"),
        ("y(n+1) y(n) = y(n)^3, y(0) = 0", ValueError, r"y\(1\) is undefined"),
        ("y(n) = y(n/2)^2, y(1) = 2", ValueError, "not linear"),
        ("y(n) = y(n/2) + y(n/3), y(1) = 1", NotImplementedError, "floor or ceil"),
        ("y(n) = 2 y(n/2) + n, y(1) = 1, y(2) = 7", ValueError, "gives 4"),
        ("a(2n) = a(n), a(2n+1) = a(n) + 1, a(1) = 1", ValueError, "another equation"),
    ],
)
def test_refusals(text, error, message):
    with pytest.raises(error, match=message):
        solve_recurrence(text)


def test_nested_sums_over_the_history():
    result = solve_recurrence("y(n) = Sum_{k=0..n-1} Sum_{j=0..k} y(j), y(0) = 1")
    follows(result, dict(enumerate(map(QQ, [1, 1, 3, 8, 21, 55]))))


def test_the_general_riccati_solution_has_the_fixed_points():
    result = solve_recurrence("y(n+1) = 3 - 2/y(n)")
    assert [value(result.expression(), n=5, C0=c) for c in (1, 2)] == [1, 2]


def test_zeros_on_a_residue_class():
    result = solve_recurrence("y(n+3) = 2 y(n)^2, y(0) = 0, y(1) = 1, y(2) = -1")
    follows(result, dict(enumerate(map(QQ, [0, 1, -1, 0, 2, 2, 0, 8, 8]))))


def test_an_excluded_parameter_is_solved_anew():
    assert solve_recurrence("y(n+1) = a y(n)/(1 + y(n)), y(0) = 1").subs(a=1)(9) == QQ((1, 10))


def test_values_at_huge_indices():
    result, m = (
        solve_recurrence("y(n) = y(floor(n/2)) + y(ceil(n/2)) + n - 1, y(1) = 0"),
        ZZ(10**100),
    )
    assert result(m) == m * m.nbits() - 2 ** m.nbits() + 1


def test_a_formula_for_powers_gives_no_other_value():
    rounded = solve_recurrence("y(n) = 2 y(floor(n/2)) + n, y(1) = 0")
    assert (rounded + 1)(8) == 25
    for result in rounded + 1, solve_recurrence("y(n) = 2 y(n/2) + n, y(1) = 0"):
        with pytest.raises(ValueError, match=r"power of 2|y\(3/2\)"):
            result(6)


def test_the_command_line_lists_the_powers(capsys):
    assert main(["--format", "json", "--terms", "3", "T(n) = 3 T(n/2) + n, T(1) = 1"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["terms"], data["terms_at"]) == (["1", "5", "19"], [1, 2, 4])
    assert data["conditions"] == ["n is a power of 2"] and "log(3)" in data["expression"]
