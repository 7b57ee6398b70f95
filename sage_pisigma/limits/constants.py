"""The driver for the constants of sums and products: its strategies, and what they have found."""

from __future__ import annotations

from collections.abc import Callable

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction
from ..asymptotics import numerics
from ..asymptotics.convergence import lasting, likeness
from ..asymptotics.finite_parts import ConstantFactor, FinitePart, constant_of, partial
from ..asymptotics.levels import constant_term, expanding
from ..asymptotics.reading import Expander
from ..asymptotics.slow import L, Primitive, placeholders
from ..checking.expansion import established
from ..periods.canonical import is_zero, tidy
from ..periods.integrals import total
from ..sums.reading import simplified
from ..sums.session import Session
from ..terms.algebra import expanded, pruned, replaced, with_merged_powers
from ..terms.conditions import Condition, nonzero
from ..terms.evaluation import Evaluator, Outcome
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.term import (
    INFINITY,
    ZERO,
    Iteration,
    Number,
    Product,
    Sum,
    Symbol,
    Term,
    as_power,
    factors,
    summands,
)
from ..terms.values import UndefinedError, written_out
from .by_words import by_words
from .context import Context
from .contiguity import by_base_series
from .rational_series import (
    by_gamma_functions,
    by_logarithms,
    by_partial_fractions,
    by_zeta_functions,
)

#: A closed form of a constant; ``None`` if the strategy does not find one.
Strategy = Callable[[Iteration, Context], Term | None]

#: The bits with which sums and products are compared with numbers.
_BITS = 60


def by_normal_form(node: Iteration, context: Context) -> Term | None:
    """The shortest form of the terms has binomial coefficients for gamma functions, and no absolute values."""
    found = simplified(node.body, Region(node.index), Session())
    if not found or found.proviso.assumed or found.term == node.body or node.low.integer is None:
        return None
    start = max(found.proviso.start, node.low.integer)
    head, rest = (
        written_out(partial(node, Number(start - 1))),
        node.of(found.term).over(start, INFINITY),
    )
    strategies = (
        (by_gamma_functions,)
        if isinstance(node, ConstantFactor)
        else (by_words, by_partial_fractions)
    )
    value = next(filter(None, (strategy(rest, context) for strategy in strategies)), None)
    return value and partial(node, ZERO).join(head, value)


def by_partial_sums(node: Iteration, context: Context) -> Term | None:
    """The rings telescope what is no vector, such as a quotient of Fibonacci numbers."""
    k, finite = node.index, partial(node, Symbol(node.index))
    found = simplified(finite, Region(k), Session())
    is_closed = found and not found.proviso.assumed and found.term.depth < finite.depth
    return context.constant_term(found.term, k) if found and is_closed else None


def by_summands(node: Iteration, context: Context) -> Term | None:
    parts = summands(with_merged_powers(expanded(node.body)))
    return total(context.constant(node.of(part)) for part in parts) if parts[1:] else None


_OF_SUMS: tuple[Strategy, ...] = (
    by_words,
    by_partial_fractions,
    by_zeta_functions,
    by_logarithms,
    by_base_series,
    by_normal_form,
    by_summands,
    by_partial_sums,
)
_OF_PRODUCTS: tuple[Strategy, ...] = by_gamma_functions, by_normal_form


class Constants:
    """The constants of one problem."""

    def __init__(self, prefers_large: bool = False) -> None:
        self.prefers_large = prefers_large
        #: What the closed forms take for granted of the sizes of parameters.
        self.assumed: dict[Condition, None] = {}
        self._known: dict[Term, Term | None] = {}
        self._settled: dict[Term, Term] = {}
        self._values: dict[Term, Term] = {}
        self._units: set[Term] = set()

    def expanding(self, task: Callable[[Expander], Outcome], n: str, least: int = 1) -> Outcome:
        def noting(expander: Expander) -> Outcome:
            found = task(expander)
            self.assumed |= expander.kind.sizes.assumed
            return found

        return expanding(
            noting, n, numerics.Enclosures(_BITS, self.settle), least, self.prefers_large
        )

    def conditions(self, term: Term) -> tuple[Condition, ...]:
        """Return what has been assumed of the parameters of a term."""
        return tuple(c for c in self.assumed if c.free <= term.free)

    def constant(self, node: Iteration) -> Term | None:
        node = constant_of(node)
        if (key := node.canonical) not in self._known:
            self._known[key] = None
            strategies = _OF_SUMS if isinstance(node, FinitePart) else _OF_PRODUCTS
            found = (self._by(strategy, node) for strategy in strategies)
            self._known[key] = next(filter(None, found), None)
        return self._known[key]

    def _by(self, strategy: Strategy, node: Iteration) -> Term | None:
        """A formula for generic constants can have a pole at the true ones."""
        try:
            return (value := strategy(node, self)) and tidy(value)
        except UndefinedError:
            return None

    def by_contiguity(self, node: Iteration) -> Term | None:
        return by_base_series(constant_of(node), self)

    def constant_term(self, term: Term, n: str) -> Term | None:
        def task(expander: Expander) -> Term:
            return expander.evaluator.write(constant_term(expander(term).plain, term))

        found = self.expanding(task, n) if n in term.free else term
        values = {node: self.constant(node) for node in _open(found)}
        return None if None in values.values() else replaced(found, values)  # type: ignore[arg-type]

    def resolved(self, term: Term) -> Term:
        """Put closed forms for the constants of sums and products, or else convergent ones."""
        return replaced(term, {node: self._value(node) for node in _open(term)})

    def _value(self, node: Iteration) -> Term:
        if (key := node.canonical) not in self._values:
            self._values[key] = self.constant(node) or self._held(node)
        return self._values[key]

    def _held(self, node: Iteration) -> Term:
        """A constant through a sum or product from whose terms the cause of divergence is taken."""
        k = Symbol(node.index)
        finite = partial(node, k)

        def task(expander: Expander) -> Term:
            whole, sizes = expander.without_constant(finite), expander.kind.sizes
            if any(sizes.growth(scale) > 0 for scale in whole.parts) and isinstance(finite, Sum):
                raise NotImplementedError(
                    f"the constant in the expansion of {show(finite)} is not known"
                )
            return lasting(whole) if isinstance(finite, Sum) else likeness(whole.first_terms())

        main = pruned(self.resolved(self.expanding(task, node.index)))
        if node.index not in main.free:
            return self._noted(finite, partial(node, INFINITY))
        needed = requirements(main if isinstance(finite, Sum) else main + 1 / main)
        first = Region(node.index).all(c for c in needed if node.index in c.term.free)
        if first is None or main.holds(Primitive):
            raise NotImplementedError(
                f"the constant in the expansion of {show(finite)} is not known"
            )
        start = max(node.low.integer or 0, first + 1, 2)
        head, before = written_out(partial(node, Number(start - 1))), main.subs({node.index: k - 1})
        last = main.subs({node.index: start - 1})
        if isinstance(finite, Sum):
            return head - last + Sum(node.body - main + before, node.index, start, INFINITY)
        rest = Product(node.body * before / main, node.index, start, INFINITY)
        return head / last * self._noted(finite, rest)

    def _noted(self, finite: Iteration, held: Iteration) -> Iteration:
        """Note the constant of a product as a unit. It is 0 only if one of the factors is."""
        if isinstance(finite, Product) and (low := finite.low.integer) is not None:
            bases = (base for base, _ in map(as_power, factors(finite.body)))
            found = established(map(nonzero, bases), Region(finite.index))
            if found and not found.assumed and found.start <= max(low, 0):
                self._units.add(held.canonical)
        return held

    def _without_units(self, c: Element, evaluator: Evaluator) -> Element:
        """What is 0 if a constant is: its numerator, without the factors that are noted products."""
        assert isinstance(c, Fraction)
        units = [a for a in evaluator.numbers.atoms_of(c) if a.canonical in self._units]
        first, *others = evaluator.numbers.monomials(c, units).values()
        return first if units and not others else c

    def settle(self, c: Element, evaluator: Evaluator, is_sure: bool) -> Element:
        """Return a coefficient of an expansion in closed form and, on demand, as 0 or surely not."""
        if not c.level() and numerics.is_plain(c, evaluator):
            return c
        names = placeholders(c)
        term = evaluator.numbers.write(c, evaluator.field, [*map(Symbol, names)])
        if term not in self._settled:
            self._settled[term] = tidy(self.resolved(term))
        value = evaluator(self._settled[term], names)
        # Beyond rational functions of the logarithm, the expansion for the size settles its own terms.
        while value and is_sure and value.level() <= 1:
            top = evaluator.write(rest := self._without_units(lead := value.leading(1), evaluator))
            if numerics.is_plain(rest, evaluator) or numerics.is_nonzero(top, self.settle):
                break
            if not value.is_polynomial(1) or not is_zero(top):
                raise NotImplementedError(f"it is undecided whether the constant {show(top)} is 0")
            value -= lead * L ** value.degree(1)
        return value


def _open(term: Term) -> list[Iteration]:
    """The constants in a term that lie in no other."""
    if isinstance(term, FinitePart | ConstantFactor):
        return [term]
    return [node for arg in term.args if arg.depth for node in _open(arg)]
