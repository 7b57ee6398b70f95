r"""
Functions at `z + \delta`, where `\delta` vanishes with `\varepsilon`.

Each rule gives an equal term that is easier to expand, or the coefficients of a Taylor series.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from sage.all import stieltjes

from ..notations.derivatives import derivative
from ..terms.balls import approximation, is_complex, satisfies
from ..terms.calls import Call, Foreign, Inverse
from ..terms.conditions import Kind
from ..terms.functions.arcsinh import ArcSinh
from ..terms.functions.arctan import ArcTan
from ..terms.functions.cos import Cos
from ..terms.functions.cosh import Cosh
from ..terms.functions.cot import Cot
from ..terms.functions.coth import Coth
from ..terms.functions.erf import Erf
from ..terms.functions.gamma import Gamma
from ..terms.functions.harmonic_number import HarmonicNumber
from ..terms.functions.hurwitz_zeta import HurwitzZeta
from ..terms.functions.pochhammer import Pochhammer
from ..terms.functions.polylog import Polylog
from ..terms.functions.psi import Psi
from ..terms.functions.sin import Sin
from ..terms.functions.sinh import Sinh
from ..terms.functions.tan import Tan
from ..terms.functions.zeta import Zeta
from ..terms.term import EULER, ZERO, Number, Symbol, Term, fresh

_QUOTIENTS = {Tan: (Sin, Cos), Cot: (Cos, Sin), Coth: (Cosh, Sinh)}


def rewritten(call: Call, ep: str) -> Term | None:
    """Return a function through others whose poles are known."""
    z, *others = call.args
    if type(call) in _QUOTIENTS:
        above, below = _QUOTIENTS[type(call)]
        return above(z) / below(z)
    if isinstance(call, Pochhammer) and ep in z.free:
        return Gamma(z + others[0]) / Gamma(z)
    if isinstance(call, HarmonicNumber) and (r := others[0].integer if others else 1) and r > 0:
        return Psi(r - 1, z + 1) * (-1) ** (r - 1) / math.factorial(r - 1) + (
            Zeta(r) if r > 1 else EULER
        )
    if isinstance(call, HurwitzZeta) and (r := z.integer) and r > 1:
        return Psi(r - 1, others[0]) * (-1) ** r / math.factorial(r - 1)
    return None


def of_log_gamma(z: Term, order: int, count: int) -> Iterator[Term]:
    r"""Yield the Taylor coefficients of a derivative of `\log \Gamma`. Its own constant is left out."""
    for j in range(count):
        yield Psi(order + j - 1, z).harmonic() / math.factorial(j) if order + j else ZERO


def of_zeta_at_one(count: int) -> Iterator[Term]:
    r"""Yield the Taylor coefficients of `\zeta(1 + \delta) - 1/\delta`."""
    for j in range(count):
        constant = Foreign("stieltjes", [Number(j)], stieltjes) if j else EULER
        yield constant * (-1) ** j / math.factorial(j)


def is_analytic(call: Call, z: Term) -> bool:
    """Return whether a function is known to be analytic at a point, for generic parameters."""
    if isinstance(call, Inverse | Polylog):
        is_inside = bool(z.free) or satisfies(Kind.INSIDE, approximation(z, {}))
        is_real = isinstance(call, ArcTan | ArcSinh) and not is_complex(z)
        return is_inside or is_real or isinstance(call, Polylog) and (z.rational or 0) < 0
    return call.stays or isinstance(call, Erf | Zeta)


def of_call(call: Call, place: int, z: Term, count: int) -> Iterator[Term]:
    """Yield the Taylor coefficients of a function in one argument, at a point where it is analytic."""
    x = fresh("x", call.free)
    term = call.with_args([*call.args[:place], Symbol(x), *call.args[place + 1 :]])
    for j in range(count):
        term = derivative(term, x) / j if j else term
        yield term.subs({x: z})
