"""Expansions whose coefficients are no polynomials in the logarithm, and scales between the usual ones."""

import pytest
from direct import n
from sage.all import Infinity
from series import are_close, infinite_sum, number, parsed

from sage_pisigma import asymptotic_expansion, sequence_limit
from sage_pisigma.notations.sage_input import term_of
from sage_pisigma.terms.balls import Approximator
from sage_pisigma.terms.term import Rational


class Values(Approximator):
    """Takes 1 for every infinite sum and product."""

    def infinite(self, node):
        return Rational(1)

    def at(self, f, m):
        return self.ball(self(term_of(f), {"n": Rational(m)})).real().mid()


@pytest.mark.parametrize(
    "text",
    [
        "Sum(1/H(k),k,1,n)",
        "Sum(k/H(k)^2,k,1,2*n+1)",
        "Sum(1/(k*H(k)),k,1,n)",
        "Sum(H(k,2)/(H(k)*H(2*k)),k,1,n)",
        "Sum(log(H(k)),k,1,n)",
        "Sum((-1)^k*k/H(k),k,1,n)",
        "Sum(1/(sqrt(k)*log(k)),k,2,n)",
        "Sum(2^k/H(k),k,1,n)",
        "Sum(exp(sqrt(k)),k,1,n)",
        "log(H(3*n))*sqrt(H(n))",
    ],
)
def test_differences_agree_with_those_of_the_expansion(text):
    f, values = parsed(text), Values(200, rounds=True)
    found = asymptotic_expansion(f, n, 3)
    for m in 400, 800:
        a, b = (values.at(f, i) - values.at(found.expression(), i) for i in (m, 2 * m))
        assert abs(a - b) < 20 * max(values.at(found.error_term(), i) for i in (m, 2 * m))


@pytest.mark.parametrize(
    "text",
    [
        "Product(H(k),k,1,n)",
        "Product(H(k),k,1,2*n)",
        "Product(1+1/H(k),k,1,n)",
        "Product(1+H(k)/k,k,1,n)",
        "Product(H(k)+H(k)^2/k,k,1,n+1)",
        "Product(1+1/(k*H(k)),k,1,n)",
        "Product(1+1/sqrt(k),k,1,n)",
        "Product(C(2*k,k),k,1,n)",
        "Product(1/H(k)^3,k,1,n)",
        "1/Product(H(k)/(2+(-1)^k),k,1,n)",
        "Product(k+(-1)^k*k/2,k,1,n)",
        "Sum(Product(H(j),j,1,k),k,1,n)",
        "Sum(Product(1+H(j)/j,j,1,k)*2^k,k,1,n)",
    ],
)
def test_quotients_agree_with_those_of_the_expansion(text):
    f, values = parsed(text), Values(200, rounds=True)
    found = asymptotic_expansion(f, n, 2)
    a, b = (values.at(f, m) / values.at(found.expression(), m) for m in (601, 1200))
    assert abs(a / b - 1) < 2e-3


def test_an_integral_without_a_name_is_expanded():
    found = asymptotic_expansion(parsed("Sum(1/(log(k)^2+1),k,1,n)"), n, 4)
    # The integral of e^t/(t^2 + 1), by parts.
    expected = parsed("n*(1/log(n)^2 + 2/log(n)^3 + 5/log(n)^4 + 20/log(n)^5)")
    assert are_close(number(found.expression(), n=9), number(expected, n=9))
    assert (found.error_term() - parsed("n/log(n)^6")).is_trivial_zero()


@pytest.mark.parametrize(
    "text, expected",
    [
        ("log(log(n))/log(n)", 0),
        ("Sum(1/H(k),k,1,n)*H(n)/n", 1),
        ("(Sum(1/log(k),k,2,n) - n/log(n))*log(n)^2/n", 1),
        ("Sum(1/H(k),k,1,2*n)/Sum(1/H(k),k,1,n)", 2),
        ("Sum(1/(k*H(k)),k,1,n)/log(log(n))", 1),
        ("Sum(1/(k*H(k)),k,n,2*n)", 0),
        ("Sum(1/(k*sqrt(H(k))),k,1,n)/sqrt(log(n))", 2),
        ("Sum(1/(k*log(k)*log(log(k))),k,3,n)/log(log(log(n)))", 1),
        ("Sum(Product(H(j),j,1,k),k,1,n)/Product(H(j),j,1,n)", 1),
        ("Sum(Product(1+H(j)/j,j,1,k),k,1,n)/Product(1+H(j)/j,j,1,n)*log(n)/n", 1),
        ("Product(H(k),k,1,n)/log(n)^n", 0),
        ("Product(H(k),k,1,n)/10^n", Infinity),
        ("exp(sqrt(n))/n^log(n)", Infinity),
    ],
)
def test_limits(text, expected):
    assert sequence_limit(parsed(text), n).expression() == expected


@pytest.mark.parametrize(
    "term",
    [
        "1/(k*log(k)*log(log(k)))",
        "Sum(1/H(j),j,1,k)/k^2",
        "Product(H(j),j,1,k)/9^k",
        "1/Sum(1/H(j),j,1,k)",
    ],
)
def test_divergence(term):
    with pytest.raises(ValueError, match="diverges to Infinity"):
        infinite_sum(term, 3)


@pytest.mark.parametrize(
    "term", ["1/(k*log(k)*log(log(k))^2)", "Sum(1/H(j),j,1,k)/(k^2*H(k))", "exp(-sqrt(k))"]
)
def test_convergence_without_a_number(term):
    result = infinite_sum(term, 3)
    with pytest.raises(NotImplementedError, match="no bound is known"):
        result.n()


@pytest.mark.parametrize(
    "term",
    [
        "1/Product(H(j),j,1,k)",
        "Product(1/F(j),j,1,k)",
        "Product(H(j),j,1,k)/F(k)",
        "Product(1+H(j)/j,j,1,k)/3^k",
        "Sum(1/H(j),j,1,k)^2/3^k",
        "1/((1+1/H(k))*3^k)",
    ],
)
def test_fast_series_have_numbers(term):
    head = Values(200, rounds=True).at(parsed(f"Sum({term},k,1,n)"), 150)
    assert are_close(infinite_sum(term).n(digits=30), head)


def test_a_denominator_may_alternate():
    f = "1/(k*(H(k) + (-1)^k/2))"
    total = infinite_sum(f"{f} - ({f}).subs(k=k+1)")
    assert are_close(total.n(digits=30), 2)
