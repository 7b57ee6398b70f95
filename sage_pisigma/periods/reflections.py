r"""Gamma and polygamma functions whose arguments differ by an integer, or add up to one."""

from __future__ import annotations

from collections.abc import Iterator

from ..terms.algebra import expanded, flattened, form, looks_negative, offset, replaced
from ..terms.balls import is_complex
from ..terms.calls import Call
from ..terms.functions.cos import Cos
from ..terms.functions.cosh import Cosh
from ..terms.functions.cot import Cot
from ..terms.functions.coth import Coth
from ..terms.functions.gamma import Gamma
from ..terms.functions.psi import Psi
from ..terms.functions.sin import Sin
from ..terms.functions.sinh import Sinh
from ..terms.functions.tan import Tan
from ..terms.functions.tanh import Tanh
from ..terms.term import (
    PI,
    ZERO,
    I,
    Rational,
    Term,
    add,
    as_power,
    factors,
    multiply,
    scaled,
    summands,
)
from ..terms.values import check_shift
from .hurwitz import as_psi, reflection
from .points import as_fraction, cot_of, sin_of


def _plain(z: Term) -> Term:
    return add(*map(flattened, summands(expanded(z))))


def _circular(z: Term) -> tuple[Term, Term]:
    r"""Return `\sin \pi z` and `\cot \pi z`."""
    r = offset(z := _plain(z))
    if (rest := z - r) == ZERO:
        return sin_of(as_fraction(r) / 2), cot_of(as_fraction(r) / 2)
    if r.q > 2:
        return Sin(PI * z), Cot(PI * z)
    is_turned = is_complex(rest) and not is_complex(_plain(rest * I))
    sign = -1 if looks_negative(rest := _plain(-I * rest) if is_turned else rest) else 1
    t, flip = _plain(PI * rest * sign), (-1) ** int(r.floor() % 2)
    if r.q == 2:
        return (
            (Cosh(t) * flip, -I * sign * Tanh(t)) if is_turned else (Cos(t) * flip, -sign * Tan(t))
        )
    return (
        (I * sign * flip * Sinh(t), -I * sign * Coth(t))
        if is_turned
        else (sign * flip * Sin(t), sign * Cot(t))
    )


def _argument(call: Term) -> Term:
    return call.argument if isinstance(call, Gamma) else call.args[-1]


def _between(z: Term, steps: int) -> Iterator[tuple[Term, int]]:
    """The signed points that lie from `z` up to before `z` plus some steps."""
    check_shift(steps)
    return ((z + j, 1 if steps > 0 else -1) for j in range(min(steps, 0), max(steps, 0)))


def through(call: Call, z: Term) -> Term:
    """Return a gamma or polygamma function by its value at a shift `z`, or at a reflection."""
    own = _argument(call)
    steps, mirrored = _plain(own - z).integer, _plain(own + z - 1).integer
    points = _between(z, steps) if steps is not None else _between(1 - z, mirrored or 0)
    if isinstance(call, Psi):
        m = (call.order or 0) + 1
        value = as_psi(m, z)
        if steps is None:
            value = (reflection(m, _circular(z)[1]) - value) * (-1) ** m
        scale = scaled(as_psi(m, z))[0]
        return (value - add(*(t**-m * sign for t, sign in points))) / scale
    first = Gamma(z) if steps is not None else PI / _circular(z)[0] / Gamma(z)
    return multiply(first, *(t**sign for t, sign in points))


def _calls(term: Term) -> list[Call]:
    found = {
        t for t in term.walk() if isinstance(t, Gamma) or isinstance(t, Psi) and t.order is not None
    }
    found = {t for t in found if _argument(t).integer is None}
    return sorted(
        found, key=lambda t: (looks_negative(_argument(t) - offset(_argument(t))), hash(t))
    )


def count(term: Term) -> int:
    return len(_calls(term)) if term.holds(Gamma, Psi) else 0


def related(term: Term, mirrors: bool) -> Term:
    """Write each function through the first of its kind that is a shift or, with ``mirrors``, a reflection."""
    images: dict[Term, Term] = {}
    firsts: dict[tuple[int | None, Term], Term] = {}
    for call in _calls(term) if count(term) > 1 else ():
        z, order = _plain(_argument(call)), call.order if isinstance(call, Psi) else None
        own, mirrored = ((order, w - Rational(offset(w).floor())) for w in (z, -z))
        if first := firsts.get(own) or mirrors and firsts.get(mirrored):
            images[call] = through(call, first)
        else:
            firsts[own] = z
    return replaced(term, images)


def absorbed(term: Term) -> Term:
    r"""Write `z \Gamma(z)` as `\Gamma(z + 1)` in each summand."""

    def product(part: Term) -> Term:
        exponents = dict(map(as_power, factors(part)))
        for base, e in exponents.items():
            for other, f in exponents.items() if isinstance(base, Gamma) else ():
                if other.free and e == f and (c := _ratio(_argument(base), other)):
                    rest = (b**d for b, d in exponents.items() if b not in (base, other))
                    return product(multiply(*rest, (base.with_args([base.args[0] + 1]) / c) ** e))
        return part

    return add(*map(product, summands(term))) if term.holds(Gamma) else term


def _ratio(a: Term, b: Term) -> Rational | None:
    p, q = form(a), form(b)
    ratios = {p[key] / q[key] for key in p} if p.keys() == q.keys() else set()
    return ratios.pop() if len(ratios) == 1 else None
