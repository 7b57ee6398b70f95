r"""Sums and products of rational functions with any poles, and sums of other powers of the index."""

from __future__ import annotations

from collections.abc import Iterator

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..asymptotics.finite_parts import ConstantFactor
from ..periods.hurwitz import as_psi
from ..periods.integrals import modulus_exceeds_one
from ..periods.points import point, root
from ..terms.algebra import expanded, flattened, looks_negative, slope
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.functions.gamma import Gamma
from ..terms.functions.hurwitz_zeta import HurwitzZeta
from ..terms.functions.log import Log
from ..terms.functions.polylog import Polylog
from ..terms.functions.root_sum import RootSum
from ..terms.functions.zeta import Zeta
from ..terms.radicals import unity
from ..terms.regions import Region
from ..terms.term import (
    HALF,
    ONE,
    PI,
    Add,
    I,
    Iteration,
    Mul,
    Number,
    Pow,
    Sum,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    fresh,
    multiply,
)
from ..terms.values import written_out
from .context import Context


def _is_rational(term: Term, k: str) -> bool:
    if k not in term.free or term.is_polynomial:
        return True
    is_arithmetic = isinstance(term, Add | Mul) or isinstance(term, Pow) and term.args[1].integer
    return bool(is_arithmetic) and all(_is_rational(arg, k) for arg in term.args)


def _geometric(body: Term, k: str) -> tuple[Term, Term]:
    """Split off the powers `x^k`. Return `x` and the rest."""
    bases, rest = [], []
    for factor in factors(body):
        base, e = as_power(factor)
        a = slope(e, k) if k not in base.free else None
        bases += [base**a] if a else []
        rest.append(base ** e.subs({k: 0}) if a else factor)
    return multiply(*bases), multiply(*rest)


def _roots(prime: Element, evaluator: Evaluator) -> list[Term] | None:
    """The roots of a monic polynomial of the degree 1 or 2, or of a binomial up to the degree 4."""
    degree, write = prime.degree(1), evaluator.write
    center = -prime.coefficient(1, degree - 1) / degree
    last, *others, _ = prime.substitute([(1, prime.generator(1) + center)]).coefficients(1)
    if degree == 1:
        return [write(center)]
    if any(others) or degree > 2 and (degree > 4 or center.as_integer() is None):
        return None
    is_negative = not looks_negative(c := write(last))
    size = root(c if is_negative else write(-last), degree)
    turns = (
        I**is_negative * (-1) ** j if degree == 2 else unity(2 * j + is_negative, 2 * degree)
        for j in range(degree)
    )
    return [write(center) + size * turn for turn in turns]


def _residues(f: Element, prime: Element, order: int) -> Iterator[tuple[int, Element]]:
    """Yield each `m` with the coefficient of `(k - r)^{-m}`, as a polynomial in the root `r`."""
    slope_ = polynomials.derivative(prime, 1)
    f = polynomials.polar_part(f, prime, order, 1)
    for m in range(order, 0, -1):
        c = polynomials.quotient_in(f * prime**m, slope_**m, prime, 1)
        part = polynomials.divide(c * slope_, prime, 1)[1] / prime
        for j in range(1, m):
            part = -polynomials.derivative_of_fraction(part, 1) / j
        f -= part
        yield m, c


def by_partial_fractions(node: Iteration, context: Context) -> Term | None:
    """A rational function, with alternating signs or without, gives values of polygamma functions."""
    k, low = node.index, node.low
    sign, body = _geometric(node.body, k)
    if sign.integer not in (1, -1) or not _is_rational(body, k):
        return None
    x = Symbol(fresh("x", node.body.free))

    def tail(m: int, z: Term) -> Term:
        halves = as_psi(m, z / 2) - as_psi(m, (z + 1) / 2)
        return as_psi(m, z) if sign == ONE else sign**low * halves / 2**m

    def task(evaluator: Evaluator) -> Term | None:
        f = evaluator(body, {k: evaluator.one.generator(1)})

        def write(g: Element, at: Term) -> Term:
            return evaluator.numbers.write(g, evaluator.field, [at])

        den = f.denominator(1)
        found: list[Term] = []
        for prime, order in den.factors(1).items():
            residues = [(m, c) for m, c in _residues(f, prime, order) if c]
            own = add(*(write(c, x) * tail(m, low - x) for m, c in residues))
            roots = _roots(prime, evaluator)
            found += (
                [own.subs({x.data: r}) for r in roots]
                if roots
                else [RootSum(x.data, [own, write(prime, x)])]
            )
        if not (whole := polynomials.divide(f * den, den, 1)[0]):
            return add(*found)
        rest = (
            context.constant(node.of(write(whole, Symbol(k)) * sign ** Symbol(k)))
            if found
            else None
        )
        return rest and add(rest, *found)

    return with_numbers(task)


def by_gamma_functions(node: Iteration, context: Context) -> Term | None:
    """A product of a rational function."""
    k, low = node.index, node.low
    base, body = _geometric(node.body, k)
    if not _is_rational(body, k):
        return None

    def task(evaluator: Evaluator) -> Term | None:
        f = evaluator(body, {k: evaluator.one.generator(1)})
        found = [evaluator.write(f.leading(1)) ** (1 - low), base ** (low * (1 - low) / 2)]
        primes = f.factors(1)
        # The roots of two such factors would lie in too large a field.
        if sum(prime.degree(1) > 2 for prime in primes) > 1:
            return None
        for prime, e in primes.items():
            x = Symbol(fresh("x", node.body.free))
            total = RootSum(x.data, [x, evaluator.numbers.write(prime, evaluator.field, [x])])
            if not (roots := _roots(prime, evaluator) or total.numbered_roots()):
                return None
            found += (Gamma(low - r) ** -e for r in roots)
        return multiply(*found)

    return with_numbers(task)


def _hurwitz(s: Term, z: Term) -> Term:
    if (r := z.rational) is None or r.q > 2:
        return HurwitzZeta(s, z)
    first, k = (ONE if r.q == 1 else HALF), Symbol("k")
    head = written_out(Sum((k + first) ** -Symbol("s"), "k", 0, z - first - 1)).subs({"s": s})
    return Zeta(s) * (1 if r.q == 1 else 2**s - 1) - head


def by_zeta_functions(node: Iteration, context: Context) -> Term | None:
    """A power of a linear form whose exponent is no integer, times a geometric sequence."""
    k = node.index
    x, body = _geometric(node.body, k)
    body = flattened(body)
    own = [f for f in factors(body) if k in f.free]
    base, e = as_power(multiply(*own))
    if k in e.free or e.integer is not None or (a := slope(base, k) or 0) <= 0:
        return None
    z = expanded(base.subs({k: node.low}) / a)
    if not z.free and Region(k).sign(z, True) is None:
        return None
    c = multiply(Number(a) ** e, x**node.low, *(f for f in factors(body) if f not in own))
    if x.integer in (1, -1):
        return c * (
            _hurwitz(-e, z)
            if x == ONE
            else 2**e * (_hurwitz(-e, z / 2) - _hurwitz(-e, (z + 1) / 2))
        )
    if z.integer is None or modulus_exceeds_one(point(x)):
        return None
    head = add(*(x**j * Number(j) ** e for j in range(1, z.integer)))
    return c * (Polylog(-e, x) - head) / x**z


def by_logarithms(node: Iteration, context: Context) -> Term | None:
    """The logarithms of positive numbers add up to that of their product."""
    k = node.index
    own = [f for f in factors(node.body) if k in f.free]
    if len(own) != 1 or not isinstance(own[0], Log) or not _is_rational(z := own[0].args[0], k):
        return None
    if Region(k, facts=(Symbol(k) - node.low,)).sign(z, True) != 0 or (node.low.integer or 0) < 0:
        return None
    product = context.constant(ConstantFactor(z, k, node.low, node.high))
    degree = with_numbers(lambda e: e(z, {k: e.one.generator(1)}).degree(1))
    c = multiply(*(f for f in factors(node.body) if f not in own))
    return product and c * (Log(product) + Log(2 * PI) * degree / 2)
