"""Seeded problems of growing size, each with a known answer."""

import random
from itertools import accumulate

from sage.all import QQ, ZZ

from sage_pisigma import PiSigmaField
from sage_pisigma.algorithms.term_ring import TermRing
from sage_pisigma.algorithms.words import of_indices
from sage_pisigma.towers import operators

RATIONAL = PiSigmaField(QQ, {"x": "x + 1"})
HARMONIC = RATIONAL.sigma_extension("1/(x + 1)", names="h")
BASIC = PiSigmaField(QQ["q"].fraction_field(), {"t": "q*t"})


def annihilator(field, certificates):
    """The least operator with polynomial coefficients and these right factors."""
    operator = (field._tower.one,)
    for r in certificates:
        operator = operators.with_solution(field._tower, operator, field(r)._value)
    return [field._wrap(a) for a in operator]


def hypergeometric(field, order):
    """An operator with ``order`` hypergeometric solutions, each with a few random factors."""
    rng, x, t = random.Random(order), field.gen(), field.gens()[-1]

    def factor():
        if field is not RATIONAL:
            return t + rng.randint(1, 9) * (x if field is HARMONIC and rng.random() < 0.5 else 1)
        linear, quadratic = (
            rng.randint(1, 4) * x + rng.randint(1, 12),
            x**2 + rng.randint(0, 3) * x + rng.randint(3, 9),
        )
        return rng.choice([linear, quadratic])

    count = 3 if field is RATIONAL else 1
    return annihilator(
        field,
        [field.prod(factor() / factor() for _ in range(count)) * (i + 1) for i in range(order)],
    )


def dispersion(distance):
    """An operator with two rational solutions whose poles lie far apart."""
    x = RATIONAL.gen()
    return annihilator(
        RATIONAL,
        [f.sigma() / f for f in (1 / (x + 2) / (x + distance), x / (3 * x + 3 * distance + 1))],
    )


def harmonic_sums(words, degree):
    """An operator over the integers for a sum of harmonic sums with random rational coefficients."""
    rng, tower = random.Random(degree), RATIONAL._tower
    ring, x = TermRing(tower), tower.t
    term, operator = ring.zero, (tower.one,)
    for word in words:
        top = sum((x**i * rng.randint(1, 99) for i in range(degree + 1)), tower.zero)
        term += ring.harmonic(of_indices(word)) * (top / (x + 1) ** rng.randint(0, 2))
    while term:
        product, _, f = max(
            term, key=lambda part: [dict(part[1]).get(s, 0) for s in ring.sums[::-1]]
        )
        ratio = product.ratio * tower.sigma(f) / f
        term, operator = (
            term.sigma() - term * ratio,
            operators.multiply(tower, (-ratio, tower.one), operator),
        )
    return [
        ZZ["n"](str(RATIONAL._wrap(a)).replace("x", "n"))
        for a in operators.normalized(tower, operator)
    ]


def words(weight):
    """Two words whose weights add up to this. Their indices are 2, 1, 1, 2, 1, 1, ..."""

    def word(rest):
        return (2, 1, 1) + word(rest - 4) if rest > 3 else ((), (1,), (2,), (2, 1))[rest]

    return word(weight - weight // 2), word(weight // 2)


def moments(words, degree, count):
    """The values from 1 on of harmonic sums, with random coefficients in ``1/n`` and ``1/(n + 1)``."""
    rng, values = random.Random(count), [QQ(0)] * count
    for word in words:
        sums = [QQ(1)] * count
        for a in reversed(word):
            sums = [*accumulate(ZZ(a).sign() ** m * s / m ** abs(a) for m, s in enumerate(sums, 1))]
        weights = [
            (rng.randint(-99, 99), i, e) for i in (0, 1) for e in range(degree + 1 - len(word))
        ]
        for m, s in enumerate(sums, 1):
            values[m - 1] += s * sum(QQ(c) / (m + i) ** e for c, i, e in weights)
    return values
