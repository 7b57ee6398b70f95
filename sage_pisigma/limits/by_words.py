"""The constants of sums that are vectors over words: Euler sums, S-sums, cyclotomic and binomial sums."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

from ..embedding.word_forms import WordWriter
from ..nested.sequences import Sequences
from ..nested.vectors import Vector, Word
from ..periods import chains
from ..periods.canonical import tidy
from ..periods.integrals import modulus_exceeds_one, total
from ..periods.points import as_fraction, point
from ..sums.by_words import solving
from ..terms.algebra import expanded, integer_slope, with_merged_powers
from ..terms.calls import Call
from ..terms.term import ONE, ZERO, Iteration, Pow, Sum, Symbol, Term, fresh
from . import binomial_series
from .context import Context

#: The factorials of the central binomial coefficient, and of its reciprocal.
_CENTRAL: dict[object, bool] = {((1, -2), (2, 1)): False, ((1, 2), (2, -1)): True}


@dataclass(frozen=True)
class _Letter:
    factorials: tuple[tuple[int, int], ...]
    base: Term
    pole: Fraction
    exponent: int


@dataclass(frozen=True)
class _Multiple:
    """A multiple of a nested sum. The term is its partial sum."""

    coefficient: Term
    letters: tuple[_Letter, ...]
    term: Term


def in_exponentials(term: Term, k: str) -> Term:
    """Write the circular and hyperbolic functions of an index by their definitions."""

    def visit(part: Term) -> Term:
        if k not in part.free:
            return part
        return (
            visit(part.cases[0].value)
            if isinstance(part, Call) and part.stays
            else part.mapped(visit)
        )

    return term if (found := visit(term)) == term else with_merged_powers(expanded(found))


def _with_symbols(node: Iteration) -> tuple[Term, dict[str, Term]]:
    """Put a symbol for each constant that is no polynomial in the parameters."""
    names: dict[Term, Symbol] = {}

    def symbol(part: Term) -> Term:
        return names.setdefault(part, Symbol(f"constant {len(names)}"))

    def visit(part: Term, indices: frozenset[str]) -> Term:
        if part.is_polynomial:
            return part
        if isinstance(part, Iteration) and not part.is_infinite and part.free & indices:
            return part.of(visit(part.body, indices | {part.index}))
        if not (own := part.free & indices):
            return symbol(part)
        if isinstance(part, Pow) and not part.args[0].free & indices and len(own) == 1:
            (base, e), k = part.args, min(own)
            rest = expanded(e).subs({k: 0})
            step = expanded(e.subs({k: Symbol(k) + 1}) - e)
            if k not in step.free and (integer_slope(e, k) is None or rest.integer is None):
                return visit(base**step, indices) ** Symbol(k) * visit(base**rest, indices)
        return part.mapped(lambda arg: visit(arg, indices))

    body = visit(in_exponentials(node.body, node.index), frozenset([node.index]))
    return body, {name.data: part for part, name in names.items()}


def _read(node: Iteration, n: str) -> tuple[list[_Multiple], Term] | None:
    """The partial sum as nested sums with constant coefficients, and the rest."""
    body, values = _with_symbols(node)

    def task(vector: Vector, sequences: Sequences) -> tuple[list[_Multiple], Term]:
        writer, write = WordWriter(sequences, n, body.free, True), sequences.constants.term
        parts = dict(vector.parts)
        row = parts.pop((sequences.trivial, *sequences.ring.one.parts), {})  # type: ignore[arg-type]

        def multiple(word: Word, c: object) -> _Multiple:
            letters = (
                _Letter(
                    a.product.factorials,
                    tidy(a.product.term.subs(values)),
                    as_fraction(a.power.root),
                    a.power.exponent,
                )
                for a in word
            )
            own = (*letters,)
            is_single = word.length == 1 and own[0].factorials
            term = writer.word(word, Symbol(n)).subs(values) if is_single else ZERO
            return _Multiple(write(c).subs(values), own, term)

        rest = writer.term(Vector(sequences, parts)) if parts else ZERO
        return [multiple(word, c) for word, c in row.items()], rest.subs(values)

    return solving(Sum(body, node.index, node.low, Symbol(n)), n, task)


def _is_binomial(letters: tuple[_Letter, ...]) -> bool:
    is_plain = all(not a.factorials and a.base == ONE for a in letters[1:])
    return (
        letters[0].factorials in _CENTRAL
        and is_plain
        and all(a.pole.denominator <= 2 for a in letters)
    )


def by_words(node: Iteration, context: Context) -> Term | None:
    n = fresh("n", node.body.free | {node.index})
    if node.low.integer is None or (found := _read(node, n)) is None:
        return None
    nests: list[tuple[chains.Nest, Term]] = []
    kernels: dict[tuple[bool, Term], list[tuple[binomial_series.Letters, Term]]] = {}
    values: list[Term | None] = []
    for part in found[0]:
        letters, c = part.letters, part.coefficient
        if not letters:
            values.append(c)
        elif not any(a.factorials for a in letters):
            nests.append(
                (tuple(chains.Letter(-a.exponent, point(a.base), a.pole) for a in letters), c)
            )
        elif _is_binomial(letters):
            is_inverse = _CENTRAL[letters[0].factorials]
            t = letters[0].base / 4 if is_inverse else letters[0].base * 4
            if modulus_exceeds_one(point(t)):
                return None
            kernels.setdefault((is_inverse, t), []).append(
                (tuple((a.pole, a.exponent) for a in letters), c)
            )
        else:
            value = context.by_contiguity(part.term) if isinstance(part.term, Sum) else None
            values.append(value and c * value)
        if None in values:
            return None
    binomial = (binomial_series.value(*key, parts) for key, parts in kernels.items())
    known = total(chain(values, [chains.constant(nests)], binomial))
    return known and total([known, context.constant_term(found[1], n)])
