"""Conditions and proofs in words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from sage.all import real_part

from ..checking import laws
from ..checking.lemmas import Rewritten, Telescoping
from ..checking.proofs import Induction, Proof
from ..limits.proving import LimitProof
from ..linearizing.geometric import as_power_of
from ..notations.sage_output import to_text
from ..notations.syntax import Equation, Line
from ..terms.algebra import form, looks_negative, offset, pruned
from ..terms.algebraic import with_size, written_number
from ..terms.calls import Foreign, Unknown
from ..terms.conditions import Condition, Kind, Range
from ..terms.functions.absolute_value import AbsoluteValue
from ..terms.printing import Printer
from ..terms.term import (
    ZERO,
    Number,
    Rational,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    summands,
)

_CLAIMS = {
    Kind.INTEGER: " is an integer",
    Kind.NONINTEGER: " is no integer",
    Kind.REGULAR: " is no negative integer",
    Kind.REAL: " is real",
    Kind.CONTINUOUS: " is continuous in its parameters",
}
_LAWS = {
    laws.ByCase: "the definition of {}",
    laws.Empty: "the empty range of {}",
    laws.Reindex: "a new index in {}",
    laws.Split: "a cut in the range of {}",
    laws.Residues: "the residue classes in {}",
    laws.Distribute: "the linearity of {}",
    laws.Defining: "the recurrence of the Bernoulli numbers for {}",
    laws.Exchange: "the other order in {}",
    laws.EvenTerms: "the vanishing odd terms of {}",
    laws.Layers: "the layers of {}",
}


def series(terms: Iterable[Term], errors: Iterable[Term]) -> Line:
    """Return a sum in the order of its terms, with its error terms."""
    line: Line = []
    parts = (part for term in terms for part in sorted(summands(term), key=lambda t: -t.size))
    for term in *parts, *(Unknown("O", [e]) for e in errors):
        is_negative = bool(line) and to_text([term]).startswith("-")
        line += [" - " if is_negative else " + ", -term if is_negative else term]
    return line[1:] or [ZERO]


def at_least(name: str, start: int) -> Equation:
    return Equation(Symbol(name), Number(start), ">=")


def listed(lines: Iterable[Line], separator: str) -> Line:
    return [part for line in lines for part in (separator, *line)][1:]


def _range(r: Range) -> Line:
    first = Equation(Symbol(r.index), r.low, ">=")
    return [first, " up to ", r.high] if r.high else [first]


def _claim(kind: Kind, z: Term) -> Line:
    if kind is Kind.STATED:
        return [str(z.data)]
    if kind is Kind.NONZERO:
        return [Equation(z, ZERO, "!=")]
    if kind is Kind.NONNEGATIVE:
        return [Equation(z, ZERO, ">=")]
    if kind is Kind.INSIDE:
        c, rest = with_size(z)
        if all(looks_negative(as_power(factor)[1]) for factor in factors(rest)):
            return [Equation(AbsoluteValue(1 / rest), written_number(c), ">")]
        return [Equation(AbsoluteValue(rest), written_number(1 / c), "<")]
    if kind is Kind.RIGHT:
        c = max(form(z - offset(z)).values(), key=lambda c: (c > 0, -abs(c)), default=Rational(1))
        left = Foreign("real_part", [(z - offset(z)) / c], partial(real_part, hold=True))
        return [Equation(left, Number(-offset(z) / c), ">" if c > 0 else "<")]
    if kind is Kind.NATURAL and (power := as_power_of(z)):
        return [power[0], " is a power of ", power[1]]
    if kind is Kind.NATURAL:
        least = offset(z).floor()
        return [z - least, f" is an integer >= {-least}"]
    return [z, _CLAIMS[kind]]


def conditions(given: Sequence[Condition]) -> list[Line]:
    """Return a line for each condition, and one for all atoms that are taken to be independent."""
    found = [
        [
            *_claim(c.kind, c.term),
            *[" for "] * bool(c.scope),
            *listed(map(_range, c.scope), " and "),
        ]
        for c in given
        if c.kind is not Kind.INDEPENDENT
    ]
    atoms = sorted((c.term for c in given if c.kind is Kind.INDEPENDENT), key=Printer().text)
    claim = (
        "are taken to be algebraically independent"
        if atoms[1:]
        else "is taken to be transcendental"
    )
    return found + [[*listed(([atom] for atom in atoms), ", "), " " + claim]] * bool(atoms)


def proof(found: Proof | LimitProof, n: str) -> Iterator[str]:
    """Yield the lines of a proof. Its terms are written as they are, not as Sage would simplify them."""
    if isinstance(found, Proof):
        yield from _finite_proof(found, n)
        return
    text = Printer().text
    for series, value in found.values:
        known = "" if series == value else f", and is {text(value)}"
        yield f"By the expansion of its terms, {text(series)} converges{known}."
    if relation := found.recurrence:
        left = add(*(c * s for c, s in zip(relation.coefficients, relation.sums)))
        yield f"Creative telescoping gives {text(left)} = {text(relation.rhs)}."
        yield "The other side has the same first values, and as follows it has the same recurrence."
    yield from (
        _finite_proof(found.rest, n) if found.rest else ["The constants of the two sides agree."]
    )


def _finite_proof(found: Proof, n: str) -> Iterator[str]:
    text, restated = Printer().text, found.restatement
    numbers = {lemma: i for i, (lemma, _) in enumerate(found.lemmas, 1)}

    def by(used: Iterable[laws.Law]) -> str:
        reasons = (
            f"Lemma {numbers[law.lemma]}"
            if isinstance(law, laws.Apply)
            else _LAWS[type(law)].format(text(law.target))
            for law in used
        )
        return ", ".join(dict.fromkeys([*reasons, "arithmetic"]))

    def induction(classes: Sequence[Induction], variable: str, start: int) -> Iterator[str]:
        m, p = Symbol(variable), len(classes)
        for r, step in enumerate(classes):
            shifts = enumerate(step.coefficients)
            left = add(*(c * Unknown("D", [(m + i) * p + r]) for i, c in shifts))
            used = (law for rewriting in step.rewritings for law in rewriting.laws)
            yield f"  For large {variable}, {text(left)} = 0, by {by(used)}."
        yield f"  With its first values, D({variable}) = 0 for {variable} >= {start}."

    for lemma, classes in found.lemmas:
        start = lemma.proviso.start if lemma.proviso else 0
        yield f"Lemma {numbers[lemma]}: {text(lemma.left)} = {text(pruned(lemma.rhs))} for {lemma.variable} >= {start}."
        if isinstance(lemma, Rewritten):
            yield f"  This follows by {by(lemma.laws)}."
            continue
        _, region, first = lemma.claim()
        if isinstance(lemma, Telescoping):
            k, rest = lemma.index, "" if lemma.rest == ZERO else f" + {text(lemma.rest)}"
            yield f"  Let G({k}) = {text(lemma.certificate)}."
            yield f"  The lemma is the sum of {text(lemma.summand)} = G({k} + 1) - G({k}){rest}."
            yield f"  Let D({k}) be the left side of that less the right side" + (
                f", reduced by {by(lemma.laws)}." if lemma.laws else "."
            )
        else:
            yield f"  Let D({region.variable}) be the left side less the right side."
        yield from induction(classes, region.variable, first)
    if restated.meaning != Symbol(n):
        yield f"Let {restated.variable} = {text(restated.meaning)}, and rewrite by {by(restated.laws)}."
    elif restated.laws:
        yield f"Rewrite the identity by {by(restated.laws)}."
    yield f"Let D({restated.variable}) be the left side of the identity less the right side."
    if found.reductions is None:
        yield from induction(found.classes, restated.variable, found.start)
        return
    m, count = restated.variable, len(found.reductions)
    yield "  Write each sum in it as a linear combination of nested sums, word by word."
    yield f"  That takes the quasi-shuffle product, and summation by parts with {count} certificates."
    yield f"  All terms cancel for large {m}. With its first values, D({m}) = 0 for {m} >= {found.start}."
