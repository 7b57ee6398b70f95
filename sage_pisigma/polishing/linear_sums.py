"""Products of named sums with the same argument, written as linear combinations of such sums."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import product as choices

from ..algorithms import words
from ..arithmetic.element import Element
from ..terms.algebra import distributed
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.named_sums import NAMED_SUMS, letters_of, named_sum
from ..terms.numbers import Numbers
from ..terms.term import Add, Mul, Symbol, Term, add, as_power, factors, fresh, multiply


def linearized(term: Term) -> Term:
    """Return an equal term in which no two named sums with the same argument are multiplied."""
    if not term.holds(*NAMED_SUMS) or letters_of(term):
        return term
    pieces = _pieces(term)
    if not any(map(_has_product, pieces)):
        return term.mapped(linearized)
    return with_numbers(lambda e: _Expansion(e, term.free).total(pieces), Numbers(opaque=True))


def _pieces(term: Term) -> list[Term]:
    """The summands of a term that is multiplied out as far as it has named sums."""
    base, e = as_power(term)
    if not term.holds(*NAMED_SUMS):
        return [term]
    if isinstance(term, Add):
        return [piece for arg in term.args for piece in _pieces(arg)]
    if isinstance(term, Mul):
        return distributed([*map(_pieces, term.args)])
    if isinstance(base, Add) and (count := e.integer or 0) > 1:
        return distributed([_pieces(base ** (count // 2)), _pieces(base ** (count - count // 2))])
    return [term]


def _named(piece: Term) -> Iterator[tuple[Term, int]]:
    for base, e in map(as_power, factors(piece)):
        if letters_of(base) and (count := e.integer or 0) > 0:
            yield base, count


def _has_product(piece: Term) -> bool:
    counts: Counter[Term] = Counter()
    for base, count in _named(piece):
        counts[base.args[base.place]] += count  # type: ignore[attr-defined]
    return any(count > 1 for count in counts.values())


class _Expansion:
    """Collects coefficients as rational functions, in which all other parts are symbols."""

    def __init__(self, evaluator: Evaluator, taken: frozenset[str]) -> None:
        self.evaluator, self.taken = evaluator, taken
        self.symbols: dict[Term, Symbol] = {}
        self._shuffle = words.QuasiShuffle(words.merged, words.rank)

    def _sealed(self, term: Term) -> Term:
        if isinstance(term, Add | Mul) or as_power(term)[1].integer not in (None, 1):
            return term.mapped(self._sealed)
        if term.is_polynomial:
            return term
        new = Symbol(fresh(f"_s{len(self.symbols)}_", self.taken))
        return self.symbols.setdefault(linearized(term), new)

    def _written(self, c: int | Element) -> Term:
        back = {symbol.data: part for part, symbol in self.symbols.items()}
        return self.evaluator.write(self.evaluator.one * c).subs(back)

    def _words(self, piece: Term) -> dict[Term, list[words.Word]]:
        found: dict[Term, list[words.Word]] = {}
        for base, count in _named(piece):
            letters, argument = letters_of(base) or ((), base)
            word = tuple(
                words.Letter.of(a, self.evaluator(self._sealed(x), {})) for a, x in letters
            )
            found.setdefault(argument, []).extend([word] * count)
        return found

    def total(self, pieces: list[Term]) -> Term:
        found: dict[frozenset[tuple[Term, words.Word]], dict[Term, Element]] = {}
        for piece in pieces:
            named = {base**count for base, count in _named(piece)}
            others = [f for f in factors(piece) if f not in named]
            # Unlike products stay apart, for their sum over one denominator would be long.
            kind = multiply(*(f for f in others if self._sealed(f) != f and f.free))
            c = self.evaluator(
                self._sealed(multiply(*(f for f in others if f not in factors(kind)))), {}
            )
            by_argument = self._words(piece)
            for chosen in choices(
                *(self._shuffle.expand(own).items() for own in by_argument.values())
            ):
                row = found.setdefault(frozenset(zip(by_argument, (w for w, _ in chosen))), {})
                value = c
                for _, count in chosen:
                    value *= count
                row[kind] = row[kind] + value if kind in row else value
        return add(
            *(
                multiply(
                    self._written(c),
                    linearized(kind),
                    *(named_sum([(a, self._written(x)) for a, x in word], z) for z, word in key),
                )
                for key, row in found.items()
                for kind, c in row.items()
                if c
            )
        )
