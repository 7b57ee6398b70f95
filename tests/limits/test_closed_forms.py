"""Infinite sums and products get the closed forms that the literature has for them."""

import pytest
from direct import size
from sage.all import QQ
from series import are_close, infinite_sum, number, parsed, simplified

POINT = {
    "a": QQ((1, 3)),
    "b": QQ((1, 5)),
    "c": QQ((-3, 7)),
    "x": QQ((1, 9)),
    "s": QQ((5, 2)),
    "t": 2,
}

SUMS = [
    ("1/k^2", 1, "pi^2/6"),
    ("(-1)^k/(2*k+1)^3", 0, "pi^3/32"),
    ("(-1)^k/(2*k+1)^2", 0, "catalan"),
    ("1/(3*k+1)^3", 0, "2*sqrt(3)*pi^3/243 + 13*zeta(3)/27"),
    ("(-1)^k/(4*k+1)", 0, "sqrt(2)*(pi/8 + log(1+sqrt(2))/4)"),
    ("1/(k^2+1)^2", 1, "pi^2*(coth(pi)^2-1)/4 + pi*coth(pi)/4 - 1/2"),
    ("1/(k^2+k+1)", 0, "pi*tanh(sqrt(3)*pi/2)/sqrt(3)"),
    ("1/(k^2-2)", 1, "1/4 - sqrt(2)*pi*cot(sqrt(2)*pi)/4"),
    ("1/(k^2+a^2)", 1, "pi*coth(pi*a)/(2*a) - 1/(2*a^2)"),
    ("1/(k+a)^2", 0, "psi(1, a)"),
    ("1/(fibonacci(k)*fibonacci(k+2))", 1, "1"),
    ("(4/(8*k+1) - 2/(8*k+4) - 1/(8*k+5) - 1/(8*k+6))/16^k", 0, "pi"),
    ("H(k)/k^3", 1, "pi^4/72"),
    ("H(k)^3/k^4", 1, "231/16*zeta(7) - 51/4*zeta(3)*zeta(4) + 2*zeta(2)*zeta(5)"),
    ("H(2*k)/k^2", 1, "11/4*zeta(3)"),
    ("H(k)/(2^k*k^2)", 1, "zeta(3) - pi^2*log(2)/12"),
    ("(-1)^k*H(k)/(2*k+1)", 1, "catalan - pi*log(2)/2"),
    ("(zeta(2) - H(k,2))/k", 1, "zeta(3)"),
    ("H(k)*x^k/k", 1, "polylog(2,x) + log(1-x)^2/2"),
    ("1/C(2*k,k)", 1, "1/3 + 2*sqrt(3)*pi/27"),
    ("1/(k^4*C(2*k,k))", 1, "17*pi^4/3240"),
    ("(-1)^k/(k^3*C(2*k,k))", 1, "-2*zeta(3)/5"),
    ("2^k/(k^3*C(2*k,k))", 1, "pi*catalan + pi^2*log(2)/8 - 35*zeta(3)/16"),
    ("4^k/(k^3*C(2*k,k))", 1, "pi^2*log(2) - 7*zeta(3)/2"),
    ("C(2*k,k)/(16^k*(2*k+1)^3)", 0, "7*pi^3/216"),
    ("C(2*k,k)*H(k)/(4^k*k)", 1, "pi^2/3"),
    ("H(k)/(k*C(2*k,k))", 1, "2*psi(1,1/3)/9 - 5*pi^2/54 - sqrt(3)*pi*log(3)/9"),
    ("x^k/(k^2*C(2*k,k))", 1, "2*arcsin(sqrt(x)/2)^2"),
    ("G(k+1/2)*x^k/(F(k)*(2*k+1))", 0, "sqrt(pi)*arcsin(sqrt(x))/sqrt(x)"),
    ("C(2*k,k)^2/(16^k*(k+1))", 0, "4/pi"),
    ("C(2*k,k)^2/32^k", 0, "G(1/4)^2/(2*pi^(3/2))"),
    ("C(2*k,k)^3/64^k", 0, "G(1/4)^4/(4*pi^3)"),
    ("x^k/(2*k+1)", 0, "arctanh(sqrt(x))/sqrt(x)"),
    ("(-1)^k*x^(2*k+1)/(2*k+1)", 0, "arctan(x)"),
    ("(-1)^k*x^(2*k+1)/F(2*k+1)", 0, "sin(x)"),
    ("k*x^(2*k)/F(2*k)", 0, "x*sinh(x)/2"),
    ("1/F(3*k)", 0, "e/3 + 2*cos(sqrt(3)/2)/(3*sqrt(e))"),
    ("(-1)^k*x^(2*k+1)/(F(k)*(2*k+1))", 0, "sqrt(pi)*erf(x)/2"),
    ("C(a,2*k)*x^(2*k)", 0, "((1+x)^a + (1-x)^a)/2"),
    ("(-1)^k*G(k+a)*G(k+b)/(G(k+1+a-b)*F(k))", 0, "G(a/2)*G(b)/(2*G(1+a/2-b))"),
    (
        "G(k+a)*G(k+b)*G(k+c)/(G(k+1+a-b)*G(k+1+a-c)*F(k))",
        0,
        "G(a/2)*G(b)*G(c)*G(1+a/2-b-c)/(2*G(1+a-b-c)*G(1+a/2-b)*G(1+a/2-c))",
    ),
    ("G(k+a)/(F(k)*(k+b))", 0, "pi*G(b)/(sin(pi*a)*G(1+b-a))"),
    ("sin(k)/k", 1, "(pi-1)/2"),
    ("cos(k)/k^2", 1, "pi^2/6 - pi/2 + 1/4"),
    ("x^k*cos(k*t)", 0, "(1-x*cos(t))/(1-2*x*cos(t)+x^2)"),
    ("(-1)^(k*(k+1)/2)/k", 1, "-pi/4 - log(2)/2"),
    ("1/k^s", 1, "zeta(s)"),
    ("(-1)^k/sqrt(k)", 1, "(sqrt(2)-1)*zeta(1/2)"),
    ("log(1+1/k^2)", 1, "log(sinh(pi)/pi)"),
    ("floor(k/2)/2^k", 1, "2/3"),
    ("x^k/((1-x^k)*(1-x^(k+1)))", 1, "x/(1-x)^2"),
    ("1/((k+1)*H(k)*H(k+1))", 1, "1"),
    ("2^k*(1/(k*(k+1)) - 1/k + 1/(k+1))", 1, "0"),
]
OTHERS = [
    ("Product(1+1/k^2,k,1,oo)", "sinh(pi)/pi"),
    ("Product(1-a^2/(k*pi)^2,k,1,oo)", "sin(a)/a"),
    ("Product((k^3-1)/(k^3+1),k,2,oo)", "2/3"),
    ("Product(1+(-1)^k/k,k,2,oo)", "1"),
    ("Product(1-1/k,k,2,oo)", "0"),
    ("Sum(1/(k^2+1),k,-oo,oo)", "pi*coth(pi)"),
    ("Sum(2^(-abs(k)),k,-oo,oo)", "3"),
    ("Sum(1/F(k),k,-oo,oo)", "e"),
    ("Sum(Sum(1/(j^2*k^2*(j+k)),j,1,oo),k,1,oo)", "pi^2*zeta(3)/3 - 3*zeta(5)"),
    ("Sum(Sum(Sum(1/(i*j*k*(i+j+k)),i,1,oo),j,1,oo),k,1,oo)", "pi^4/15"),
    ("Sum(Sum(1/j^3,j,k,oo)/k,k,1,oo)", "pi^4/72"),
    ("Sum(Sum(C(k,j)^2,j,0,k)/5^k,k,0,oo)", "sqrt(5)"),
    ("S(2,1,oo) + S(-1,oo) + s_sum((2,),(1/2,),oo)", "2*zeta(3) - log(2) + pi^2/12 - log(2)^2/2"),
    ("hypergeometric((1,1),(2,),x)", "-log(1-x)/x"),
    ("Sum(1/((k^2+1)*2^k),k,1,oo) - Sum(1/(((k+1)^2+1)*2^(k+1)),k,0,oo)", "0"),
]


def check(result, expected):
    found, model = result.expression(), parsed(expected) + 0 * parsed("k")
    assert result.has_closed_form() and "I" not in str(found)
    assert are_close(number(found, **POINT), number(model, **POINT))
    assert size(found) <= 2 * size(model) + 10


@pytest.mark.parametrize("term, low, expected", SUMS)
def test_sums(term, low, expected):
    check(infinite_sum(term, low), expected)


@pytest.mark.parametrize("text, expected", OTHERS)
def test_products_and_multiple_sums(text, expected):
    check(simplified(text), expected)


@pytest.mark.parametrize(
    "term, form",
    [
        ("H(k,3)/k^5", "harmonic_sum(6, 2, +Infinity)"),
        ("(-1)^k*H(k)/k^5", "harmonic_sum(-5, 1, +Infinity)"),
        ("H(k)*x^k/k^2", "s_sum((2, 1), (x, 1), +Infinity)"),
        ("1/(k^3+k+1)", "root_sum("),
    ],
)
def test_what_is_irreducible_keeps_a_name(term, form):
    result = infinite_sum(term)
    assert form in str(result.expression()) and result.has_closed_form()


@pytest.mark.parametrize(
    "term, form",
    [
        ("x^k/F(k)^2", "hypergeometric((), (1,), x)"),
        ("1/(2^k+1)", "sum(1/(2^k + 1), k, 0, +Infinity)"),
    ],
)
def test_a_series_without_a_closed_form_says_so(term, form):
    result = infinite_sum(term, 0)
    assert str(result.expression()) == form and "no closed form was found" in repr(result)
    assert not result.has_closed_form() and result.closed_form() is None
