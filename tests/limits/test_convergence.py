"""A divergent series never gets a value, and a series with parameters says where it converges."""

import pytest
from direct import k, n, y
from sage.all import QQ, Infinity, log, pi
from series import infinite_sum, parsed, simplified

from sage_pisigma import solve_recurrence, sum_recurrence, summation
from sage_pisigma.limits import equations
from sage_pisigma.notations.sage_input import term_of


@pytest.mark.parametrize(
    "text, how",
    [
        ("Sum(1/k,k,1,oo)", "to Infinity.*like 1/k"),
        ("Sum((-1)^k,k,0,oo)", "by oscillation"),
        ("Sum((-1)^k*k/(k+1),k,0,oo)", "by oscillation"),
        ("Sum(sin(k),k,0,oo)", "diverges"),
        ("Sum(C(2*k,k)/4^k,k,0,oo)", "to Infinity"),
        ("Sum((-1)^k/(sqrt(k)+(-1)^k),k,2,oo)", "to -Infinity.*like -1/k"),
        ("Sum(1/(k*H(k)),k,1,oo)", "to Infinity"),
        ("Sum(1/(k*log(k)),k,2,oo)", "to Infinity"),
        ("Sum((8/5 - H(k,2))/k,k,1,oo)", "to -Infinity"),
        ("Sum(F(k)*x^k,k,0,oo)", "for generic x"),
        ("Sum(a/k - 1/(k+1),k,1,oo)", r"\(a - 1\)/k"),
        ("Sum(1/(2*k+1),k,-oo,oo)", "diverges"),
        ("Sum(n^k,k,0,oo)", "at n = 10"),
        ("Sum(1/k,k,1,oo) - Sum(1/(k+1),k,1,oo)", "diverges"),
        ("Sum(Sum(1/(j+k)^2,j,1,oo),k,1,oo)", "diverges"),
        ("S(1,2,oo)", "diverges"),
        ("Product(1+1/k,k,1,oo)", "to Infinity"),
        ("Product(-1,k,1,oo)", "oscillation"),
        ("Sum(1/(k-5)^2,k,1,oo)", "pole at k = 5"),
        ("Sum(1/k^2,k,-oo,oo)", "pole at k = 0"),
    ],
)
def test_divergence_and_poles(text, how):
    with pytest.raises(ValueError, match=how):
        simplified(text)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("Sum(exp(I*k^2)/k,k,1,oo)", "undecided whether"),
        ("Sum(2^k*Product(j-n,j,0,k-1)/F(k),k,0,oo)", "may not at the integers"),
        ("Sum(1/(k^2*(k-n)),k,1,oo)", "not seen to be defined"),
        ("Sum(Sum(1/(2^j+k^3),j,1,oo),k,1,oo)", "exchanged"),
        ("Sum(C(n,k)/(k-n-1),k,0,oo)", "not seen to be defined"),
        ("Sum((x^k+2)/(x^k+1),k,0,oo)", "diverges.*if abs"),
        ("Sum(zeta(k)-1,k,2,oo)", r"zeta\(k\)"),
    ],
)
def test_what_is_not_decided_is_refused(text, cause):
    with pytest.raises(NotImplementedError, match=cause):
        simplified(text)


@pytest.mark.parametrize(
    "term, conditions",
    [
        ("x^k", ["abs(x) < 1"]),
        ("x^k/F(k)", []),
        ("C(2*k,k)*x^k", ["abs(x) < (1/4)"]),
        ("fibonacci(k)*x^k", ["abs(x) < 1/2*sqrt(5) - 1/2"]),
        ("fibonacci(k)/x^k", ["abs(x) > 1/2*sqrt(5) + 1/2"]),
        ("x^(2*k)/k", ["abs(x) < 1"]),
        ("q^k/((1-q^k)*(1-q^(k+1)))", ["abs(q) < 1"]),
        ("1/(x^k+1)", ["abs(x) > 1", "x^k + 1 != 0 for k >= 1"]),
        ("1/k^s", ["real_part(s) > 1"]),
    ],
)
def test_regions_of_convergence(term, conditions):
    assert [*map(str, infinite_sum(term).conditions())] == conditions


def test_a_value_outside_the_region_is_solved_again():
    result = infinite_sum("x^k/k")
    assert result.subs(x=-1) == -log(2) and result.subs(x=QQ((1, 2))) == -log(QQ((1, 2)))
    with pytest.raises(ValueError, match="diverges"):
        result.subs(x=2)


@pytest.mark.parametrize(
    "text, expected, start",
    [
        ("Sum(1/(k*(k+n)),k,1,oo)", "H(n)/n", 1),
        ("Sum(1/C(n+k,k),k,0,oo)", "n/(n-1)", 2),
        ("Sum(H(k+n)/k^2,k,1,oo)", "zeta(2)*H(n) - S(2,1,n) + 2*zeta(3)", 0),
        ("Sum(C(k,n)/3^k,k,0,oo)", "3/2^(n+1)", 0),
        ("Sum(C(n,k)*2^k,k,-oo,oo)", "3^n", 0),
        ("Sum(1/(k*(k+1)),k,n,oo)", "1/n", 1),
        ("Sum(2^k,k,-oo,n)", "2^(n+1)", 0),
        ("Sum((n/(n+1))^k,k,0,oo)", "n+1", 0),
        ("Sum(Sum(1/(j*(j+k)),j,1,oo),k,0,n)", "zeta(2) + S(1,1,n)", 0),
        ("hypergeometric((-n,),(),2)", "(-1)^n", 0),
    ],
)
def test_series_with_a_variable(text, expected, start):
    result = simplified(text)
    assert result == parsed(expected) and result.valid_from() == start and not result.conditions()


def test_values_below_the_range_are_series_too():
    assert infinite_sum("1/(k*(k+n))").exceptions() == {0: pi**2 / 6}
    with pytest.raises(ValueError, match="diverges"):
        infinite_sum("1/C(n+k,k)", 0)(1)


def test_a_series_without_a_closed_form_has_its_recurrence():
    result = infinite_sum("C(n+k,k)/F(k)", 0)
    c = result.recurrence().coefficients()
    assert not result.has_closed_form() and result(2) == parsed("7*e/2")
    assert not sum(a.subs(n=3) * result(3 + i) for i, a in enumerate(c)).expand()


def test_recurrences_and_series():
    f = parsed("H(k)/(k*(k+n))")
    assert sum_recurrence(f, k, 1, Infinity, y(n)).solve() == summation(f, k, 1, Infinity)
    assert sum_recurrence(parsed("2^k*C(n,k)"), k, 0, Infinity, y(n)).coefficients() == [-3, 1]
    first, step = parsed("Sum(1/2^k,k,0,oo), Sum(1/k^2,k,1,oo)")
    assert solve_recurrence(y(n + 1) == y(n) + step, y(n), {0: first}) == 2 + n * pi**2 / 6


@pytest.mark.parametrize(
    "term, right, wrong",
    [
        ("x^k/F(k)", "exp(x) - 1", "exp(x)"),
        ("x^(2*k)/k^2", "polylog(2, x^2)", "polylog(2, x)"),
        ("x^k/(k^2*C(2*k,k))", "2*arcsin(sqrt(x)/2)^2", "2*arctan(sqrt(x)/2)^2"),
    ],
)
def test_the_differential_equation_rejects_a_wrong_value(term, right, wrong):
    node = term_of(parsed(f"Sum({term},k,1,oo)"))
    equations.check(node, term_of(parsed(right)), ())
    with pytest.raises(ArithmeticError, match="differential equation"):
        equations.check(node, term_of(parsed(wrong)), ())
