r"""
The series `\sum_{k \ge 1} P(k) t^k (k - r)^e W(k)`, for `P = (\binom{2k}{k}/4^k)^{\pm 1}`.

Here `W` nests letters `1/(k - r)^m`, and each `r` is 0 or 1/2. With `t = \sin^2 \theta`:

1. The recurrence of `P` gives a differential equation of the order 1, whose right side has a shorter `W`.
2. So the series is a combination of iterated integrals of five forms, with coefficients that are
   rational in `\tau = \tan(\theta/2)`.
3. Single forms are elementary. Longer words go to a variable in which their forms are logarithmic.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations_with_replacement
from typing import Any

from sage.all import QQ

from ..algorithms.words import QuasiShuffle
from ..arithmetic import linear
from ..arithmetic.fraction import rational
from ..periods.canonical import tidy
from ..periods.integrals import by_coefficients, integral, total
from ..periods.points import UNITY, Point, as_number, point, root
from ..periods.surds import Surd
from ..periods.tables import MAX_WEIGHTS
from ..periods.words import collected, substituted
from ..terms.algebra import expanded, looks_negative, pruned
from ..terms.algebraic import from_rational
from ..terms.functions.arcsin import ArcSin
from ..terms.functions.arcsinh import ArcSinh
from ..terms.functions.arctan import ArcTan
from ..terms.functions.arctanh import ArcTanh
from ..terms.functions.log import Log
from ..terms.infinity import has_infinite
from ..terms.numbers import element_of
from ..terms.term import HALF, ONE, PI, ZERO, I, Rational, Term, add, multiply

#: A rational function of `\tau`, in Sage.
Coefficient = Any
#: The coefficients of some words in the forms.
Function = dict[tuple[str, ...], Coefficient]
#: The pole and the exponent of each letter, the outermost first.
Letters = tuple[tuple[Fraction, int], ...]

#: The largest weight.
MAX_WEIGHT = 7

_RING = QQ["tau"]
_TAU = _RING.fraction_field().gen()
_SIN, _COS = 2 * _TAU / (1 + _TAU**2), (1 - _TAU**2) / (1 + _TAU**2)
#: The derivatives of log sin, of the angle, of log cos, of log(1 + cos) and of artanh sin.
_FORMS = {
    "sin": _SIN.derivative() / _SIN,
    "angle": 2 / (1 + _TAU**2),
    "cos": _COS.derivative() / _COS,
    "half": _COS.derivative() / (1 + _COS),
    "secant": 2 / (1 - _TAU**2),
}
_POLES = _RING(_TAU - _TAU**5)


def _times(f: Function, c: Coefficient) -> Function:
    return {word: d * c for word, d in f.items()}


def _plus(*parts: Function) -> Function:
    return {w: c for w, c in collected(pair for f in parts for pair in f.items()).items() if c}


def _euler(f: Function) -> Function:
    """Apply `t d/dt`."""
    own = {word: c.derivative() for word, c in f.items()}
    inner = ({word[1:]: c * _FORMS[word[0]]} for word, c in f.items() if word)
    return _times(_plus(own, *inner), 1 / (2 * _FORMS["sin"]))


def _in_forms(f: Coefficient) -> list[Any]:
    """The weights of the forms in a proper fraction with simple poles."""
    columns = (_RING(h * _POLES).padded_list(_POLES.degree()) for h in (*_FORMS.values(), f))
    rows = [[element_of(from_rational(c).value) for c in row] for row in zip(*columns)]
    ((*weights, last),) = linear.kernel(rows, len(_FORMS) + 1, rational(1))
    return [QQ((-c / last).as_rational()) for c in weights]


def _reduced(f: Coefficient) -> tuple[Coefficient, list[Any]]:
    """Hermite's reduction: a function whose derivative is ``f`` less a combination of the forms."""
    g = 0 * f
    while (repeated := f.denominator().gcd(f.denominator().derivative())).degree():
        p, e = max(repeated.squarefree_decomposition(), key=lambda pair: pair[1])
        rest = f.denominator() // p ** (e + 1)
        step = f.numerator() * (-e * rest * p.derivative()).inverse_mod(p) % p / p**e
        f, g = f - step.derivative(), g + step
    whole = f.numerator() // f.denominator()
    return g + whole.integral(), _in_forms(f - whole)


def _at_zero(f: Function) -> Any:
    """The value at 0 of a function whose coefficients can have poles there."""
    count = 2 + max((c.denominator().valuation() for c in f.values()), default=0)

    def series(c: Coefficient, shift: int) -> Any:
        c *= _TAU**shift
        return c.numerator() * c.denominator().inverse_series_trunc(count)

    @cache
    def iterated(word: tuple[str, ...]) -> Any:
        if not word:
            return _RING.one()
        step = series(_FORMS[word[0]], 1) * iterated(word[1:])
        return step.truncate(count).shift(-1).integral()

    return sum((series(c, count - 2) * iterated(w) for w, c in f.items()), _RING.zero())[count - 2]


def _integral(f: Function) -> Function:
    """Integrate a function times `dt/t` from 0, by parts from the longest words down."""
    rest, found = _times(f, 2 * _FORMS["sin"]), {}  # type: Function, Function
    while rest:
        g, weights = _reduced(rest.pop(word := max(rest, key=len)))
        found = _plus(found, {word: g}, {(a, *word): c * _TAU**0 for a, c in zip(_FORMS, weights)})
        rest = _plus(rest, {word[1:]: -g * _FORMS[word[0]]} if word else {})
    return _plus(found, {(): -_at_zero(found) * _TAU**0})


@lru_cache(maxsize=512)
def _series(is_inverse: bool, letters: Letters) -> Function:
    (pole, e), inner = letters[0], letters[1:]
    if e:
        f, shift = (
            _series(is_inverse, ((pole, e - (1 if e > 0 else -1)), *inner)),
            _SIN ** int(2 * pole),
        )
        return _euler(f) if e > 0 else _times(_integral(_times(f, 1 / shift)), shift)
    # P(k) is P(k - 1) times (k - 1/2)/k, or its reciprocal.
    steps = _series(is_inverse, inner) if inner else {}
    first: Function = {} if inner else {(): _SIN**2 / (1 if is_inverse else 2)}
    right = _plus(_euler(steps), _times(steps, -QQ(is_inverse) / 2), first)
    homogeneous = _SIN / _COS**3 if is_inverse else 1 / _COS
    return _times(_integral(_times(right, 1 / (_COS**2 * homogeneous))), homogeneous)


def _in_squared_sines(f: Coefficient, t: Term) -> Term:
    r"""A function that is even in the sine and the cosine, through `t = 4 \tau^2/(1 + \tau^2)^2`."""
    num, den, tau = f.numerator(), f.denominator(), _RING.gen()
    size = max(num.degree(), den.degree())
    # These two polynomials read the same backwards.
    found = []
    for p in num * den.reverse(size), den * den.reverse(size):
        parts = []
        while p:
            j = p.valuation() // 2
            parts.append(p[2 * j] / 4**j * tau**j)
            p -= p[2 * j] * tau ** (2 * j) * (1 + tau**2) ** (size - 2 * j)
        found.append(sum(parts, _RING.zero()))
    ratio = found[0] / found[1]
    above, below = (
        add(*(t**e * from_rational(a) for e, a in enumerate(p.list()) if a))
        for p in (ratio.numerator(), ratio.denominator())
    )
    return above / below


def _written(c: Coefficient, t: Term, sin: Term, cos: Term) -> Term:
    """A coefficient, by its parts that are even or odd in the sine and in the cosine."""
    images, parts = [c, c(-_TAU), c(1 / _TAU), c(-1 / _TAU)], []
    for i, j in (0, 0), (1, 0), (0, 1), (1, 1):
        signs = 1, (-1) ** i, (-1) ** j, (-1) ** (i + j)
        if f := sum(g * sign for g, sign in zip(images, signs)):
            parts.append(
                multiply(_in_squared_sines(f / (4 * _SIN**i * _COS**j), t), *[sin] * i, *[cos] * j)
            )
    return add(*parts)


def _charts(sin: Term, cos: Term) -> Iterator[tuple[Term, Mapping[str, Mapping[Term, Term]]]]:
    """Yield the end of the path in some variable, and the residues that the forms have there."""
    two, half = ONE * 2, HALF
    forms: dict[str, dict[Term, Term]]
    yield 1 - cos, {"sin": {ZERO: half, two: half}, "cos": {ONE: ONE}, "half": {two: ONE}}
    if cos != ZERO:
        forms = {"sin": {ZERO: ONE, ONE: -half}, "cos": {two: ONE, ONE: -half}}
        yield 2 * sin * (sin - I * cos), {**forms, "angle": {ONE: -I / 2}}
        forms = {"cos": {I: -half, -I: -half}, "angle": {I: -I / 2, -I: I / 2}}
        yield sin / cos, {**forms, "sin": {ZERO: ONE, **forms["cos"]}}
    both: dict[Term, Term] = {I: -ONE, -I: -ONE}
    forms = {"sin": {ZERO: ONE, **both}, "cos": {ONE: ONE, -ONE: ONE, **both}, "half": both}
    yield sin / (1 + cos), {**forms, "angle": {I: -I, -I: I}, "secant": {-ONE: ONE, ONE: -ONE}}


def _by_way_of_zero(words: Mapping[tuple[str, ...], Term], v: Point) -> Term | None:
    r"""In `v = e^{2 i \theta}`, the path from 1 goes to 0, turns, and goes out to a root of unity."""
    minus = Point(ONE, Fraction(1, 2))
    forms: dict[str, dict[Point | None, Term]] = {
        "angle": {None: -I / 2},
        "sin": {UNITY: ONE, None: -HALF},
        "cos": {minus: ONE, None: -HALF},
    }
    turn = 2 * PI * I * as_number(v.turn)
    pairs = collected(
        (u, c * d) for w, c in words.items() for u, d in substituted(w, forms).items()
    )
    found = []
    for word, c in pairs.items():
        for i, j in combinations_with_replacement(range(len(word) + 1), 2):
            if not any(word[i:j]):
                out = integral([(tuple(a and a.times(v.inverse()) for a in word[:i]), c)])
                back = integral([(word[j:][::-1], ONE * (-1) ** (len(word) - j))])
                found.append(out and back and out * back * turn ** (j - i) / math.factorial(j - i))
    return total(found)


def _by_charts(words: Mapping[tuple[str, ...], Term], sin: Term, cos: Term) -> Term | None:
    used = {a for word in words for a in word}
    v = point(surd.term) if (surd := Surd.of(expanded((cos + I * sin) ** 2))) else UNITY
    if (
        v.is_unity
        and v.turn.denominator in (3, 6)
        and "cos" in used
        and used <= {"angle", "sin", "cos"}
    ):
        found = _by_way_of_zero(words, v) if max(map(len, words)) <= MAX_WEIGHTS[6] else None
        return found if found and not has_infinite(found := tidy(found)) else None
    for end, forms in (chart for chart in _charts(sin, cos) if used <= chart[1].keys()):
        pairs = [(u, c * d) for w, c in words.items() for u, d in substituted(w, forms).items()]
        if not Surd.of(end := expanded(end)) and not _has_single_poles(pairs):
            continue
        places = {a: None if a == ZERO else point(tidy(a / end)) for f in used for a in forms[f]}
        found = integral((tuple(map(places.get, u)), c) for u, c in pairs)
        if found and not has_infinite(found := tidy(found)):
            return found
    return None


def _has_single_poles(pairs: Iterable[tuple[tuple[Term, ...], Term]]) -> bool:
    """Whether a combination is a polynomial in classical polylogarithms, wherever its path ends."""
    shuffle: QuasiShuffle[Term] = QuasiShuffle(None, lambda a: (a != ZERO, hash(a)))
    rows = by_coefficients(pairs).values()
    products = (
        p for row in rows for p, _ in shuffle.in_lyndon_words(row, lambda c: Rational(1, c))
    )
    return all(len(w) - w.count(ZERO) <= 1 for words in products for w in words)


def value(is_inverse: bool, t: Term, parts: Sequence[tuple[Letters, Term]]) -> Term | None:
    r"""Return a combination of such series with one kernel, for `|t| \le 1`."""
    if any(sum(abs(min(e, 0)) for _, e in letters) > MAX_WEIGHT for letters, _ in parts):
        return None
    is_negative = looks_negative(t)
    size, cos = root(-t if is_negative else t, 2), expanded(1 - t) ** HALF
    size, cos = (surd.term if (surd := Surd.of(z)) else z for z in (size, cos))
    sin = I * size if is_negative else size
    functions = [(_series(is_inverse, letters), c) for letters, c in parts]
    if t == ONE and any(not d.denominator()(1) for f, _ in functions for d in f.values()):
        return None

    def written(d: Coefficient) -> Term:
        return from_rational(d(1)) if t == ONE else _written(d, t, sin, cos)

    words = collected((w, c * written(d)) for f, c in functions for w, d in f.items())
    if any(w[1:] for w in words):
        words = {w: d for w, c in words.items() if (d := tidy(c)) != ZERO}
    single = {
        "angle": I * ArcSinh(size) if is_negative else ArcSin(size),
        "cos": Log(expanded(1 - t)) / 2,
        "half": Log((1 + cos) / 2),
        "secant": I * ArcTan(size) if is_negative else ArcTanh(size),
    }
    shuffle: QuasiShuffle[str] = QuasiShuffle(None, [*_FORMS].index)
    products = [
        (factors, c * d)
        for word, c in words.items()
        for factors, d in shuffle.in_lyndon_words({word: Rational(1)}, lambda i: Rational(1, i))
    ]
    elementary = [(f, c) for f, c in products if all(len(w) == 1 for w in f)]
    others = collected((tuple(f), c) for f, c in products if any(len(w) > 1 for w in f))
    is_finite = t != ONE or {a for w in words for a in w}.isdisjoint(["cos", "secant"])
    if is_finite and all(pruned(expanded(c)) == ZERO for c in others.values()):
        return add(*(multiply(c, *(single[w[0]] for w in f)) for f, c in elementary))
    return _by_charts(words, sin, cos)
