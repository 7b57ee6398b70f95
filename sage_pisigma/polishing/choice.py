"""The choice among equal forms of an answer."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

from ..embedding.reader import Reader, with_reader
from ..terms.algebra import denominator, pruned
from ..terms.algebraic import Root
from ..terms.balls import differ, is_complex
from ..terms.conditions import Condition, Kind
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.functions.cos import Cos
from ..terms.functions.root_sum import RootSum, has_traces
from ..terms.functions.sin import Sin
from ..terms.numbers import Numbers
from ..terms.parameters import essential, of_answer
from ..terms.printing import length
from ..terms.term import (
    ONE,
    PI,
    ZERO,
    E,
    I,
    Pow,
    Rational,
    Term,
    add,
    as_power,
    factors,
    fresh,
    multiply,
    summands,
)
from ..terms.values import UndefinedError
from .far_values import with_far_values
from .floors import with_floors
from .named_sequences import with_named_sequences
from .own_functions import has_other_functions, in_own_functions, with_binomials
from .real_parts import real_parts

#: The user's own functions are taken although they are longer by this many nodes.
_ALLOWANCE = 6
#: An answer with more nodes would stay unreadable in any functions.
_LARGEST = 300


@dataclass(frozen=True)
class Answer:
    """A term without definite sums that holds for ``n >= start``."""

    term: Term
    n: str
    start: int

    def is_equal_to(self, other: Term) -> bool:
        """Decide in a ring, and by values below the index from which that holds."""
        difference, n = other - self.term, self.n
        if any(differ(difference.subs({n: self.start + i}), ZERO) for i in range(3)):
            return False

        def task(reader: Reader) -> bool:
            places = ({n: reader.ring.x * reader.period + r} for r in range(reader.period))
            if any(reader.read(difference, at) for at in places):
                return False
            strict = Evaluator(reader.numbers, strict=True, unfolds=True)
            last = reader.period * reader.safe_index()
            return all(strict.at(difference, n, m) == 0 for m in range(self.start, last + 1))

        def unfolded(evaluator: Evaluator) -> bool:
            return with_reader(Evaluator(evaluator.numbers, unfolds=True), task, True)

        return with_numbers(unfolded, Numbers())

    def improved(self, forms: Callable[[], Iterable[Term]]) -> Answer:
        """Return the shortest of some forms that is proved equal, or else this one."""
        # A form that a limit of the package keeps from being found or proved is no loss.
        with suppress(NotImplementedError, UndefinedError):
            for term in sorted(forms(), key=length):
                if term == self.term or self.is_equal_to(term):
                    return replace(self, term=term)
        return self

    def real(self) -> Answer:
        """Return the answer without complex numbers, if it is real and there is a way to write it so."""
        return self.improved(partial(real_parts, self.term)) if is_complex(self.term) else self

    def real_for(self, problem: Sequence[Term]) -> Answer:
        """The same, also for the complex numbers that hide in `(-1)^x` and in a sum over two roots."""
        has_angles = any(term.holds(Cos, Sin) for term in problem)

        def shown(part: Term) -> Term:
            if isinstance(part, RootSum) and len(part.coefficients) == 3:
                return part.iteration() if is_complex(part.iteration()) else part
            base, e = as_power(part)
            is_angle = has_angles and base == -ONE and e.free & self.term.free - {self.n}
            return E ** (I * PI * e) if is_angle else part.mapped(shown)

        opened = replace(self, term=shown(self.term))
        found = opened.real()
        is_longer = self.term.holds(RootSum) and length(found.term) > length(self.term)
        return self if found == opened or is_longer else found

    def in_functions_of(self, problem: Sequence[Term], conditions: Sequence[Condition]) -> Answer:
        """Return the answer in the user's functions, unless it gets much longer or needs more conditions."""
        found, n = self, self.n
        if self.term.size <= _LARGEST and has_other_functions(self.term, problem, n):
            other = self.improved(partial(in_own_functions, self.term, problem, n))
            new, old = ({*of_answer(answer.term, n, self.start)} for answer in (other, self))
            if other.term.size <= self.term.size + _ALLOWANCE and new <= old.union(conditions):
                found = other
        return replace(found, term=with_binomials(found.term, n, problem))


def over_one_denominator(term: Term, n: str) -> list[Term]:
    """Return a term in which the summands with the same constant denominator are joined."""
    groups: dict[Term, list[Term]] = {}
    for part in summands(term):
        below = [f for f in factors(part) if (as_power(f)[1].integer or 0) < 0 and n not in f.free]
        rest = multiply(*(f for f in factors(part) if f not in below))
        groups.setdefault(multiply(*below), []).append(rest)
    found = []
    for common, parts in groups.items():
        scale = 1 if common == ONE else math.gcd(*map(denominator, parts))
        found.append(multiply(add(*parts) * scale, common, Rational(1, scale)))
    return [add(*found)] if len(groups) < len(summands(term)) and {*groups} != {ONE} else []


def real_value(term: Term) -> Term:
    """Return a value without complex numbers, if it is real and there is a way to write it so."""
    return term if term.holds(Root) else Answer(term, fresh("n", term.free), 0).real().term


def real_basis(basis: Sequence[Term], n: str, start: int) -> list[Term]:
    """Return a basis with the real and the imaginary part for each two conjugate elements."""
    found = list(basis)
    places = [i for i, term in enumerate(basis) if not term.holds(Root) and is_complex(term)]
    for i, j in combinations(places, 2):
        if found[i] is basis[i] and found[j] is basis[j]:
            halves = (basis[i] + basis[j]) / 2, (basis[j] - basis[i]) * I / 2
            parts = [Answer(z, n, start).real().term for z in halves]
            if not any(map(is_complex, parts)):
                found[i], found[j] = parts
    return found


def polished(
    term: Term, n: str, start: int, problem: Sequence[Term], conditions: Sequence[Condition]
) -> tuple[Term, tuple[Condition, ...]]:
    """Return the form of an answer that a person would write, and its conditions."""
    # Roots of a high degree lie in no field that is small enough to compute in.
    aside = [t for t in summands(term) if t.holds(Root) or has_traces(t)]
    found = given = Answer(add(*(t for t in summands(term) if t not in aside)), n, start)
    if given.term.holds(Pow, RootSum) and not any(map(is_complex, problem)):
        found = given.real_for(problem)
    if found != given:
        # The real form was proved with the true relations among its constants, and has its own poles.
        old = {*of_answer(given.term, n, start)}
        old |= {replace(c, term=-c.term) for c in old}
        conditions = [c for c in conditions if c.kind is not Kind.INDEPENDENT]
        conditions = [
            c for c in conditions if c.term.is_polynomial or c not in old and not is_complex(c.term)
        ]
    best = pruned(found.in_functions_of(problem, conditions).term)
    if not aside:
        named = replace(found, term=best)
        best = named.improved(partial(with_named_sequences, best, problem, n)).term
        conditions = [c for c in conditions if best == named.term or c.kind is not Kind.INDEPENDENT]
    # These forms are equal by construction.
    for forms in with_floors, partial(with_far_values, start=start), over_one_denominator:
        if others := forms(best, n):
            best = min([best, *map(pruned, others)], key=length)
    if best == given.term:
        return term, tuple(conditions)
    return add(best, *aside), essential([*conditions, *of_answer(best, n, start)], n)
