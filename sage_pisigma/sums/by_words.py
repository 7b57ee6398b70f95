"""Terms in nested sums, evaluated as vectors over words."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from functools import cache, partial

from ..algorithms.pole_reduction import PoleReducer
from ..checking.expansion import established
from ..embedding.closed_forms import lowest_valid
from ..embedding.word_forms import WordWriter
from ..nested.kernels import Reduction, reductions
from ..nested.reading import with_vectors
from ..nested.sequences import Sequences
from ..nested.vectors import Vector
from ..parallel.mapping import in_order
from ..parallel.progress import progress
from ..recurrences.solve import prefers_harmonic
from ..terms.conditions import Proviso
from ..terms.evaluation import Outcome
from ..terms.named_sums import NAMED_SUMS, letters_of
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.term import Term, add, factors, multiply, scaled, summands
from .merging import by_kernel
from .outcomes import Equal
from .parts import has_definite

#: How far past its start an answer is compared with the problem.
_CHECKED_AT = 2
#: The most nodes of a short answer, and the largest weight of its sums.
_SHORT, _LIGHT = 250, 4


def has_words(term: Term) -> bool:
    return term.holds(*NAMED_SUMS)


def is_for_words(term: Term, n: str) -> bool:
    """Return whether a term has nested harmonic sums, or harmonic numbers and definite sums."""
    return prefers_harmonic(term) or has_words(term) and has_definite(term, n)


def is_short(term: Term) -> bool:
    """Return whether the rings read an answer at once."""
    named = filter(None, map(letters_of, term.walk()))
    return term.size <= _SHORT and all(sum(a for a, _ in letters) <= _LIGHT for letters, _ in named)


def solving(term: Term, n: str, task: Callable[[Vector, Sequences], Outcome]) -> Outcome | None:
    return with_vectors(term, n, lambda _: PoleReducer, task)


def in_words(
    term: Term, n: str, linear: bool = False, executor: Executor | None = None
) -> Equal | None:
    """Return the closed form of a term, with its least start, if the term has a vector."""
    known = Equal(term)
    if executor and len(groups := by_kernel(term)) > 1:
        tasks = [(group, n, True) for group in groups]
        parts = [*filter(None, progress(in_order(executor, in_words, tasks), "sums", len(tasks)))]
        if len(parts) < len(groups):
            return None
        known = Equal(add(*(p.term for p in parts)), Proviso(max(p.proviso.start for p in parts)))

    def task(vector: Vector, sequences: Sequences) -> Equal | None:
        vector = vector.since(known.proviso.start)
        constants = sequences.constants

        truth = cache(partial(constants.evaluator.at, term, n))

        def holds(m: int) -> bool:
            return truth(m) == constants.element(vector.value(m))

        # A pole can hide in a factor of an empty inner sum.
        if truth(m := vector.start + _CHECKED_AT) is None:
            return None
        if not holds(m):
            raise ArithmeticError(
                f"a closed form failed its check against {show(term)} at {n} = {m}; "
                "this is a fault of sage_pisigma, please report it"
            )
        start = lowest_valid(vector.start, vector.defined_from, holds)
        return Equal(WordWriter(sequences, n, term.free, linear).term(vector), Proviso(start))

    return solving(known.term, n, task)


def long_parts(term: Term, n: str, linear: bool) -> tuple[Equal, Term]:
    """Split off the multiples of vectors whose closed forms are long. Also return the rest."""
    groups: dict[Term, list[Term]] = {}
    rest = []
    for part in summands(term):
        own = multiply(*filter(has_words, factors(part)))
        cofactor = multiply(*(f for f in factors(part) if not has_words(f)))
        if has_words(own) and not cofactor.depth and solving(own, n, lambda *_: True):
            c, cofactor = scaled(cofactor)
            groups.setdefault(cofactor, []).append(own * c)
        else:
            rest.append(part)
    aside, proviso = [], Proviso()
    for cofactor, group in groups.items():
        found, defined = (
            in_words(add(*group), n, linear),
            established(requirements(cofactor), Region(n)),
        )
        if found and defined and not is_short(found.term):
            aside.append(cofactor * found.term)
            proviso &= found.proviso & defined
        else:
            rest += (cofactor * own for own in group)
    return Equal(add(*aside), proviso), add(*rest) if aside else term


def zero_by_words(term: Term, n: str) -> tuple[int, tuple[Reduction, ...]] | None:
    """If the vector of a term is 0, return from where, and the certificates that show it."""

    def task(vector: Vector, sequences: Sequences) -> tuple[int, tuple[Reduction, ...]] | None:
        if vector.parts:
            return None
        return vector.start, tuple(reductions(sequences.kernels.values(), sequences.constants))

    return solving(term, n, task)
