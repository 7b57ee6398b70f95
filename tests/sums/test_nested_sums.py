"""Sums of nested sums, as vectors over words, have the values of their definitions."""

import operator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from direct import name_of, subexpressions, value
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, binomial, factorial, function, harmonic_number, prod, var, zeta
from sage.functions.other import symbolic_sum
from sage.symbolic.operators import add_vararg, mul_vararg
from summing import check

from sage_pisigma import (
    harmonic_sum,
    prove_identity,
    s_sum,
    simplify_sums,
    solve_recurrence,
    summation,
)
from sage_pisigma.checking.expansion import RejectedError
from sage_pisigma.checking.proofs import checked
from sage_pisigma.interface.inputs import term_of
from sage_pisigma.notations.sage_output import to_value
from sage_pisigma.sums.by_words import in_words
from sage_pisigma.terms.evaluation import value_of

n, k, j, x = var("n k j x")
H, S, y = harmonic_number, harmonic_sum, function("y")
NAMED = "harmonic_number", "harmonic_sum", "s_sum"

words = st.lists(st.sampled_from([1, 1, 2, -1, -2]), max_size=2)
small = st.integers(0, 2)
kernels = st.sampled_from(
    [
        SR(1),
        (-1) ** k,
        2**k,
        binomial(n, k),
        (-1) ** k * binomial(n, k),
        (-1) ** k / binomial(n, k),
        1 / binomial(n, k),
        binomial(n + 1, k) / 3**k,
        (-1) ** k / binomial(n + 2, k + 1),
        binomial(n + k, k),
    ]
)
cofactors = st.sampled_from([SR(1), k, n - 2 * k, k**2, 1 / (n + k), 1 / (2 * k + 1), 1 / (n + 1)])


@st.composite
def sums(draw):
    low, gap = draw(small), draw(small)
    f = draw(kernels) * draw(cofactors)
    f /= (k + 1 - low + draw(small)) ** draw(small) * (n - k + 1 - gap + draw(small)) ** draw(small)
    for z in draw(st.sampled_from([(k,), (k, n - k), (k, n - k), (n - k,), (k, n + k)])):
        word = draw(words)[:1]
        f *= S(*word, z + draw(small)) if word else 1
    return f, k, low, n - gap


def named_factors(expr):
    """For each term of the expansion, the arguments of its named sums."""
    whole = expr.expand()
    for term in whole.operands() if whole.operator() is add_vararg else [whole]:
        parts = term.operands() if term.operator() is mul_vararg else [term]
        pairs = (z.operands() if z.operator() is operator.pow else (z, 1) for z in parts)
        yield [
            str(z.op[0] if name_of(z) == "harmonic_number" else z.op[-1])
            for z, e in pairs
            if name_of(z) in NAMED
            for _ in range(int(e))
        ]


def is_linear(expr):
    return all(len(set(found)) == len(found) for found in named_factors(expr))


def is_named(expr):
    return not any(name_of(z) in ("sum", "product") for z in subexpressions(expr))


@settings(max_examples=20)
@given(sums())
def test_random_sums_have_their_values(problem):
    total = symbolic_sum(*problem, hold=True)
    found = in_words(term_of(total), "n", True)
    assert (start := found.proviso.start) <= 6
    for m in start, start + 3:
        assert to_value(value_of(found.term, {"n": m})) == value(total, n=m)


@settings(max_examples=10)
@given(words, words, small, st.sampled_from([SR(1), (-1) ** k / binomial(n, k), 2**k]))
def test_both_bases_agree_and_are_proved(a, b, power, kernel):
    f = kernel * S(1, *a[:1], k) * S(*b or [1], n - k) / k**power
    linear, algebraic = (
        summation(f, k, 1, n - 1, basis=basis) for basis in ("linear", "algebraic")
    )
    assert is_linear(linear.expression()) and is_named(algebraic.expression())
    assert simplify_sums(linear.expression() - algebraic.expression(), n) == 0
    verdict = prove_identity(
        symbolic_sum(f, k, 1, n - 1) == linear.expression(), n, linear.valid_from()
    )
    assert verdict.is_proved()


@pytest.mark.parametrize(
    "f",
    [
        S(2, 1, n + k) * H(n - k) / k,
        binomial(n, k) ** 2 * S(2, 1, k),
        (-1) ** k * binomial(n, k) * S(2, 1, n + k),
        S(1, 1, 2 * k) / k,
        S(2, 1, k) / (2 * k + 1),
        s_sum((1, 1), (2, QQ(1) / 3), k) * S(-1, 1, n - k) / k,
        symbolic_sum(H(j) * H(k - j, 2) / j, j, 1, k) * H(n - k) / k,
        symbolic_sum(symbolic_sum(H(x) * H(j - x) / x, x, 1, j) * H(k - j), j, 1, k) / (n - k + 1),
    ],
    ids=range(8),
)
@pytest.mark.parametrize("basis", ["linear", "algebraic"])
def test_answers_are_named_sums(f, basis):
    result = summation(f, k, 1, n, basis=basis)
    check(result, symbolic_sum(f, k, 1, n), 4)
    assert is_named(result.expression())
    assert basis != "linear" or is_linear(result.expression())


@settings(max_examples=25)
@given(st.data())
def test_double_sums_over_triangles(data):
    a, b, c, d = (data.draw(st.integers(0, 2)) for _ in range(4))
    f, low, high = data.draw(
        st.sampled_from(
            [
                (H(j) * H(n - j + 2) / (k + 1), c, k + d - 1),
                (H(j, 2) * H(k) / (j - k + 1), k + c, n + d - 1),
                (H(j) * H(n - k) / (j + 1), k + c, n + d - 1),
                (H(j) * 2**k / (n - j + 3), c, n - k + d - 1),
                (S(-1, j) * H(k) / (n - j - k + 3), c, n - k + d - 1),
                (H(j) * H(n - j + 1) / (k + 2), n - k + c, n + d - 1),
            ]
        )
    )
    total = symbolic_sum(symbolic_sum(f, j, low, high), k, a, n - b)
    found = in_words(term_of(total), "n", True)
    for m in range(found.proviso.start, found.proviso.start + 5):
        assert to_value(value_of(found.term, {"n": m})) == value(total, n=m)


@pytest.mark.parametrize(
    "f, low, high",
    [(S(2, 1, k) * H(2 * n - k) / k, 1, 2 * n), (S(2, 1, k) * H(k - n) / (k + 1), n, 2 * n)],
    ids=range(2),
)
def test_limits_at_multiples(f, low, high):
    result = summation(f, k, low, high)
    check(result, symbolic_sum(f, k, low, high), 4)
    assert is_named(result.expression())


def test_an_executor_gives_the_serial_answer():
    parts = (c * S(2, 1, k) * H(n - k) / k for c in (1, 2**k, (-1) ** k * binomial(n, k)))
    expr = sum(symbolic_sum(f, k, 1, n) for f in parts)
    with ThreadPoolExecutor(2) as pool:
        assert repr(simplify_sums(expr, n, executor=pool)) == repr(simplify_sums(expr, n))


def test_many_sums_with_one_part_are_solved_as_one():
    terms = ((k + i) ** (i % 3) * binomial(n, k) ** e for i in range(6) for e in (2, 3))
    expr = sum((n + i) * symbolic_sum(f, k, 0, n) for i, f in enumerate(terms))
    result = simplify_sums(expr, n)
    check(result, expr, 4)
    assert len(result._found.unsolved) == 1


def test_a_pole_beside_an_empty_sum_is_not_lost():
    with pytest.raises(ValueError, match="pole"):
        summation(symbolic_sum(H(j) / (j - k), j, k + 1, n) * H(k) / (n - k), k, 1, n)


@pytest.mark.parametrize("cofactor", [SR(1), binomial(n + x, n), SR(2).sqrt() / (n - 3)], ids=str)
def test_a_long_vector_stays_out_of_the_rings(cofactor):
    total = symbolic_sum(S(2, 1, k) * S(2, 1, n - k) / k, k, 1, n)
    expr = cofactor * total + symbolic_sum(binomial(n, k) ** 3, k, 0, n)
    result = simplify_sums(expr, n, basis="linear")
    check(result, expr, 3, x=QQ(1) / 3)
    assert result.recurrence().order() == 2 and is_linear(result.expression())
    assert result.valid_from() == (4 if cofactor.has(n - 3) else 0)


def test_many_held_sums_do_not_replace_one():
    f = S(2, 1, k) * S(2, 2, k) * k**2 / (2 * k + 1) / factorial(k)
    result = summation(f, k, 0, n)
    assert len(repr(result)) < 200 and len(repr(result.closed_form())) > 2000


def test_parameters_bring_conditions():
    f = x**k * binomial(n, k) * S(2, 1, k) * zeta(3) * 2**x
    result = summation(f, k, 0, n, basis="linear")
    assert [*map(str, result.conditions())] == ["x + 1 != 0"]
    check(result, symbolic_sum(f, k, 0, n), 4, x=QQ(2) / 5)


def test_a_pole_in_the_range_is_named():
    with pytest.raises(ValueError, match="pole"):
        summation(S(2, 1, k) * H(n - k) / (k - 3), k, 1, n)


def test_a_binomial_transform_is_the_dual_word():
    result = summation((-1) ** k * binomial(n, k) * S(2, 1, 2, k) / k**2, k, 1, n, basis="linear")
    assert result.expression() == -S(1, 2, 3, 1, n)


def test_a_forged_certificate_is_rejected():
    total = symbolic_sum((-1) ** k / binomial(n, k) * S(2, 1, k) * H(n - k) / k, k, 1, n - 1)
    answer = simplify_sums(total, n).expression()
    proof = prove_identity(total == answer, n, 1)._outcome
    left, right = term_of(total), term_of(answer)
    assert checked(left, right, "n", proof) == ()
    first, second, *rest = proof.reductions
    for forged in (), (second, *rest), (replace(first, g=second.g), second, *rest):
        with pytest.raises(RejectedError):
            checked(left, right, "n", replace(proof, reductions=forged))
    with pytest.raises(RejectedError):
        checked(left, right + term_of(prod(n - i for i in range(20))), "n", proof)


def test_a_false_identity_is_refuted():
    total = symbolic_sum(S(2, 1, k) * H(n - k) / k, k, 1, n)
    wrong = simplify_sums(total, n).expression() + binomial(n, 7)
    assert prove_identity(total == wrong, n).counterexample() == 7


@pytest.mark.parametrize(
    "equation",
    [
        y(n + 1) - y(n) == H(n) ** 2 / (n + 1),
        y(n + 1) - 2 * y(n) == S(2, 1, n) * H(n) * x**n,
        (n + 1) * y(n + 1) - 2 * (2 * n + 1) * y(n) == H(n) ** 2 * binomial(2 * n, n),
    ],
    ids=range(3),
)
def test_recurrences_in_the_linear_basis(equation):
    linear, algebraic = (
        solve_recurrence(equation, y(n), {0: 1}, basis=basis).expression()
        for basis in ("linear", "algebraic")
    )
    assert is_linear(linear) and not is_linear(algebraic)
    assert all(value(linear - algebraic, n=m, x=QQ(3)) == 0 for m in range(1, 6))


def test_an_unknown_basis_is_refused():
    with pytest.raises(ValueError, match="'algebraic' or 'linear', not 'lyndon'"):
        summation(H(k), k, 1, n, basis="lyndon")
