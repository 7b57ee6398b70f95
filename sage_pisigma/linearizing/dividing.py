r"""
Divide and conquer: linear equations whose arguments are multiples of `n`, perhaps rounded.

The values come from the recursion, which visits few indices. If the arguments are `n/b^j` at the powers
of one base `b`, then the values there solve a linear recurrence in the exponent.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from ..embedding.closed_forms import lowest_valid
from ..limits.simplifying import is_relevant
from ..recurrences.answers import Fitted
from ..recurrences.equation import Recurrence, linear_parts
from ..systems.solving import Options, Solved
from ..terms.algebra import expanded, offset, slope
from ..terms.balls import differ
from ..terms.conditions import Condition
from ..terms.evaluation import value_of
from ..terms.functions.floor import Floor
from ..terms.printing import show
from ..terms.residues import growth
from ..terms.term import ZERO, Rational, Symbol, Term, add
from ..terms.values import UndefinedError, check_steps
from .exponents import solved_in_exponent
from .geometric import Chain, common_base, logarithm, plain_value
from .problem import Linearization, Posed, unsolved

#: At how many powers past the order a formula is checked.
_CHECKS = 3


def by_dividing(problem: Posed) -> Dividing | None:
    n, x = problem.n, Symbol(problem.n)
    if (parts := linear_parts(problem.zero, problem.is_call, [problem.name])) is None:
        return None
    weights: dict[Term, Term] = {}
    for call, c in parts:
        if call:
            z = expanded(call.args[0])
            weights[z] = weights.get(z, ZERO) + c
    rates = {z: growth(z, n) or Rational(0) for z in weights if z.free == {n}}
    if len(rates) < len(weights) or not 0 < min(rates.values()) < max(rates.values()):
        return None
    highest = [z for z, rate in rates.items() if rate == max(rates.values())]
    if any(slope(z, n) is None for z in highest):
        return None
    top = max(highest, key=offset)
    if top != x * rates[top] + offset(top):
        return None
    place = (x - offset(top)) / rates[top]
    lead, rest = weights.pop(top), add(*(c for call, c in parts if not call))
    calls = {expanded(z.subs({n: place})): -c.subs({n: place}) for z, c in weights.items()}
    return Dividing(problem, place, lead.subs({n: place}), calls, -rest.subs({n: place}))


def _unrounded(z: Term) -> Term:
    return _unrounded(z.args[0]) if isinstance(z, Floor) else z.mapped(_unrounded)


def _stripped(index: int, base: Rational) -> Rational:
    """The least integer that powers of the base take to an index."""
    found = Rational(index)
    while (found / base).q == 1:
        found /= base
    return found


class Dividing(Linearization):
    r"""The equation `a(n) y(n) = \sum_z c_z(n) y(z(n)) + f(n)`, which is the given one at ``place``."""

    def __init__(
        self, problem: Posed, place: Term, lead: Term, calls: Mapping[Term, Term], rest: Term
    ) -> None:
        super().__init__(problem)
        self._place, self._lead, self._calls, self._rest = place, lead, calls, rest
        self._is_rounded = any(z.holds(Floor) for z in calls)
        #: The values that are known, and for the other indices that were visited, why they have none.
        self._known: dict[int, Term | str] = {i: plain_value(v) for i, v in problem.values.items()}

    @property
    def lowest(self) -> int:
        return min(self.problem.values, default=1)

    # Values

    def _arguments(self, index: int) -> list[int] | str:
        """The indices from which the equation gives a value, or why it gives none."""
        n, first = self._place.subs({self.n: index}), self.problem.holds_from
        own = f"{self.problem.name}({index})"
        if index <= self.lowest or first is not None and (n.rational or 0) < first:
            return f"{own} is not given"
        if self._is_rounded and n.integer is None:
            return f"the equation for {own} has {self.n} = {show(n)}"
        found = [value_of(z, {self.n: index}) for z in self._calls]
        for z in found:
            if z.integer is None or z.integer >= index:
                return f"the equation for {own} has {show(self.problem.at(z))}"
        return [z.integer or 0 for z in found]

    def _combined(self, index: int, arguments: list[int]) -> Term | str:
        known = [self._known[i] for i in arguments]
        if lacking := [value for value in known if isinstance(value, str)]:
            return lacking[0]
        try:
            *weights, rest = (
                plain_value((c / self._lead).subs({self.n: index}))
                for c in (*self._calls.values(), self._rest)
            )
        except UndefinedError as error:
            return f"at {self.n} = {show(self._place.subs({self.n: index}))}, {error}"
        values = (value for value in known if isinstance(value, Term))
        return expanded(add(rest, *(c * value for c, value in zip(weights, values))))

    def _attempt(self, index: int) -> Term | str:
        pending, needs = [index], {}  # type: list[int], dict[int, list[int] | str]
        while pending:
            if (i := pending.pop()) in self._known:
                continue
            check_steps(len(needs), f"reaching the index {index}")
            if isinstance(found := needs.get(i) or needs.setdefault(i, self._arguments(i)), str):
                self._known[i] = found
            elif missing := [j for j in found if j not in self._known]:
                pending += [i, *missing]
            else:
                self._known[i] = self._combined(i, found)
        return self._known[index]

    def iterated(self, index: int) -> Term:
        if isinstance(found := self._attempt(index), str):
            raise UndefinedError(f"{self.problem.name}({index}) is not determined: {found}")
        return found

    def value(self, index: int, fitted: Fitted | None) -> Term:
        if fitted and self._chain and isinstance(self._attempt(index), str):
            if index >= fitted.valid_from and self._chain.exponent(index) is not None:
                return plain_value(fitted.expression.subs({self.n: index}))
        return self.iterated(index)

    def places(self, count: int) -> list[int] | None:
        chain = self._chain
        if not chain or self._is_rounded and self.problem.values:
            return None
        first = min((m for m, _ in self._given(chain)), default=self._recurrence(chain)[1])
        indices = [chain.index(first + j) for j in range(count)]
        return [int(index.p) for index in indices if index.q == 1]

    def _check_given(self) -> None:
        """Raise if an initial value contradicts the equation. Those that rest on the index 0 are exempt."""
        for index in sorted(self.problem.values):
            if not isinstance(arguments := self._arguments(index), str) and min(arguments) > 0:
                for i in arguments:
                    self._attempt(i)
                if isinstance(found := self._combined(index, arguments), Term):
                    self.problem.compare(index, found, show(self._place.subs({self.n: index})))

    # The formula

    @cached_property
    def _chain(self) -> Chain | None:
        """The powers at which each argument is an earlier one."""
        rates = [growth(z, self.n) or Rational(1) for z in self._calls]
        if 1 in rates or (base := common_base(1 / rate for rate in rates)) is None:
            return None
        # An argument such as (n - 1)/2 has another fixed point than 0.
        fixed = (offset(_unrounded(z)) / (1 - rate) for z, rate in zip(self._calls, rates))
        for centre in dict.fromkeys([0, *(int(c.p) for c in fixed if c.q == 1)]):
            origins = (_stripped(i - centre, base) for i in self.problem.values if i > centre)
            chain = Chain(self.n, min(origins, default=Rational(1)), base, centre)
            images = ((chain.term - centre) * rate + centre for rate in rates)
            if all(chain.along(z)[0] == image for z, image in zip(self._calls, images)):
                return chain
        return None

    def _given(self, chain: Chain) -> list[tuple[int, Term]]:
        pairs = ((chain.exponent(i), value) for i, value in self.problem.values.items())
        return [(m, value) for m, value in pairs if m is not None and m >= 0]

    def _recurrence(self, chain: Chain) -> tuple[Recurrence, int]:
        """The recurrence in the exponent, and the lowest exponent in it."""
        starts = [0]

        def along(term: Term) -> Term:
            found, start = chain.along(term)
            starts.append(start)
            return found

        coefficients = {0: along(self._lead)}
        for z, c in self._calls.items():
            along(z)
            shift = logarithm(growth(z, self.n) or Rational(1), chain.base) or 0
            coefficients[shift] = coefficients.get(shift, ZERO) - along(c)
        rest, order = along(self._rest), -min(coefficients)
        first, claimed = max(order, *starts), self.problem.holds_from
        while claimed is not None and self._n_at(chain, first) < claimed:
            first += 1
        own = {i: coefficients[i] for i in sorted(coefficients) if coefficients[i] != ZERO}
        return Recurrence(self.problem.unknown, own, rest, first), first - order

    def _n_at(self, chain: Chain, m: int) -> Rational:
        return self._place.subs({self.n: chain.index(m)}).rational or Rational(0)

    def _along(self, chain: Chain, m: int) -> Term | None:
        """The value at a power, if the initial values determine it."""
        index = chain.index(m)
        found = self._attempt(int(index.p)) if index.q == 1 else None
        return found if isinstance(found, Term) else None

    def solve(self, options: Options) -> Solved:
        self._check_given()
        if not (chain := self._chain):
            reason = "there is no base at whose powers all arguments are powers too"
            if self._is_rounded:
                return unsolved(reason)
            listed = ", ".join(show(self.problem.at(z)) for z in self._calls)
            raise NotImplementedError(f"{reason}; round those of {listed} with floor or ceil")
        recurrence, first = self._recurrence(chain)
        given = dict(self._given(chain))
        first = max(first, min(given, default=first))
        derived = ((m, self._along(chain, m)) for m in range(first, first + recurrence.order))
        values = {m: plain_value(v) for m, v in (*given.items(), *derived) if v and m >= first}
        try:
            solved = solved_in_exponent(recurrence, values, options)
        except ValueError as error:
            raise type(error)(f"with {show(chain.term)} for {self.n}, {error}") from None
        if not (found := solved.fitted):
            return unsolved(f"with {show(chain.term)} for {self.n}, {solved.reason}")
        formula = chain.back(found.expression)
        start = self._checked_from(chain, formula, found.valid_from, recurrence.order)
        kept = (c for c in found.conditions if is_relevant(c, found.expression))
        conditions = (chain.condition(), *(self._in_exponent(chain, c) for c in kept))
        return Solved(Fitted(formula, int(chain.index(start).ceil()), conditions, {}))

    def _in_exponent(self, chain: Chain, condition: Condition) -> Condition:
        """A condition of the recurrence in the exponent, whose variable is not the user's."""
        k = self.problem.symbol("m")
        if all(r.index != self.n for r in condition.scope):
            return condition.subs({self.n: chain.back(Symbol(self.n))})
        scope = tuple(replace(r, index=k.data) if r.index == self.n else r for r in condition.scope)
        return replace(condition, scope=scope).subs({self.n: k})

    def _checked_from(self, chain: Chain, formula: Term, start: int, order: int) -> int:
        """Check the formula in the equation and at the values, and return its first exponent."""

        def at(term: Term, m: int) -> Term:
            return term.subs({self.n: chain.index(m)})

        def holds(m: int) -> bool:
            value = self._along(chain, m)
            return value is not None and plain_value(at(formula, m) - value) == ZERO

        parts = (c * formula.subs({self.n: z}) for z, c in self._calls.items())
        residual = add(self._rest, *parts) - self._lead * formula
        for m in range(start, start + order + _CHECKS):
            value = self._along(chain, m)
            is_wrong = value and differ(plain_value(at(formula, m)), value)
            if is_wrong or m > start + order + 1 and differ(plain_value(at(residual, m)), ZERO):
                raise self.problem.mismatch(int(chain.index(m).ceil()))
        return lowest_valid(start, 0, holds)
