"""Roots, logarithms, holonomic sequences, and the numbers of Stirling and Bernoulli."""

import pytest
from direct import agree, k, n, name_of, read, subexpressions, unroll, value, y
from hypothesis import given
from hypothesis import strategies as st
from sage import all as sage
from sage.all import QQ, SR, ZZ, binomial, dumps, harmonic_number, loads
from sage.functions.other import symbolic_sum as Sum

import sage_pisigma
from sage_pisigma import define_sequence, prove_identity, simplify_sums, solve_recurrence, summation

NAMES = "fibonacci catalan_number subfactorial stirling_number1 stirling_number2 bernoulli".split()
SAGE = {name: lambda *args, name=name: QQ(getattr(sage, name)(*map(ZZ, args))) for name in NAMES}
SAGE["lucas"] = lambda m: QQ(sage.lucas_number2(ZZ(m), 1, -1))


def assert_equal(result, expr, **at):
    for m in range(result.valid_from(), result.valid_from() + 6):
        assert agree(*(value(z, n=m, **at, **SAGE) for z in (result.expression(), expr)))
    assert result.valid_from() <= 3


def has_sum(result):
    return "sum" in map(name_of, subexpressions(result.expression()))


@pytest.mark.parametrize(
    ("summand", "low", "answer"),
    [
        ("1/(sqrt(k+1) + sqrt(k))", 1, "sqrt(n + 1) - 1"),
        ("1/((k+1)^(2/3) + (k*(k+1))^(1/3) + k^(2/3))", 1, "(n + 1)^(1/3) - 1"),
        ("log(1 + 1/k)", 1, "log(n + 1)"),
        ("(k+1)^p - k^p", 1, "(n + 1)^p - 1"),
        ("fibonacci(k)", 0, "fibonacci(n + 2) - 1"),
        ("fibonacci(k)^2", 0, "fibonacci(n + 1)*fibonacci(n)"),
        ("binomial(n,k)*fibonacci(k)", 0, "fibonacci(2*n)"),
        ("binomial(n,k)*subfactorial(k)", 0, "factorial(n)"),
        ("stirling_number1(n,k)", 0, "factorial(n)"),
        ("(-1)^k*k!*stirling_number2(n,k)", 0, "(-1)^n"),
        ("k*stirling_number2(m+k,k)", 0, "stirling_number2(m + n + 1, n)"),
        ("stirling_number1(k,m)/k!", 0, "stirling_number1(n + 1, m + 1)/factorial(n)"),
        ("binomial(n,k)*bernoulli(k)", 0, "bernoulli(n)"),
    ],
)
def test_answers_come_in_the_users_functions(summand, low, answer):
    result = summation(read(summand), k, low, n)
    assert str(result.expression()) == answer
    assert_equal(result, Sum(read(summand), k, low, n), m=2)


SEQUENCES = (
    "sqrt(k+1), (2*k+1)^(1/3), log(k+2), (k+1)^p, fibonacci(k+1), lucas(2*k), catalan_number(k), "
    "legendre_P(k,x), hermite(k,x), chebyshev_U(k,x), laguerre(k,x), bernoulli(k), 1/(1+log(k+1))"
)
sequences = st.sampled_from([read(text) for text in SEQUENCES.split(", ")])
scalars = st.sampled_from([SR(1), k, 2**k, (-1) ** k, harmonic_number(k)])


@given(
    sequences,
    st.sampled_from([read("log(k+1)"), read("legendre_P(k,x)"), read("bernoulli(k)")]),
    scalars,
)
def test_a_planted_difference_telescopes(u, v, c):
    given_sum = Sum((u * c).subs(k=k + 1) - u * c + v.subs(k=k + 1) - v, k, 0, n)
    result = simplify_sums(given_sum, n)
    assert not has_sum(result)
    assert_equal(result, given_sum)


@given(sequences, scalars)
def test_a_random_sum_keeps_its_values(u, c):
    assert_equal(summation(u * c, k, 1, n), Sum(u * c, k, 1, n))


@given(
    st.sampled_from([n + 1, 2 * n + 3, harmonic_number(n + 1)]),
    st.integers(1, 3),
    st.integers(0, 1),
    scalars,
)
def test_sums_over_a_defined_sequence(a, b, rhs, c):
    equation, initial = y(n + 2) == a * y(n + 1) + b * y(n) + rhs, {0: 1, 1: 2}
    u, known = define_sequence("u", equation, y(n), initial), unroll(equation, initial, 12)
    assert [u(m) for m in range(8)] == [known[m] for m in range(8)]
    step = (c * u(k)).subs(k=k + 1) - c * u(k)
    for term, is_closed in (step, True), (c * u(k), False):
        result = summation(term, k, 0, n)
        assert not (is_closed and has_sum(result))
        assert_equal(result, Sum(term, k, 0, n), u=lambda i: known[int(i)])


def test_a_defined_sequence_is_stored_with_its_definition():
    u = define_sequence("u", y(n + 1) == (n + 1) * y(n) + 1, y(n), [1])
    assert loads(dumps(u(n))).subs(n=3) == 16
    assert loads(dumps(summation(k * u(k), k, 0, n)))(3) == 2 + 2 * 5 + 3 * 16


def test_the_convolution_of_legendres_polynomials():
    total = read("sum(legendre_P(k,x)*legendre_P(n-k,x), k, 0, n)")
    assert prove_identity(total == read("chebyshev_U(n,x)"), n).verify()


def test_aperys_numbers_are_his_sum():
    equation = (n + 2) ** 3 * y(n + 2) == (2 * n + 3) * (17 * n**2 + 51 * n + 39) * y(n + 1) - (
        n + 1
    ) ** 3 * y(n)
    u, total = (
        define_sequence("u", equation, y(n), [1, 5]),
        Sum(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, k, 0, n),
    )
    assert prove_identity(u(n) == total, n).verify()
    assert not prove_identity(u(n + 1) == 5 * total, n)


@pytest.mark.parametrize(
    ("name", "initial", "message"),
    [
        ("u", [1], "free"),
        ("u", None, "initial values"),
        ("2u", [1, 1], "name"),
        ("sin", [1, 1], "known function"),
    ],
)
def test_a_bad_definition_is_refused(name, initial, message):
    with pytest.raises(ValueError, match=message):
        define_sequence(name, y(n + 2) == y(n + 1) + y(n), y(n), initial)


@pytest.mark.parametrize("name", NAMES)
def test_at_numbers_the_functions_are_sages(name):
    for m in range(9):
        args = (ZZ(m), ZZ(3)) if name.startswith("stirling") else (ZZ(m),)
        ours, theirs = getattr(sage_pisigma, name), getattr(sage, name)(*args)
        assert (ours(*args), type(ours(*args))) == (theirs, type(theirs))
        assert ours(n, *args[1:]).subs(n=m) == theirs


def test_roots_in_coefficients():
    result = solve_recurrence(y(n + 1) == (n + 1).sqrt() * y(n), y(n), {0: 1})
    assert str(result) == "y(n) = product(sqrt(j), j, 1, n)   for n >= 0"
    assert (
        simplify_sums(read("product(sqrt(k+1)/sqrt(k), k, 1, n)"), n).expression() == (n + 1).sqrt()
    )


def test_values_with_many_roots():
    roots = [SR(m).sqrt() for m in range(41)]
    assert (summation(k.sqrt(), k, 0, n)(40) - sum(roots)).is_trivial_zero()
    assert summation(1 / (k.sqrt() + (k + 1).sqrt()), k, 1, 24).expression() == 4
    result = solve_recurrence(y(n + 1) == y(n) + n.sqrt(), y(n), {0: 0})
    assert (result.terms(41)[-1] - sum(roots[:-1])).is_trivial_zero()


def test_a_definition_is_linear():
    with pytest.raises(NotImplementedError, match="linear"):
        define_sequence("u", y(n + 1) == 2 * y(n) ** 2, y(n), [1])


def test_quotients_of_fibonacci_numbers_keep_their_names():
    result = solve_recurrence("y(n+1) = y(n) + 1/fibonacci(n+1), y(0) = 0")
    assert str(result) == "y(n) = sum(1/fibonacci(k), k, 1, n)   for n >= 0"
    series = summation(read("1/fibonacci(k)"), k, 1, sage.oo)
    assert abs(series.n(digits=20) - sum(1 / sage.fibonacci(m) for m in range(1, 120))) < 1e-18


def test_psi_with_a_parameter_stays_psi():
    result = summation(read("psi(k+a)"), k, 0, n)
    assert not has_sum(result)
    at = result.expression().subs(n=3, a=QQ((1, 3)))
    assert abs((at - sum(sage.psi(m + QQ((1, 3))) for m in range(4))).n()) < 1e-12


def test_the_bell_numbers_are_undecided_and_have_values():
    result = summation(sage_pisigma.stirling_number2(n, k), k, 0, n)
    assert "undecided" in str(result)
    assert result.terms(7) == [*map(sage.bell_number, range(7))]


def test_a_logarithm_takes_its_base_as_its_system_does():
    assert read("log(n, 2)") == read("Log[2, n]") == n.log() / SR(2).log()


def test_a_sum_over_roots_with_sines_in_it():
    given_term = read("root_sum((x*sin(a) - cos(a))^n/2, x, x^2 + 1)")
    assert_equal(simplify_sums(given_term, n), given_term)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sum(binomial(n+2,k)*bernoulli(k), k, 0, n+1)", "0"),
        ("sum(binomial(n+1,k)*bernoulli(n+1-k)/(k+1), k, 0, n+1)", "0"),
        ("sum(binomial(2*n+3,2*k)*bernoulli(2*k), k, 0, n+1)", "n + 3/2"),
        ("sum((-1)^k*binomial(n+1,k)*bernoulli(k), k, 0, n)", "n + 1"),
        ("sum(stirling_number1(k,m)/k!, k, 0, n)", "stirling_number1(n+1,m+1)/n!"),
        ("sum(stirling_number2(n+1,k), k, 0, n+1)", "sum((k+1)*stirling_number2(n,k), k, 0, n)"),
    ],
)
def test_identities_by_the_triangular_recurrences(left, right):
    verdict = prove_identity(read(left) == read(right), n)
    assert verdict.is_proved() and loads(dumps(verdict)).verify()


@pytest.mark.parametrize(
    ("summand", "low"),
    [
        ("1/log(k)", 2),
        ("1/(k*log(k-3)^2)", 5),
        ("k^(1/3)", 10),
        ("sqrt(k+30)", 1),
        ("(k+1)^(1/5) - k^(1/5)", 7),
        ("log(k)", 100),
    ],
)
def test_a_sum_needs_no_values_before_its_range(summand, low):
    result, total = summation(read(summand), k, low, n), Sum(read(summand), k, low, n)
    assert len(str(result.expression())) < 50 and result.valid_from() <= low
    assert agree(value(result.expression(), n=low + 9), value(total, n=low + 9))


def test_a_stirling_number_with_a_parameter_keeps_its_row():
    result = solve_recurrence(y(n + 1) == 2 * y(n), y(n), {0: read("stirling_number2(5,m)")})
    assert str(result.expression()) == "2^n*stirling_number2(5, m)"


def test_a_member_that_cancels_still_has_to_be_defined():
    for member in "bernoulli(n-3)", "legendre_P(n-3,x)":
        result = simplify_sums(read(f"(n+1)*{member} - n*{member} - {member} + 1"), n)
        assert result.expression() == 1 and result.valid_from() == 3
