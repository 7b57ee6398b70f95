"""Infinite sums by other programs and by plain addition, for comparing."""

import mpmath
from direct import k, n
from sage.all import (
    SR,
    ComplexField,
    Infinity,
    binomial,
    factorial,
    gamma,
    harmonic_number,
    sage_eval,
)
from sage.functions.other import symbolic_product, symbolic_sum

import sage_pisigma
from sage_pisigma import simplify_sums, summation

NUMBERS = ComplexField(120)
SCOPE = {
    **{name: SR.var(name) for name in "a b c i j k m n q s t x".split()},
    **{name: getattr(sage_pisigma, name) for name in sage_pisigma.__all__},
    "H": harmonic_number,
    "C": binomial,
    "F": factorial,
    "G": gamma,
    "S": sage_pisigma.harmonic_sum,
    "Sum": symbolic_sum,
    "Product": symbolic_product,
}


def parsed(text):
    return sage_eval(text, SCOPE)


def infinite_sum(text, low=1):
    return summation(parsed(text), k, low, Infinity)


def simplified(text):
    return simplify_sums(parsed(text), n)


def number(expr, **point):
    """The value of a closed form, by Sage."""
    return NUMBERS(SR(expr).subs(**point).n(150))


def are_close(a, b, digits=25):
    return abs(NUMBERS(a) - NUMBERS(b)) < 10.0**-digits * (1 + abs(NUMBERS(b)))


def from_mpmath(value):
    return NUMBERS(str(mpmath.re(value)), str(mpmath.im(value)))
