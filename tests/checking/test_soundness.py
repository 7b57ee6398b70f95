"""False statements are never proved, and inputs at the edge of a definition get the right value."""

import json
import subprocess
import sys

import pytest
import sympy
from direct import k, n, read, value
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, I, exp, harmonic_number, latex, sqrt
from sage.combinat import q_analogues
from summing import check

from sage_pisigma import prove_identity, q_binomial, simplify_sums, solve_recurrence, summation
from sage_pisigma.batches.records import solve_line

TRUE = [
    ("Sum[k^2, {k,0,n}]", "n (n+1) (2n+1)/6"),
    ("Sum[H(k), {k,1,n}]", "(n+1) H(n) - n"),
    ("Sum[C(n,k)^2, {k,0,n}]", "C(2n,n)"),
    ("Sum[k C(n,k), {k,0,n}]", "n 2^(n-1)"),
    ("Sum[(-1)^k C(n,k)/(k+1), {k,0,n}]", "1/(n+1)"),
    ("Sum[C(k-1,k), {k,0,n}]", "1"),
    ("Sum[floor(k/2), {k,0,n}]", "floor(n/2) ceil(n/2)"),
    ("Pochhammer[n+3,-2]", "n!/(n+2)!"),
]
#: Sequences that are 1 at one point and 0 at the other natural numbers.
SPIKES = ["C(0, n-{m})", "C(n,{m}) C({m},n)", "0^abs(n-{m})", "max(0, 1 - abs(n-{m}))"]


@pytest.mark.parametrize("left, right", TRUE)
def test_the_unchanged_identities_are_proved(left, right):
    assert prove_identity(f"{left} == {right}", n).verify()


@given(st.sampled_from(TRUE), st.sampled_from(SPIKES), st.integers(0, 70))
def test_a_change_at_one_point_is_never_proved(sides, spike, m):
    verdict = prove_identity(f"{sides[0]} == {sides[1]} + {spike.format(m=m)}", n)
    assert not verdict.is_proved() and verdict.counterexample() in (m, None)


@given(st.sampled_from(TRUE[:7]), st.sampled_from(SPIKES[:2] + ["C(n,{m})/n!"]), st.integers(0, 30))
@settings(max_examples=15)
def test_a_change_by_one_term_is_never_proved(sides, extra, m):
    left = sides[0].replace("Sum[", f"Sum[{extra.format(m=m + 1).replace('n', 'k')} + ", 1)
    assert not prove_identity(f"{left} == {sides[1]}", n).is_proved()


@pytest.mark.parametrize(
    "identity",
    [
        sqrt((10 + I) ** n) == sqrt(10 + I) ** n,
        "((-1)^n)^(1/2) == I^n",
        "sqrt((n-30)^2) == 30 - n",
        "(x^n)^(1/2) == x^(n/2)",
        "(a b)^(n/2) == a^(n/2) b^(n/2)",
        "Pochhammer[n+3,-2] == 1",
        "Pochhammer[n+1,1/2] == 1",
        "FactorialPower[n,-2] == 1",
        "q_pochhammer(-1, 2^(n+2), 2) == 1",
        "Sum[C(k-1,k), {k,0,n}] == 0",
        "C(n-9, n-8) == 0",
        SR.var("e") ** n == exp(n),
        SR.symbol("pi") * n == SR.pi() * n,
        "Sum[a_k, {k,1,n}] == n a_k",
        "Sum[a_{k+1}, {k,1,n}] == n a_{n+1}",
    ],
    ids=lambda v: str(v)[:30],
)
def test_false_statements(identity):
    verdict = prove_identity(identity, n)
    assert not verdict.is_proved()


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Pochhammer[n+3,-2]", "1/((n+1)(n+2))"),
        ("FactorialPower[n,-2]", "1/((n+1)(n+2))"),
        ("Pochhammer[n+1,1/2]", "gamma(n+3/2)/n!"),
        ("Sum[C(k-1,k), {k,0,n}]", "1"),
        ("Sum[Sum[Sum[C(n-j+r,s), {s,0,n-j+r}], {r,0,j}], {j,0,n}]", "n 2^(n+1) + 1"),
    ],
)
def test_the_right_values(text, expected):
    check(simplify_sums(text, n), read(expected))


def test_a_late_zero_is_found():
    verdict = prove_identity("(H(n+1) - H(50))/(H(n) - H(50)) == 1 + 1/((n+1)(H(n) - H(50)))", n)
    assert verdict.is_proved() and verdict.valid_from() == 51


def test_zeros_on_a_curve_are_a_condition():
    result = summation("1/(k^2-n-50) - 1/((k+1)^2-n-50)", k, 0, n)
    assert any("k^2" in str(c) and "!= 0" in str(c) for c in result.conditions())


def test_conditions_and_exceptions_are_shown():
    result = summation("a^k", k, 0, n)
    assert repr(result).endswith("if a - 1 != 0") and r"a - 1 \ne 0" in latex(result)
    data = json.loads(json.dumps(solve_line("simplify: Sum[(-1)^k C(n,k), {k,0,n}]")))
    assert data["exceptions"] == {"0": "1"}


@pytest.mark.parametrize("q", [1, -1, I])
def test_q_binomials_at_roots_of_unity(q):
    result = simplify_sums(q_binomial(n + 2, 2, q), n)
    for m in range(result.valid_from(), 9):
        expected = value(q_analogues.q_binomial(m + 2, 2)(q))
        assert abs(value(result.expression(), n=m) - expected) < 1e-50


def test_sums_of_q_binomials_at_roots_of_unity():
    check(summation(q_binomial(n, k, 1), k, 0, n), 2**n)
    check(summation(q_binomial(n, k, -1), k, 0, n), read("2^ceil(n/2)"))


def test_a_pole_outside_the_range():
    assert summation("1/((k-3000)(k-3001))", k, 1, 2500).expression() == QQ((1, 600))


def test_what_sage_and_sympy_return():
    assert simplify_sums((1 / k).sum(k, 1, n) + 1 / (n + 1), n)(3) == harmonic_number(4)
    m, u = sympy.Symbol("m", integer=True), sympy.Function("u")
    assert solve_recurrence(u(m + 1) - 2 * u(m), u(m), {u(0): 1})(10) == 1024


def test_a_huge_shift_is_refused():
    with pytest.raises(NotImplementedError, match="shift"):
        summation("H(k + 10^400)", k, 1, n)


def test_a_child_process_ignores_the_current_folder(tmp_path):
    (tmp_path / "flint.py").write_text("raise SystemExit(9)")
    code = "import sage_pisigma as p; print(p.solve_recurrence('y(n+1)=y(n), y(0)=7', timeout=99))"
    run = subprocess.run([sys.executable, "-P", "-c", code], cwd=tmp_path, capture_output=True)
    assert run.stdout.startswith(b"y(n) = 7")
