"""Constants in their plainest form, and whether one is 0."""

from __future__ import annotations

from collections.abc import Iterator

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial
from ..arithmetic.relative import RelativeField
from ..asymptotics.levels import LARGEST_RADICAL
from ..terms.algebra import expanded, flattened, pruned, replaced, with_merged_powers
from ..terms.algebraic import Root
from ..terms.balls import approximation
from ..terms.calls import Call, Inverse
from ..terms.evaluation import Evaluator, value_of, with_numbers
from ..terms.functions.arcsin import ArcSin
from ..terms.functions.arctan import ArcTan
from ..terms.functions.gamma import Gamma
from ..terms.functions.harmonic_number import HarmonicNumber
from ..terms.functions.hurwitz_zeta import HurwitzZeta
from ..terms.functions.log import Log
from ..terms.functions.polylog import Polylog
from ..terms.functions.psi import Psi
from ..terms.functions.root_sum import RootSum
from ..terms.functions.zeta import Zeta
from ..terms.numbers import Numbers
from ..terms.printing import length
from ..terms.term import (
    EULER,
    ONE,
    PI,
    ZERO,
    Add,
    Constant,
    I,
    Iteration,
    Mul,
    Number,
    Pow,
    Symbol,
    Term,
    add,
    as_power,
    multiply,
    scaled,
)
from . import reflections
from .hurwitz import as_psi, hurwitz
from .integrals import modulus_exceeds_one
from .logarithms import with_independent_logarithms
from .points import as_fraction, as_number, cos_of, guessed_turn, point, sin_of
from .polylogs import classical
from .surds import Surd


def _hurwitz(m: int, z: Term) -> Term:
    return as_psi(m, z) if z.rational is None else hurwitz(m, as_fraction(z.rational))


def _special_value(call: Call) -> Term:
    """A function of constants through the basis."""
    *orders, z = call.args
    m = orders[0].integer or 0 if orders else 0
    is_regular = z.integer is None or z.integer > 0
    if isinstance(call, Psi) and call.order is not None and z.rational is not None and is_regular:
        return _hurwitz(m + 1, z) / scaled(as_psi(m + 1, z))[0]
    if isinstance(call, HurwitzZeta) and m > 1 and is_regular:
        return _hurwitz(m, z)
    if isinstance(call, HarmonicNumber) and call.args[0].integer is None:
        if (m := (*call.args, ONE)[1].integer or 0) > 0:
            return (value_of(Zeta(m)) if m > 1 else EULER) - _hurwitz(m, call.args[0] + 1)
    if isinstance(call, Polylog) and m > 0 and not z.free and z != ZERO and (m, z) != (1, ONE):
        return call if modulus_exceeds_one(found := point(z)) else classical(m, found)
    if isinstance(call, Zeta) and call.cases:
        return value_of(call)
    if isinstance(call, Gamma) and (r := call.argument.rational) is not None and r.q > 2:
        return reflections.through(call, Number(min(r - r.floor(), r.ceil() - r)))
    if isinstance(call, Inverse) and not z.free:
        return _of_inverse(call)
    return call


def _of_inverse(call: Inverse) -> Term:
    """An angle at a rational turn, or a logarithm in place of an area."""
    (z,), angle = call.args, approximation(call, {})
    if angle is None or not angle.imag().is_zero() or z.holds(Call, Constant):
        return call
    if not isinstance(call, ArcSin | ArcTan):
        return call.logarithmic()
    turn = guessed_turn(complex((angle * angle.parent()(0, 1)).exp()))
    defect = z * (cos_of(turn) if isinstance(call, ArcTan) else 1) - sin_of(turn)
    is_rational = pruned(expanded(defect)) == ZERO
    return 2 * PI * as_number(turn - (2 * turn > 1)) if is_rational else call


def with_special_values(term: Term, integers: frozenset[str] = frozenset()) -> Term:
    """Put the basis for the functions that hold none of some integer symbols."""

    def visit(part: Term) -> Term:
        if not part.holds(Call) or isinstance(part, Iteration | RootSum):
            return part
        part = part.mapped(visit)
        if not isinstance(part, Call) or part.free & integers:
            return part
        found = _special_value(part)
        return found if found == part or not found.holds(Zeta) else found.mapped(visit)

    return visit(term)


def _is_polynomial(term: Term) -> bool:
    """Whether multiplying out is all that a constant needs."""
    roots = set()
    for part in term.walk():
        base, e = as_power(part)
        if isinstance(part, Pow) and (
            isinstance(base, Add) and (e.integer or 0) < 1 or e.rational is None
        ):
            return False
        if isinstance(part, Call) and not (
            part.is_infinite or isinstance(part, (Log, Zeta, Polylog, Psi))
        ):
            return False
        if isinstance(part, Pow) and base.rational is not None and part != I:
            roots.add(part)
    is_plain = len(roots) < 2 and all(surd and surd.b == 1 for surd in map(Surd.of, roots))
    return is_plain and not term.free and not term.holds(Root, Iteration)


def _by_radicals(f: Element, field: RelativeField, numbers: Numbers) -> Iterator[Term]:
    """Yield an element as multiples of the products of the radicals."""
    if not field.chain:
        yield numbers.write(f, field)
        return
    for i, c in enumerate(field.coordinates(f)):
        for part in _by_radicals(c, field.below, numbers) if c else ():
            yield part * numbers.roots[field] ** i if i else part


def _with_plain_surds(term: Term) -> Term:
    if isinstance(term, Pow) and (surd := Surd.of(term)):
        return surd.term
    return term.mapped(_with_plain_surds) if isinstance(term, Add | Mul | Pow) else term


def _collected(term: Term) -> Term:
    if _is_polynomial(term := _with_plain_surds(term)):
        return pruned(expanded(with_merged_powers(expanded(term))))
    hidden: dict[Term, Term] = {
        t: Constant(f"trace {hash(t)}") for t in term.walk() if isinstance(t, RootSum)
    }

    def task(evaluator: Evaluator) -> Term:
        f, numbers = evaluator(replaced(term, hidden), {}), evaluator.numbers
        assert isinstance(f, Fraction)
        atoms = [atom for atom in numbers.atoms_of(f) if not isinstance(atom, Symbol)]
        den = polynomial(f.ring, f.den)
        parts = (
            multiply(*(t**i for t, i in zip(atoms, e) if i), part)
            for e, c in numbers.monomials(f, atoms).items()
            for part in _by_radicals(c / den, evaluator.field, numbers)
        )
        grouped = add(*map(flattened, parts))
        whole = grouped if evaluator.field.chain else evaluator.write(f)
        return whole if term.free and length(whole) < 0.8 * length(grouped) else grouped

    found = with_numbers(task, Numbers(opaque=True, largest_radical=LARGEST_RADICAL))
    return replaced(found, {name: part for part, name in hidden.items()})


def _angles(term: Term) -> dict[Term, Term]:
    """The inverse circular functions of numbers, each in logarithms."""
    calls = (t for t in term.walk() if isinstance(t, ArcTan | ArcSin) and not t.free)
    return {t: t.logarithmic() for t in calls}


def tidy(term: Term) -> Term:
    """Return a term that is free of the variable, collected in a basis of constants."""
    if surd := Surd.of(term):
        return surd.term
    term = with_independent_logarithms(with_special_values(term))
    found = _collected(reflections.related(term, False))
    if len(angles := _angles(found)) > 1:
        logs = with_independent_logarithms(replaced(found, angles), False)
        found = min(
            found, _collected(with_independent_logarithms(logs)), key=lambda t: len(_angles(t))
        )
    if reflections.count(found) > 1 and (mirrored := reflections.related(found, True)) != found:
        other = _collected(mirrored)
        found = other if reflections.count(other) < reflections.count(found) - 1 else found
    return reflections.absorbed(found)


def is_zero(term: Term) -> bool:
    """Return whether the known relations make a constant 0. If not, it can still be."""
    if (term := tidy(term)).rational is not None:
        return term == ZERO
    inverses = {t: t.logarithmic() for t in set(term.walk()) if isinstance(t, Inverse)}
    term = with_independent_logarithms(reflections.related(replaced(term, inverses), True), False)
    return with_numbers(lambda e: not Evaluator(e.numbers, unfolds=True)(term, {}))
