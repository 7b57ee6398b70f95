r"""
The real part of a term, in sines and cosines. Its symbols count as real.

A *wave* is a sum of terms `c\,e^{i \theta}` with real `c` and `\theta`; the number `i` is that of the angle
`\pi/2`. A symmetric wave, such as `e^{i x} - 1`, is one such term too, here with `c = 2 \sin(x/2)`.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from ..terms.algebra import expanded, form, pruned, with_merged_powers
from ..terms.algebraic import exact, from_rational
from ..terms.balls import is_complex
from ..terms.calls import Iterated
from ..terms.evaluation import value_of
from ..terms.functions.cos import Cos
from ..terms.functions.sin import Sin
from ..terms.term import (
    HALF,
    ONE,
    PI,
    ZERO,
    Add,
    E,
    I,
    Mul,
    Pow,
    Rational,
    Sum,
    Term,
    add,
    as_power,
    factors,
    multiply,
    scaled,
    summands,
)

#: The coefficients by their angles.
Wave = dict[Term, Term]

_RIGHT = PI / 2
#: The most angles in a wave. Beyond that, the real form would be too long to be of use.
_MOST_ANGLES = 200


def _collected(pairs: Iterable[tuple[Term, Term]]) -> Wave:
    """Reduce each angle modulo `\\pi`."""
    found: dict[Term, list[Term]] = {}
    for angle, c in pairs:
        turns = form(angle := pruned(expanded(angle))).get(PI, Rational(0)).floor()
        found.setdefault(angle - PI * Rational(turns), []).append(-c if turns % 2 else c)
    return {angle: c for angle, parts in found.items() if (c := add(*parts)) != ZERO}


def _times(first: Wave | None, second: Wave | None) -> Wave | None:
    if first is None or second is None or len(first) * len(second) > _MOST_ANGLES:
        return None
    return _collected((a + b, c * d) for a, c in first.items() for b, d in second.items())


def _product(waves: Iterable[Wave | None]) -> Wave | None:
    return reduce(_times, waves)


def _turned(wave: Wave, angle: Term) -> Wave:
    return _collected((a + angle, c) for a, c in wave.items())


def _cosine(turns: Rational) -> Term:
    """`\\cos(r \\pi)`, as a square root if it is one."""
    value = exact((E ** (PI * I * turns) + E ** (-PI * I * turns)) / 2)
    if value is None or 4 % turns.q and 6 % turns.q:
        return Cos(PI * turns)
    square = from_rational((value**2).real())
    return multiply(int(value.real().sign()), (square * 4) ** HALF, HALF)


def _real(wave: Wave, keeps_phases: bool = False) -> Term:
    found: dict[Term, list[Term]] = {}
    for angle, c in wave.items():
        turns = form(angle).get(PI, Rational(0))
        angle = pruned(angle - PI * turns)
        if angle != ZERO and form(angle)[max(form(angle), key=lambda t: (t.size, hash(t)))] < 0:
            angle, turns = -angle, -turns
        pairs: list[tuple[Term, Term]]
        if angle == ZERO or keeps_phases and turns.q > 2:
            pairs = [(Cos(angle + PI * turns), ONE) if angle != ZERO else (ONE, _cosine(turns))]
        else:
            pairs = [(Cos(angle), _cosine(turns)), (Sin(angle), _cosine(turns + HALF.value))]
        for call, d in pairs:
            found.setdefault(call, []).append(c * d if d != ZERO else ZERO)
    return add(*(_tidied(add(*parts), call) for call, parts in found.items()))


def _with_double_angles(term: Term) -> Term:
    """Join a sine and a cosine of one angle."""
    for base, e in map(as_power, factors(term)):
        if (
            isinstance(base, Sin)
            and e.integer
            and (pair := {base**e, Cos(*base.args) ** e}) <= {*factors(term)}
        ):
            rest = (f for f in factors(term) if f not in pair)
            return _with_double_angles(multiply((Sin(2 * base.args[0]) / 2) ** e, *rest))
    return term


def _tidied(c: Term, call: Term) -> Term:
    """A product in which sines cancel and the rational functions are added up."""
    groups: dict[Term, list[Term]] = {}
    for part in summands(expanded(c)):
        whole = factors(_with_double_angles(with_merged_powers(part * call)))
        plain = [f for f in whole if as_power(f)[0].is_polynomial and as_power(f)[1].integer]
        rest = multiply(*(f for f in whole if f not in plain))
        groups.setdefault(rest, []).append(multiply(*plain))
    totals = ((value_of(add(*parts)), rest) for rest, parts in groups.items())
    return add(*(total * rest for total, rest in totals if total != ZERO))


def _polar(base: Term, wave: Wave) -> tuple[Term, Term] | None:
    """A real factor and an angle. For a number, they are its modulus and its principal argument."""
    if not base.free and (number := exact(base)):
        if (turns := (number / abs(number)).rational_argument()) is None:
            return None
        angle = 2 * PI * from_rational(turns if turns != -0.5 else -turns)
        square = (abs(number) ** 2).minpoly()
        is_short = square.degree() == 1
        return from_rational(-square[0]) ** HALF if is_short else _real(
            _turned(wave, -angle)
        ), angle
    lines = {angle - PI * form(angle).get(PI, Rational(0)) for angle in wave}
    for phase in dict.fromkeys((a + b) / 2 for a in (ZERO, PI) for b in (ZERO, *_phases(wave))):
        angle = add(*lines) / len(lines) + phase
        if _real(_turned(wave, _RIGHT - angle)) == ZERO:
            modulus = _real(_turned(wave, -angle))
            return (modulus, angle) if scaled(modulus)[0] > 0 else (-modulus, angle - PI)
    return None


def _phases(wave: Wave) -> list[Term]:
    turns = [form(angle).get(PI, Rational(0)) for angle in wave]
    return [PI * (turns[0] + other) for other in turns]


def _of_power(base: Term, e: Term) -> Wave | None:
    if base == E:
        z = _wave(e)
        return z and _collected([(_real(_turned(z, -_RIGHT)), E ** _real(z))])
    if is_complex(e) or (wave := _wave(base)) is None:
        return None
    if (count := e.integer or 0) > 0:
        return _product([wave] * count) if count < _MOST_ANGLES else None
    if polar := _polar(base, wave):
        return _collected([(polar[1] * e, polar[0] ** e)])
    conjugate = _collected((-angle, c) for angle, c in wave.items())
    if not -_MOST_ANGLES < count < 0 or (norm := _times(wave, conjugate)) is None:
        return None
    return _product([{ZERO: _real(norm) ** count}, *[conjugate] * -count])


def _with_joined_denominators(term: Mul) -> list[Term]:
    """Join the denominators that are not symmetric. Those of a real term are conjugates of each other."""
    found, groups = [], {}  # type: list[Term], dict[Term, list[Term]]
    for factor in term.args:
        base, e = as_power(factor)
        wave = _wave(base) if (e.integer or 0) < 0 and is_complex(base) else None
        if wave and not _polar(base, wave):
            groups.setdefault(e, []).append(base)
        else:
            found.append(factor)
    return [*found, *(Pow(multiply(*bases), e) for e, bases in groups.items())]


def _wave(term: Term) -> Wave | None:
    if not is_complex(term):
        return {ZERO: term}
    if isinstance(term, Add):
        waves = [_wave(arg) for arg in term.args]
        pairs = (pair for wave in waves for pair in (wave or {}).items())
        return None if None in waves else _collected(pairs)
    if isinstance(term, Mul):
        return _product(map(_wave, _with_joined_denominators(term)))
    if isinstance(term, Pow):
        return _of_power(*term.args)
    if isinstance(term, Iterated):
        return _wave(term.iteration())
    if not isinstance(term, Sum) or (body := _wave(term.body)) is None:
        return None
    parts = ((angle, _real(_turned(body, -angle))) for angle in (ZERO, _RIGHT))
    return {
        angle: term.of(scaled(part)[1]) * scaled(part)[0] for angle, part in parts if part != ZERO
    }


def real_parts(term: Term) -> list[Term]:
    """Return forms of the real part of a term, if there is a way to write it."""
    wave = _wave(term)
    return [] if wave is None else [*dict.fromkeys(_real(wave, keeps) for keeps in (False, True))]
