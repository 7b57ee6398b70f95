"""Expansions have the known terms, and their errors are as small as they say."""

import pytest
from direct import n
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, AsymptoticRing, Infinity, RealField, euler_gamma, latex, log
from series import are_close, number, parsed

from sage_pisigma import asymptotic_expansion, sequence_limit, solve_recurrence
from sage_pisigma.notations.sage_input import term_of
from sage_pisigma.terms.balls import Approximator
from sage_pisigma.terms.term import Rational


@pytest.mark.parametrize(
    "text, order, expected, error",
    [
        ("H(n)", 4, "log(n) + euler_gamma + 1/(2*n) - 1/(12*n^2)", "n^-4"),
        ("H(n)^2/2", 1, "(log(n) + euler_gamma)^2/2", "log(n)/n"),
        ("F(n)", 2, "sqrt(2*pi*n)*(n/e)^n*(1 + 1/(12*n))", "(n/e)^n/n^(3/2)"),
        ("S(-1,n)", 2, "-log(2) + (-1)^n/(2*n)", "n^-2"),
        ("Sum(1/(2*k+1),k,0,n)", 1, "log(n)/2 + euler_gamma/2 + log(2)", "1/n"),
        ("Sum(1/C(n,k),k,0,n)", 3, "2 + 2/n + 4/n^2", "n^-3"),
        ("Sum(sqrt(k),k,1,n)", 2, "2*n^(3/2)/3 + sqrt(n)/2 + zeta(-1/2)", "n^(-1/2)"),
        ("Sum(C(2*k,k),k,0,n)", 1, "4^(n+1)/(3*sqrt(pi*n))", "4^n/n^(3/2)"),
        ("Product(1+1/k^2,k,1,n)", 2, "sinh(pi)/pi*(1 - 1/n)", "n^-2"),
        ("G(n+a)/G(n)", 2, "n^a*(1 + a*(a-1)/(2*n))", "n^(a-2)"),
        ("cos(pi*n/2)/n + sin(1/n)", 3, "cos(pi*n/2)/n + 1/n - 1/(6*n^3)", "n^-4"),
        ("H(n^2)", 5, "2*log(n) + euler_gamma + 1/(2*n^2) - 1/(12*n^4)", "n^-5"),
        ("H(n^2+n,2)", 4, "pi^2/6 - 1/n^2 + 1/n^3", "n^-4"),
        ("2^n + n^9", 5, "2^n", "2^n/n^5"),
        ("n^2 + 1", 5, "n^2 + 1", "0"),
    ],
)
def test_known_expansions(text, order, expected, error):
    found = asymptotic_expansion(parsed(text), n, order)
    for point in {"n": 7, "a": QQ((1, 3))}, {"n": 10, "a": QQ((5, 2))}:
        assert are_close(number(found.expression(), **point), number(parsed(expected), **point))
        assert are_close(number(found.error_term(), **point), number(parsed(error), **point))


FACTORS = """1 n 1/(2*n+1) (-1)^n 2^n H(n) H(2*n+1,2) H(n/2) S(2,1,n) S(-1,1,n) S(1,-2,n+1) C(2*n,n)
    1/C(3*n,n) G(n+1/3)/F(n) s_sum((1,1),(2,1),n) s_sum((2,1),(1/2,1),n) Sum(H(k)/(2*k+1),k,0,n)
    Sum(C(2*k,k)*H(k)/4^k,k,1,n) Sum(4^k/(k^3*C(2*k,k)),k,1,n) Sum(F(k),k,0,n) Sum(H(k)/(k^2+1),k,1,n)
    Product(2+1/k^2,k,1,n) Product(1+H(k)/k^2,k,1,n) floor(n/3) log(n+2) sqrt(n^2+1) (1+1/n)^n
    1/(H(n)+1) Sum(1/k,k,n,3*n)""".split()


@given(st.lists(st.sampled_from(FACTORS), min_size=1, max_size=2), st.integers(1, 4))
@settings(max_examples=settings().max_examples // 2)
def test_the_error_is_as_small_as_stated(parts, order):
    f = SR(parsed("*".join(f"({part})" for part in parts)))
    found, values = asymptotic_expansion(f, n, order), Approximator(300, rounds=True)
    numbers = RealField(200)
    ratios = []
    for m in 121, 481:
        truth = values.ball(values(term_of(f), {"n": Rational(m)})).real().mid()
        near = numbers(sequence_limit(found(m), n).n(200))
        ratios.append(abs(truth - near) / (abs(numbers(found.error_term().subs(n=m))) or 1))
    # A wrong term would make the ratio large, and the second at least twice the first.
    assert ratios[1] < 1.7 * ratios[0] + 0.1


def test_results_have_expansions():
    quicksort = solve_recurrence("n y(n) = (n+1) y(n-1) + 2 (n-1), y(0) = 0")
    found = quicksort.asymptotic_expansion(1)
    assert (found.expression() - 2 * n * log(n) - (2 * euler_gamma - 4) * n).is_zero()
    assert repr(found).endswith(" + O(log(n))") and r"O\left(" in latex(found)


def test_conversion_to_sages_ring():
    found = asymptotic_expansion(parsed("C(2*n,n)*H(n)"), n, 2).in_asymptotic_ring()
    assert isinstance(found.parent(), type(AsymptoticRing("n^ZZ", QQ))) and len(found.summands) == 5
    with pytest.raises(NotImplementedError, match="cannot hold"):
        asymptotic_expansion(parsed("n^a"), n, 2).in_asymptotic_ring()


@pytest.mark.parametrize(
    "text, expected",
    [
        ("H(2*n) - log(n)", "euler_gamma + log(2)"),
        ("n*(H(n) - log(n) - euler_gamma)", "1/2"),
        ("S(1,1,n) - H(n)^2/2", "pi^2/12"),
        ("H(n)/log(n)", "1"),
        ("(1 + 1/n)^n", "e"),
        ("F(n)^(1/n)/n", "1/e"),
        ("sqrt(n^2 + n) - n", "1/2"),
        ("n*F(n)*(e - Sum(1/F(k),k,0,n))", "1"),
        ("Sum((-1)^k*C(n,k)/k,k,1,n) + log(n)", "-euler_gamma"),
        ("n*Sum(1/k^2,k,n,oo)", "1"),
        ("arctan(n)", "pi/2"),
        ("sin(n)/n + 1/((3 + (-1)^n)*n)", "0"),
        ("n*(2 + (-1)^n)", "oo"),
        ("-H(n)", "-oo"),
    ],
)
def test_limits(text, expected):
    found = sequence_limit(parsed(text), n)
    assert found == parsed(expected) and (found == Infinity) == (expected == "oo")


@pytest.mark.parametrize(
    "text, error, cause",
    [
        ("(-1)^n", ValueError, "no limit"),
        ("(-2)^n", ValueError, "no limit"),
        ("sin(n)", ValueError, "no limit"),
        ("a*n", NotImplementedError, "direction"),
        ("Sum(C(n,k)^3,k,0,n)/8^n", NotImplementedError, "definite sum"),
        ("2^(2^n)/n", NotImplementedError, "exponent"),
    ],
)
def test_sequences_without_a_known_limit(text, error, cause):
    with pytest.raises(error, match=cause):
        sequence_limit(parsed(text), n)


@pytest.mark.parametrize(
    "order, error", [(0, ValueError), (1.5, TypeError), (1000, NotImplementedError)]
)
def test_bad_orders(order, error):
    with pytest.raises(error, match="order"):
        asymptotic_expansion(n, n, order)
