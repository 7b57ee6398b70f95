"""
The conditions on parameters under which a result holds.

Identities are derived for generic parameters. They hold for all values at which both the problem and
the answer are defined and continuous, so the conditions can be read off from those two.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from sage.all import is_prime as is_prime_number

from .algebra import denominator, form, integer_slope, offset, slope
from .calls import Call, Unknown
from .conditions import Condition, Kind, Range, integer, nonzero
from .functions.gamma import Gamma
from .functions.log import Log
from .inequalities import is_linear, refuted_from
from .regions import Region
from .requirements import requirements
from .residues import is_integer
from .term import (
    PI,
    ZERO,
    Constant,
    E,
    I,
    Iteration,
    Mul,
    Number,
    Pow,
    Rational,
    Symbol,
    Term,
    as_power,
    factors,
    multiply,
)


def integer_parameters(term: Term, n: str) -> frozenset[str]:
    """Return the parameters in the lengths of sums and products."""
    if not (parameters := term.free - {n}) or not term.depth:
        return frozenset()
    lengths = (part.length.free for part in term.walk() if isinstance(part, Iteration))
    return frozenset().union(*lengths) & parameters


def of_problem(term: Term, n: str, *steps: Range) -> Iterator[Condition]:
    """Yield what keeps a term continuous in its parameters, at `n` or for all of some steps."""
    parameters, integers = term.free - {n}, integer_parameters(term, n)
    yield from (integer(Symbol(name)) for name in integers)
    for condition in requirements(term, parameters) if parameters else ():
        if condition.kind is Kind.REGULAR:
            for step in steps:
                condition = condition.subs({n: Symbol(step.index)}).within(step)
            condition = _at_its_least(condition)
            if own := condition.free & parameters:
                is_whole = own <= integers and is_integer(condition.term, {n, *integers})
                yield replace(condition, kind=Kind.NATURAL) if is_whole else condition


def of_answer(term: Term, n: str, start: int) -> Iterator[Condition]:
    """Yield the same for an answer, and that its denominators do not vanish from ``start`` on."""
    yield from of_problem(term, n)
    region = Region(n, facts=(Symbol(n) - start,))
    for condition in requirements(term) if term.free - {n} else ():
        # A condition over an empty range says nothing.
        if condition.kind is Kind.NONZERO and region.since(replace(condition, term=ZERO)) != 0:
            yield from of_factors(condition.term, Range(n, Number(start)), *condition.scope)


def of_factors(term: Term, *scope: Range) -> Iterator[Condition]:
    """Yield that the factors with a parameter do not vanish, from the first of each index on."""
    for base, _ in map(as_power, factors(term)):
        if isinstance(base, Mul | Pow):
            yield from of_factors(base, *scope)
        elif base.free - {r.index for r in scope} and not isinstance(base, Gamma):
            used: list[Range] = []
            for r in reversed(scope):
                if r.index in nonzero(base).within(*used).free:
                    used.insert(0, Range(r.index, r.low))
            whole = form(base * denominator(base)).values()
            content = Rational(math.gcd(*(int(c.p) for c in whole)) or 1, denominator(base))
            yield nonzero(base / content).within(*used)


def _at_its_least(condition: Condition) -> Condition:
    """A form with integer slopes is no negative integer if its least value is none."""
    z, scope = condition.term, list(condition.scope)
    while scope and (a := integer_slope(z, scope[-1].index)) is not None:
        last = scope.pop()
        z = z.subs({last.index: last.high if a < 0 and last.high else last.low})
    return Condition(condition.kind, z, tuple(scope))


def of_independence(atoms: Iterable[Term]) -> list[Condition]:
    """State the assumption about some constants, unless it is a theorem."""
    pairs = (as_power(atom) for atom in atoms if not _is_generic_value(atom))
    found = [base if isinstance(base, Constant) and e.rational else base**e for base, e in pairs]
    others = [atom for atom in found if not isinstance(atom, Symbol)]
    return [] if _are_independent(others) else [Condition(Kind.INDEPENDENT, a) for a in found]


def _is_generic_value(atom: Term) -> bool:
    """Whether an atom is made of generic sequences, whose values are as free as parameters."""
    return any(type(t) is Unknown for t in atom.walk())


def _are_independent(atoms: list[Term]) -> bool:
    """
    Whether atoms are known to be algebraically independent over the field of the parameters.

    That holds for one of `\\pi` and `e`, with powers whose exponents are parameters, and gamma functions
    whose arguments are not proportional. By themselves, `\\Gamma(a)` and `\\Gamma(-a)` are so too.
    """
    if (
        len(atoms) == 1
        and isinstance(call := atoms[0], Call)
        and (call.stays or isinstance(call, Log))
    ):
        # By the theorem of Lindemann, if the argument is a number.
        return call.args[0].is_polynomial
    if len(atoms) == 1 and as_power(atoms[0])[1].free and not atoms[0].holds(Call, Iteration):
        return True
    arguments = [a.argument - offset(a.argument) for a in atoms if isinstance(a, Gamma)]
    if not all(z.free and is_linear(z, z.free) for z in arguments):
        return False
    if len(atoms) == len(arguments) == 2 and arguments[0] == -arguments[1]:
        return True
    directions = {z / form(z)[min(form(z), key=hash)] for z in arguments}
    rest = [a for a in atoms if not isinstance(a, Gamma) and not _is_generic_power(a)]
    return len(directions) == len(arguments) and rest in ([], [PI], [E], [E**I])


def _is_generic_power(atom: Term) -> bool:
    base, e = as_power(atom)
    is_prime = 0 < abs(p := base.integer or 0) < 2**20 and (p == -1 or is_prime_number(p))
    e = multiply(*(f for f in factors(e) if f != I)) if base == E else e
    return bool(e.free) and e.is_polynomial and (isinstance(base, Symbol) or is_prime or base == E)


def essential(conditions: Iterable[Condition], n: str) -> tuple[Condition, ...]:
    """Return the conditions that do not plainly follow from the others, for a natural `n`."""
    kept = sorted(set(conditions), key=lambda c: (-c.term.size, hash(c.term), c.kind.value))
    whole = Kind.NATURAL, Kind.INTEGER
    for c in [c for c in kept if c.kind is Kind.NONZERO and c.term != -c.term]:
        if replace(c, term=-c.term) in kept:
            kept.remove(c)
    for c in [c for c in kept if c.kind in (*whole, Kind.REGULAR)]:
        others = [d for d in kept if d != c and d.kind in whole and not d.scope]
        integers = frozenset([n]).union(*(d.free for d in others if _is_unit(d.term, n)))
        facts = (d.term for d in others if d.kind is Kind.NATURAL and is_linear(d.term, integers))
        if c.free <= integers and Region(n, integers - {n}, tuple(facts)).since(c) == 0:
            kept.remove(c)
    return tuple(kept)


def _is_unit(z: Term, n: str) -> bool:
    """Whether a form is an integer just where its one parameter is."""
    return is_integer(z, z.free) and [slope(z, name) for name in z.free - {n}] in ([1], [-1])


def are_contradictory(conditions: Iterable[Condition], n: str) -> bool:
    """Return whether the lower bounds among some conditions leave no integers for large `n`."""
    forms = [c.term for c in conditions if c.kind is Kind.NATURAL and not c.scope]
    return refuted_from([z for z in forms if is_linear(z, z.free)], n) == 0
