"""
The laws by which sums and products are rewritten. Each returns an equal term, and its conditions.

A law is applied wherever its ``target`` occurs and its conditions hold throughout the ranges around
it. It keeps the value wherever the old and the new term are both defined.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..terms.algebra import pruned, reindexed
from ..terms.calls import Call
from ..terms.conditions import Condition, Proviso, Range, integer, natural, nonzero
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.functions.bernoulli import Bernoulli
from ..terms.functions.binomial import Binomial
from ..terms.functions.ceil import Ceil
from ..terms.functions.floor import Floor
from ..terms.numbers import Numbers
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.residues import is_integer, on_class, unrounded
from ..terms.term import (
    ONE,
    ZERO,
    Add,
    Iteration,
    Mul,
    Number,
    Pow,
    Product,
    Sum,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    fresh,
    multiply,
)
from ..terms.values import written_out
from .expansion import established

#: An equal term and the conditions for that; ``None`` if the law is not well formed.
Result = tuple[Term, list[Condition]] | None


@dataclass(frozen=True)
class Law(ABC):
    target: Term

    @abstractmethod
    def result(self, region: Region) -> Result: ...


@dataclass(frozen=True)
class ByCase(Law):
    """A function is one of the cases of its definition."""

    target: Call
    number: int

    def result(self, region: Region) -> Result:
        if self.number not in range(len(self.target.cases)):
            return None
        found = self.target.cases[self.number]
        return unrounded(found.value, region.names), [*found.guard]


@dataclass(frozen=True)
class Empty(Law):
    target: Iteration

    def result(self, region: Region) -> Result:
        return self.target.join(), [natural(-self.target.length)]


@dataclass(frozen=True)
class Reindex(Law):
    """The old index is ``origin`` plus or minus the new one."""

    target: Iteration
    origin: Term
    direction: int = 1

    def result(self, region: Region) -> Result:
        whole = [integer(self.target.length)] if self.direction == -1 else []
        found = reindexed(self.target, self.origin, self.direction)
        return (unrounded(found, region.names), whole) if abs(self.direction) == 1 else None


@dataclass(frozen=True)
class Split(Law):
    """The range is cut after ``middle``."""

    target: Iteration
    middle: Term

    def result(self, region: Region) -> Result:
        node = self.target
        parts = node.over(node.low, self.middle), node.over(self.middle + 1, node.high)
        return node.join(*parts), [natural(part.length) for part in parts]


@dataclass(frozen=True)
class Residues(Law):
    """The range falls into the residue classes of the index."""

    target: Iteration
    period: int

    def result(self, region: Region) -> Result:
        node, p = self.target, self.period
        parts = (
            node.of(node.at(Symbol(node.index) * p + r)).over(
                Ceil((node.low - r) / p), Floor((node.high - r) / p)
            )
            for r in range(p)
        )
        whole = [integer(node.low), integer(node.high)]
        return (unrounded(node.join(*parts), region.names), whole) if p > 0 else None


@dataclass(frozen=True)
class Distribute(Law):
    """The body is a combination of other bodies, whose factors are free of the index."""

    target: Iteration
    factors: tuple[Term, ...]
    bodies: tuple[Term, ...]

    def result(self, region: Region) -> Result:
        node, pairs = self.target, [*zip(self.factors, self.bodies)]
        if any(node.index in c.free or isinstance(node, Product) and c != ONE for c, _ in pairs):
            return None
        difference = sealed(node.body - node.join(*(c * body for c, body in pairs)), _is_function)
        numbers = Numbers(region.names | region.pending | {node.index})
        if with_numbers(lambda _: Evaluator(numbers, unfolds=True)(difference, {}), numbers):
            return None
        return node.join(*(c * node.of(body) for c, body in pairs)), [integer(node.low)]


def _is_function(term: Term) -> bool:
    return any(isinstance(t, Iteration) or isinstance(t, Call) and not t.stays for t in term.walk())


def sealed(term: Term, is_sealed: Callable[[Term], bool]) -> Term:
    """Put new symbols for some parts of a polynomial. If that is 0, so is the term."""
    symbols: dict[Term, Term] = {}

    def visit(part: Term) -> Term:
        if isinstance(part, Add | Mul) or isinstance(part, Pow) and (part.args[1].integer or 0) > 0:
            return part.mapped(visit)
        if not is_sealed(part):
            return part
        return symbols.setdefault(part.canonical, Symbol(fresh(f"_s{len(symbols)}_", term.free)))

    return visit(term)


@dataclass(frozen=True)
class Exchange(Law):
    """A double sum over a triangle is summed in the other order."""

    target: Iteration

    def result(self, region: Region) -> Result:
        outer, k = self.target, self.target.index
        inner, *others = sorted(factors(outer.body), key=lambda f: not isinstance(f, Sum))
        if not isinstance(outer, Sum) or not isinstance(inner, Sum):
            return None
        j, gap = (
            Symbol(fresh(inner.index, outer.body.free | outer.free | {k})),
            inner.high - Symbol(k),
        )
        if k in inner.low.free | gap.free | outer.high.free:
            return None
        column = Sum(multiply(inner.at(j), *others), k, j - gap, outer.high)
        whole = [integer(outer.low), integer(gap), natural(inner.low - outer.low - gap)]
        return Sum(column, j.data, inner.low, outer.high + gap), whole


@dataclass(frozen=True)
class Defining(Law):
    r"""The sum `\sum_{k=0}^m \binom{m}{k} B_k` is `B_m` for `m \ge 2`. That defines the Bernoulli numbers."""

    target: Iteration

    @staticmethod
    def up_to(m: Term, k: str) -> Sum:
        return Sum(Binomial(m, Symbol(k)) * Bernoulli(Symbol(k)), k, 0, m)

    def result(self, region: Region) -> Result:
        m, k = self.target.high, self.target.index
        is_it = k not in m.free and self.target == self.up_to(m, k)
        return (Bernoulli(m), [natural(m - 2)]) if is_it else None


@dataclass(frozen=True)
class EvenTerms(Law):
    """Past `B_1`, a sum over Bernoulli numbers has the value of any other that has its terms at even indices."""

    target: Iteration
    body: Term

    def result(self, region: Region) -> Result:
        node, k = self.target, self.target.index
        index, terms = Symbol(k), factors(node.body)
        step = next((s for s in (1, 2) if Bernoulli(index * s) in terms), None)
        if not step or not isinstance(node, Sum) or Bernoulli(index) not in factors(self.body):
            return None
        if on_class(self.body, k, 2, 0) != on_class(node.body, k, 2 // step, 0):
            return None
        low, high = node.low * step, node.high * step
        return Sum(self.body, k, low, high), [
            natural(low - 2),
            integer(node.low),
            integer(node.high),
        ]


@dataclass(frozen=True)
class Layers(Law):
    """
    A multiple sum is its value for small limits, plus what each step of the limits adds.

    With `u` in place of `n` in all upper limits, that is `P(n) = P(u_0) + \\sum (P(u + 1) - P(u))`.
    """

    target: Iteration
    first: int

    def result(self, region: Region) -> Result:
        n, conditions = region.variable, []  # type: str, list[Condition]
        u = fresh("u", {str(part.data) for part in self.target.walk()} | region.names)
        following = {u: Symbol(u) + 1}

        def opened(term: Term) -> Term:
            if isinstance(term, Sum) and term.index != n:
                return term.of(opened(term.body)).over(term.low, term.high.subs({n: Symbol(u)}))
            return term.mapped(opened) if isinstance(term, Add | Mul | Pow) else term

        def step(term: Term, scope: tuple[Range, ...]) -> Term:
            if u not in term.free:
                return ZERO
            if isinstance(term, Add):
                return add(*(step(arg, scope) for arg in term.args))
            if isinstance(term, Sum):
                later = term.subs(following)
                assert isinstance(later, Sum)
                new = later.over(term.high + 1, later.high)
                conditions.extend(natural(z).within(*scope) for z in (term.length, new.length))
                return written_out(new) + pruned(term.of(step(term.body, (*scope, Range.of(term)))))
            base, e = as_power(term)
            if isinstance(term, Mul):
                a, b = term.args[-1], multiply(*term.args[:-1])
            elif (e.integer or 0) > 1:
                a, b = base, base ** (e - 1)
            else:
                return term.subs(following) - term
            da, db = step(a, scope), step(b, scope)
            return pruned(da * b + a * db + da * db)

        whole, steps = opened(self.target), Range(u, Number(self.first), Symbol(n) - 1)
        layers = Sum(step(whole, (steps,)), u, self.first, Symbol(n) - 1)
        return whole.subs({u: self.first}) + layers, [natural(layers.length), *conditions]


@dataclass(frozen=True)
class Lemma(ABC):
    r"""
    The statement `\sum c_i S_i = b` for the integer ``variable``, and generic other symbols.

    Those among ``integers`` may only become integers.
    """

    variable: str
    integers: frozenset[str]
    coefficients: tuple[Term, ...]
    sums: tuple[Iteration, ...]

    @property
    def region(self) -> Region:
        return Region(self.variable, pending=self.integers)

    @property
    def left(self) -> Term:
        return add(*(c * s for c, s in zip(self.coefficients, self.sums)))

    @property
    def used(self) -> tuple[Law, ...]:
        """The laws on which the lemma rests."""
        return ()

    @property
    @abstractmethod
    def rhs(self) -> Term: ...

    @property
    @abstractmethod
    def proviso(self) -> Proviso | None:
        """Where the statement follows from the :meth:`claim`; ``None`` if it does not."""

    @abstractmethod
    def claim(self) -> tuple[Term, Region, int]:
        """Return a term that must be 0 for all values of a variable from an integer on."""


@dataclass(frozen=True)
class Apply(Law):
    """A lemma, with ``values`` for its ``names``, is solved for one of its sums."""

    lemma: Lemma
    names: tuple[str, ...]
    values: tuple[Term, ...]

    def solved(self, rhs: Term, region: Region) -> tuple[Term, Term]:
        """Return the target in the other sums and a right side, and the coefficient that it had."""
        values, key = (
            dict(zip(self.names, self.values)),
            unrounded(self.target, region.names).canonical,
        )
        own, others = ZERO, []  # type: Term, list[Term]
        for c, s in zip(self.lemma.coefficients, self.lemma.sums):
            if (moved := unrounded(s.subs(values), region.names)).canonical == key:
                own += c.subs(values)
            elif c != ZERO:
                others.append(c.subs(values) * moved)
        return unrounded((rhs.subs(values) - add(*others)) / own, region.names), own

    def result(self, region: Region) -> Result:
        lemma, values = self.lemma, dict(zip(self.names, self.values))
        sides = lemma.rhs + lemma.left
        images = {name: Symbol(name).subs(values) for name in sides.free - {lemma.variable}}
        integers = (z for name, z in images.items() if name in lemma.integers)
        if not lemma.proviso or not all(
            is_integer(z, region.names | region.pending) for z in integers
        ):
            return None
        conditions = [natural(Symbol(lemma.variable) - lemma.proviso.start), *lemma.proviso.assumed]
        # A symbol that is no longer generic needs both sides to be continuous in it.
        moving = [
            v for v, z in images.items() if v in region.names or (z - Symbol(v)).integer is None
        ]
        conditions += requirements(sides, moving) if moving else []
        found, own = self.solved(lemma.rhs, region)
        return found, [nonzero(own), *(c.subs(values) for c in conditions)]


def rewritten(term: Term, laws: Iterable[Law], region: Region) -> tuple[Term, Proviso] | None:
    """Apply some laws in turn. Return ``None`` if one of them applies nowhere."""
    proviso = Proviso()
    for law in laws:
        if (found := _applied(term, law, region)) is None:
            return None
        term, proviso = pruned(found[0]), proviso & found[1]
    return term, proviso


def _applied(term: Term, law: Law, region: Region) -> tuple[Term, Proviso] | None:
    if type(law.target) not in term.kinds:
        return None
    if term.size == law.target.size and term.canonical == law.target.canonical:
        found = law.result(region)
        proviso = found and established(found[1], region)
        return (found[0], proviso) if found and proviso else None
    regions, proviso = [region] * len(term.args), Proviso()
    if isinstance(term, Iteration):
        term, regions[0] = region.entered(term)
    results = [_applied(arg, law, inner) for arg, inner in zip(term.args, regions)]
    for result, inner in zip(results, regions):
        if result and isinstance(term, Iteration) and inner is not region:
            proviso &= result[1].within(Range.of(term))
        elif result:
            proviso &= result[1]
    args = (result[0] if result else arg for result, arg in zip(results, term.args))
    return (term.with_args(args), proviso) if any(results) else None
