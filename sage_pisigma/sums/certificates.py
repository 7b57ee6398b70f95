"""The telescoping equation of a summand, and the two ways to write its certificate."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from ..algorithms.terms import RingProduct, RingTerm
from ..arithmetic.element import Element
from ..checking.laws import Law
from ..checking.lemmas import Telescoping
from ..embedding.reader import Reader
from ..embedding.ring import SequenceRing
from ..embedding.writer import Writer
from ..terms.algebra import distributed, outermost, pruned
from ..terms.functions.binomial import Binomial
from ..terms.numbers import Numbers
from ..terms.regions import Region
from ..terms.term import ONE, Add, Iteration, Mul, Number, Sum, Symbol, Term, add, as_power
from .combinations import Module
from .outcomes import Shift, shifted


@dataclass(frozen=True)
class Telescoper:
    """A telescoping equation. The certificate is a sum of ring elements times inner sums."""

    reader: Reader
    shifts: Sequence[Shift]
    weights: list[Element]
    certificate: list[tuple[RingTerm, Term]]
    rest: RingTerm
    #: The inner sums, if their relations hold at integers only.
    pointwise: Module | None = None

    @property
    def has_inner_sums(self) -> bool:
        return bool(self.pointwise) or any(sums != ONE for _, sums in self.certificate)

    def lemmas(self, total: Sum, body: Term, region: Region) -> Iterator[Telescoping]:
        """
        Yield the lemma with the certificate in its shortest form, and in the factors of the summand.

        The shortest form can be 0/0 on a whole region of integers; those factors are not.
        """
        taken = {region.variable, total.index, *total.free}

        def lemma(in_factors: bool) -> Telescoping:
            known = dict(self._factors(body, total.index)) if in_factors else {}
            return self._lemma(_FactorWriter(self.reader.numbers, taken, known), total, region)

        first = lemma(self.has_inner_sums)
        if not self.has_inner_sums and _divides_by_binomial(first.certificate, region.variable):
            yield from (lemma(True), first)
        else:
            yield first
            yield lemma(not self.has_inner_sums)

    def _factors(self, body: Term, k: str) -> Iterator[tuple[RingProduct, tuple[Element, Term]]]:
        env = {k: self.reader.ring.x}

        def hypergeometric(term: Term) -> list[Term]:
            if isinstance(term, Add):
                return [*dict.fromkeys(f for arg in term.args for f in hypergeometric(arg))]
            if isinstance(term, Mul):
                return distributed([*map(hypergeometric, term.args)])
            found = None if term.holds(Sum) else self.reader.read(term, env)
            is_plain = found and found.is_unit() and not found.has_members()
            return [term if found and is_plain and found.as_scalar() is None else ONE]

        for term in hypergeometric(body):
            ((product, _, f),) = self.reader.read(term, env)
            yield product, (f, term)

    def _lemma(self, writer: Writer, total: Sum, region: Region) -> Telescoping:
        reader, k = self.reader, Symbol(total.index)
        certificate = add(*(writer.term(g, k) * sums for g, sums in self.certificate))
        rest, low = writer.term(self.rest, k), total.low.integer
        origin = max(
            reader.safe_index(self.rest, *(g for g, _ in self.certificate)), writer.start, low or 0
        )
        sums = tuple(
            s for shift in self.shifts if isinstance(s := shifted(total, shift, region), Sum)
        )
        coefficients = tuple(map(reader.evaluator.write, self.weights))
        first = Number(origin) if low is not None else sums[-1].low
        own = region.variable, region.pending, coefficients, sums
        lemma = Telescoping(*own, certificate, rest, origin, first, total.high)
        return replace(lemma, laws=tuple(self._reductions(lemma.defect.body)))

    def _reductions(self, defect: Term) -> Iterator[Law]:
        """The laws that leave only the basis of the inner sums."""
        while module := self.pointwise:
            held = (s for s in outermost(defect) if isinstance(s, Sum) and module.is_held(s))
            rules = ((s, rule) for s in held if (rule := module.basis.rule(s)))
            if (found := next(rules, None)) is None:
                return
            yield from found[1].equal.laws
            defect = pruned(_replaced(defect, found[0].canonical, found[1].equal.term))


def _divides_by_binomial(term: Term, n: str) -> bool:
    pairs = map(as_power, term.walk())
    return any(isinstance(b, Binomial) and n in b.free and (e.integer or 0) < 0 for b, e in pairs)


def _replaced(term: Term, old: Term, new: Term) -> Term:
    if isinstance(term, Iteration) or not term.depth:
        return new if term.canonical == old else term
    return term.mapped(lambda arg: _replaced(arg, old, new))


class _FactorWriter(Writer):
    """Writes a product `P` through a known term for some `f P`."""

    def __init__(
        self,
        numbers: Numbers,
        taken: Collection[str],
        known: dict[RingProduct, tuple[Element, Term]],
    ) -> None:
        super().__init__(numbers, taken)
        self.known = known

    def _hypergeometric(
        self, ring: SequenceRing, product: RingProduct, f: Element, n: Term, depth: int
    ) -> Term:
        if depth or product not in self.known:
            return super()._hypergeometric(ring, product, f, n, depth)
        scale, term = self.known[product]
        self.start = max(self.start, ring.zeros.after_zeros(scale))
        return self.element(ring, f / scale, n) * term
