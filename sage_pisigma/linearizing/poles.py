"""Where terms have their last pole."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..embedding import assumptions
from ..embedding.reader import Reader, with_reader
from ..terms.conditions import Proviso
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.term import Iteration, Term, as_power


def denominators(term: Term) -> Iterator[Term]:
    """Yield the bases of the negative powers that stand in no sum or product."""
    base, e = as_power(term)
    if (e.rational or 0) < 0:
        yield base
    for arg in () if isinstance(term, Iteration) else term.args:
        yield from denominators(arg)


def past_poles(terms: Iterable[Term], n: str) -> Proviso:
    """Return from where on some terms are defined for generic parameters, and what that assumes."""

    def of_term(term: Term) -> Proviso:
        def task(reader: Reader) -> Proviso:
            period = reader.period
            found = [reader.read(term, {n: reader.ring.x * period + r}) for r in range(period)]
            assumed = [*assumptions.of_zeros(reader.numbers, [reader.ring], n)]
            return Proviso(period * reader.safe_index(*found), tuple(assumed))

        def unfolded(evaluator: Evaluator) -> Proviso:
            return with_reader(Evaluator(evaluator.numbers, unfolds=True), task, True)

        return with_numbers(unfolded)

    found = Proviso()
    for term in dict.fromkeys(terms):
        found &= of_term(term) if n in term.free and not term.is_polynomial else Proviso()
    return found
