"""An answer in the Fibonacci numbers, subfactorials and polygamma functions of its problem."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from ..terms.algebra import expanded, replaced
from ..terms.evaluation import value_of
from ..terms.functions.factorial import Factorial
from ..terms.functions.fibonacci import Fibonacci
from ..terms.functions.harmonic_number import HarmonicNumber
from ..terms.functions.lucas import Lucas
from ..terms.functions.psi import Psi
from ..terms.functions.subfactorial import Subfactorial
from ..terms.functions.zeta import Zeta
from ..terms.term import EULER, ONE, Iteration, Number, Rational, Sum, Symbol, Term, as_power
from .golden import golden_forms, has_root

#: Returns a factor, a named sequence and a summand that together are a term, if there are any.
_Rule = Callable[[Term], tuple[Term, Term, Term] | None]


def _as_subfactorial(term: Term) -> tuple[Term, Term, Term] | None:
    if not isinstance(term, Sum) or term.low.integer not in (0, 1, 2):
        return None
    k, skipped = Symbol(term.index), Number(-int(term.low == ONE))
    is_own = term.body == (-1) ** k / Factorial(k)
    return (1 / Factorial(term.high), Subfactorial(term.high), skipped) if is_own else None


def _as_psi(term: Term) -> tuple[Term, Term, Term] | None:
    """A harmonic number, or a sum of the powers `(k + a)^{-r}` with a parameter."""
    if isinstance(term, HarmonicNumber) and (r := (*term.args, ONE)[1].integer or 0) > 0:
        return _weight(r), Psi(r - 1, term.args[0] + 1), value_of(Zeta(r)) if r > 1 else EULER
    if isinstance(term, Sum) and term.low.integer is not None and term.high.free:
        base, e = as_power(term.body)
        a, r = expanded(base - Symbol(term.index)), -(e.integer or 0)
        if r > 0 and a.free and a.free.isdisjoint({term.index, *term.high.free}):
            return _weight(r), Psi(r - 1, term.high + 1 + a), -_weight(r) * Psi(r - 1, term.low + a)
    return None


def _weight(r: int) -> Term:
    return Number(Rational((-1) ** (r - 1), math.factorial(r - 1)))


def _rewritten(term: Term, rule: _Rule) -> Term:
    """Apply a rule throughout, and cancel what it brings."""
    names: dict[Term, Term] = {}

    def visit(part: Term) -> Term:
        if found := rule(part):
            return found[0] * names.setdefault(found[1], Symbol(f"named {len(names)}")) + found[2]
        return (
            part.of(_rewritten(part.body, rule))
            if isinstance(part, Iteration)
            else part.mapped(visit)
        )

    plain = visit(term)
    forms = [plain, value_of(plain), expanded(value_of(plain))] if names else [plain]
    return replaced(min(forms, key=lambda t: t.size), {name: call for call, name in names.items()})


def with_harmonic_numbers(term: Term, indices: frozenset[str]) -> Term:
    """Write the polygamma functions of some indices as harmonic numbers, which the rings read at any argument."""
    if isinstance(term, Psi) and term.order is not None and not term.free.isdisjoint(indices):
        return term.harmonic()
    inner = indices | {term.index} if isinstance(term, Iteration) else indices
    return term.mapped(lambda t: with_harmonic_numbers(t, inner)) if term.holds(Psi) else term


def with_named_sequences(term: Term, problem: Sequence[Term], n: str) -> Sequence[Term]:
    """Return forms of an answer in the sequences of its problem. They have yet to be proved equal to it."""
    kinds = {kind for t in problem for kind in t.kinds}
    if kinds & {Fibonacci, Lucas} and has_root(term):
        return golden_forms(term, n, Lucas in kinds)
    if Subfactorial in kinds and term.depth:
        return [_rewritten(term, _as_subfactorial)]
    return []


def with_psi(term: Term) -> Term:
    """Return a term with polygamma functions for its harmonic numbers."""
    return _rewritten(term, _as_psi)
