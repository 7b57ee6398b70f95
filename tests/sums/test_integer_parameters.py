"""Results with a parameter below in a binomial coefficient hold at the integers that they allow."""

import pickle
from itertools import product

import pytest
from direct import agree, k, n, read, unroll, value, y
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, SR, binomial
from summing import allowed

from sage_pisigma import prove_identity, simplify_sums, solve_recurrence, summation
from sage_pisigma.notations.text import read_expression

m = SR.var("m")


def compared(text):
    """Compare with direct summation wherever the conditions hold, and return those points."""
    result = simplify_sums(text, n)
    grid = product(range(-2, 5), range(result.valid_from(), result.valid_from() + 6))
    points = [(a, b) for a, b in grid if allowed(result, m=a, n=b)]
    for a, b in points:
        assert agree(value(result.expression(), m=a, n=b), value(read(text), m=a, n=b)), (a, b)
    return points


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("C(n,m) + C(n,m+1)", "C(n+1,m+1)"),
        ("Sum[C(k,m), {k,0,n}]", "C(n+1,m+1) - C(0,m+1)"),
        ("Sum[C(k,m), {k,m,n}] - C(n+1,m+1)", "0"),
        ("Sum[C(k,m)/k, {k,1,n}]", "C(n,m)/m - C(0,m)/m"),
        ("Sum[C(n,k) C(n,m-k), {k,0,n}]", "C(2n,m)"),
        ("Sum[C(n,k) C(n,k+m), {k,0,n}]", "C(2n,n-m)"),
        ("Sum[n-k, {k,m,n}]", "(m-n)(m-n-1)/2"),
        ("n!/(n-m)!", "n!/gamma(n-m+1)"),
    ],
)
def test_short_forms(text, expected):
    assert str(simplify_sums(text, n).expression()) == str(read(expected))


@pytest.mark.parametrize(
    "text",
    [
        "Sum[C(k,m) H(k), {k,0,n}]",
        "Sum[C(k,m) 2^k, {k,0,n}]",
        "Sum[C(k,m)^2, {k,0,n}]",
        "Sum[C(2k,k+m)/4^k, {k,0,n}]",
        "Sum[Sum[C(j,m)/(j+1), {j,0,k}]/(k+1), {k,0,n}]",
        "Sum[Sum[j, {j,m,k}], {k,m,n}]",
        "Sum[C(n,k) C(k,m), {k,m,n}]",
        "Sum[C(n-k,m) C(k,m), {k,m,n-m}]",
        "Sum[C(m+k,m), {k,0,n}]",
        "Sum[C(k,m) (n-k), {k,m,n}]",
    ],
)
def test_a_formula_holds_at_integers(text):
    assert (2, 5) in compared(text)


@given(
    st.sampled_from(["C(k,m)", "C(k+1,m)", "C(n-k,m)", "C(k,k-m)", "C(m+k,m)", "C(n-m,k-m)"]),
    st.sampled_from(["1", "k", "2^k", "(-1)^k", "(n-k)"]),
    st.sampled_from(["0,n", "1,n", "m,n", "m+1,n", "0,n-m", "m,n-m"]),
)
def test_random_sums(term, factor, limits):
    compared(f"Sum[{term} {factor}, {{k,{limits}}}]")


@pytest.mark.parametrize("limits", ["m^2,n", "floor(m/2),n", "0,n+2^m", "n,m^3"])
def test_a_length_need_not_be_linear_in_the_parameter(limits):
    assert (2, 5) in compared(f"Sum[k (n-k), {{k,{limits}}}]")


def test_values_and_fractions():
    result = summation(binomial(k, m), k, 0, n)
    assert result(5).subs(m=2) == 20
    found = simplify_sums("1/((n-m)! m!)", n).expression()
    assert agree(value(found, n=3, m=QQ((1, 3))), value(read("1/((8/3)! (1/3)!)")))


def test_a_recurrence():
    equation = y(n + 1) == y(n) + binomial(n, m)
    found = solve_recurrence(equation, y(n), {0: 0}).expression()
    for i, expected in unroll(equation.subs(m=2), {0: 0}, 6).items():
        assert value(found, n=i, m=2) == expected


def test_contradictory_conditions_are_refused():
    with pytest.raises(NotImplementedError, match="empty at some values of m"):
        simplify_sums("Sum[Sum[j, {j,m+1,k-1}], {k,0,n}]", n)


@pytest.mark.parametrize(
    "identity",
    [
        "Sum[C(k,m), {k,0,n}] == C(n+1,m+1)",
        "Sum[C(k,m), {k,m,n}] == C(n+1,m+1)",
        "Sum[C(k,m) H(k), {k,0,n}] == C(n+1,m+1) (H(n+1) - 1/(m+1))",
        "Sum[C(n,k) C(k,m), {k,0,n}] == 2^(n-m) C(n,m)",
        "Sum[C(n-k,m) C(k,p), {k,0,n}] == C(n+1,m+p+1)",
        "Sum[q^(k-m) q_binomial(k,m,q), {k,0,n}] == q_binomial(n+1,m+1,q)",
        "Sum[j, {j,m,n}] == (n+m)(n-m+1)/2",
    ],
)
def test_proofs_for_integers(identity):
    verdict = pickle.loads(pickle.dumps(prove_identity(identity, n)))
    assert verdict.is_proved() and verdict.verify() and allowed(verdict, m=2, p=1, n=4)
    assert not allowed(verdict, m=5, p=1, n=4) and repr(verdict).startswith("Proved where")
    for a, b, c in product(range(-2, 4), (-1, 0, 2), range(6)):
        if a != -1 and allowed(verdict, m=a, p=b, n=c):
            assert agree(*(value(side, m=a, p=b, n=c) for side in read(identity).operands()))


def test_a_proof_belongs_to_its_identity():
    verdict = prove_identity("Sum[C(k,m), {k,m,n}] == C(n+1,m+1)", n)
    verdict._identity = read_expression("Sum[C(k,m), {k,m,n}] == C(n+2,m+1)")
    assert not verdict.verify()


@pytest.mark.parametrize(
    ("identity", "status"),
    [
        ("Sum[C(k,m), {k,0,n}] == C(n+2,m+1)", "refuted"),
        ("C(n,m) == 0", "refuted"),
        ("Sum[C(k,m), {k,m,n}] == C(n+2,m+1)", "undecided"),
        ("(-1)^(n+m) == (-1)^(n-m)", "undecided"),
        ("Sum[C(k,m), {k,0,n}] == C(n+1,m+1) - C(0,m+1)", "proved"),
    ],
)
def test_a_refutation_needs_to_hold_at_integers(identity, status):
    assert prove_identity(identity, n).status() == status
