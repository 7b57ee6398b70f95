r"""
Writing every shift of some definite sums in finitely many of them ([Sch2005]_; [ABPS2021]_, Lemma 10).

A recurrence of order `d` in `k`, and a relation that gives `A(n + 1, k)`, write each shift of `A` in
the basis `A(n, k), \dots, A(n, k + d - 1)`. If the length of `A` depends on `n`, the relations are
found in a variable for that length, and hold at integers only.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from sage.all import QQ, matrix, vector

from ..checking.laws import Apply
from ..checking.lemmas import Rewritten
from ..terms.algebra import integer_slope, linear_forms
from ..terms.algebraic import to_rational
from ..terms.conditions import Proviso
from ..terms.functions.floor import Floor
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.residues import unrounded
from ..terms.term import ONE, Pow, Rational, Sum, Symbol, Term
from .outcomes import Context, Equal, Obstacle, Relation, Shift, shifted
from .rewriting import View, by_length


def _relaxed(term: Term) -> Term:
    """Without what :func:`unrounded` changes."""
    if not term.holds(Floor, Pow):
        return term
    if isinstance(term, Pow) and term.args[0].integer == -1:
        return ONE
    return _relaxed(term.args[0]) if isinstance(term, Floor) else term.mapped(_relaxed)


def shift_between(first: Term, second: Term, names: Sequence[str], region: Region) -> Shift | None:
    r"""
    Return the shift that turns one term into another, if there is one.

    A shift `s` moves each linear form `a \cdot v + c` by `a \cdot s`, so the sum of all `c\,a` tells it.
    """
    if first.free != second.free or first.depth != second.depth:
        return None
    moments = []
    for term in first, second:
        forms = [*linear_forms(_relaxed(term), names)]
        rows = [
            [to_rational(z.get(v, Rational(0))) for v in (*map(Symbol, names), ONE)] for z in forms
        ]
        data = matrix(QQ, len(rows), len(names) + 1, rows)
        moments.append((data.T * data)[: len(names)])
    gram, change = moments[0][:, :-1], vector((moments[1] - moments[0])[:, -1])
    if gram != moments[1][:, :-1] or change not in gram.column_space():
        return None
    shift = {name: int(s) for name, s in zip(names, gram.solve_right(change))}
    is_same = shifted(first, shift, region).canonical == unrounded(second, region.names).canonical
    return shift if is_same else None


@dataclass(frozen=True)
class Rule:
    """A sum in terms of others. ``coefficients`` are those of the relation that was solved for it."""

    equal: Equal
    coefficients: tuple[Term, ...] = ()


class Basis:
    """
    The sums met so far, by their shifts. ``k`` is the symbol in whose direction they have recurrences.

    After a failure, ``obstacle`` is set, and there are no more rules.
    """

    def __init__(self, context: Context, region: Region, k: str) -> None:
        self.context, self.region, self.k = context, region, k
        self.obstacle: Obstacle | None = None
        self._families = context.families.setdefault((k, bool(region.integers)), [])
        self._rules: dict[Term, Rule | None] = {}

    def rule(self, node: Sum) -> Rule | None:
        """Return how a sum is written in others, or ``None`` if it belongs to the basis."""
        if self.obstacle is None and node.canonical not in self._rules:
            found = self._rule(node)
            if isinstance(found, Obstacle):
                self.obstacle = found
            else:
                self._rules[node.canonical] = found
        return self._rules.get(node.canonical) if self.obstacle is None else None

    def _rule(self, node: Sum) -> Rule | Obstacle | None:
        integers = self.region.names | self.region.pending
        names = sorted(node.free & integers, key=lambda name: (name != self.k, name))
        for first in self._families:
            if (shift := shift_between(first, node, names, self.region)) is not None:
                break
        else:
            self._families.append(first := node)
            shift = {}
        if (view := by_length(first, self.region)) is None:
            return Obstacle(
                f"the number of terms of {show(first)} is not integer-linear in {self.k}"
            )
        if isinstance(found := self.context.derivation(view.sum, view.region), Obstacle):
            return found
        if isinstance(found, Equal) and not self.region.integers:
            own = view.region.variable, view.region.pending, (ONE,), (view.sum,)
            lemma = Rewritten(*own, found.laws)
            relation = Relation(lemma.sums, (ONE,), found.term, found.proviso, lemma=lemma)
            return self._solved(node, relation, view, shift)
        return self._by_relation(node, view, shift)

    def _by_relation(self, node: Sum, view: View, shift: Shift) -> Rule | Obstacle | None:
        k, context = self.k, self.context

        def step(name: str, steps: int) -> Shift:
            """The shift of the view for steps of an old symbol."""
            own = {view.region.variable: steps * (integer_slope(view.length, name) or 0)}
            return own if name in view.old else {**own, name: steps}

        found = context.relation(view.sum, view.region, step(k, 1))
        if isinstance(found, Obstacle):
            return found
        at = dict(shift)
        if found.order and (name := next((v for v, s in shift.items() if s and v != k), None)):
            sign = 1 if shift[name] > 0 else -1
            shifts = [*(step(k, i) for i in range(found.order)), step(name, sign)]
            found, at[name] = context.relation(view.sum, view.region, shifts), shift[name] - sign
        elif 0 <= (j := shift.get(k, 0)) < found.order:
            return None
        else:
            at[k] = j - found.order if j >= 0 else j
        return found if isinstance(found, Obstacle) else self._solved(node, found, view, at)

    def _solved(self, node: Sum, relation: Relation, view: View, at: Shift) -> Rule:
        m, lemma = view.region.variable, relation.lemma
        values = {name: Symbol(name) + steps for name, steps in at.items() if name not in view.old}
        values[m] = shifted(view.length, at, self.region)
        assert lemma
        law = Apply(node, lemma, tuple(values), tuple(values.values()))
        # A right side that was simplified for a generic index can have poles at the integers.
        rhs = lemma.rhs if self.region.integers else relation.rhs
        coefficients = tuple(c.subs(values) for c in relation.coefficients)
        start = 0 if self.region.integers else relation.proviso.start - at.get(m, 0)
        proviso = Proviso(start, tuple(c.subs(values) for c in relation.proviso.assumed))
        return Rule(Equal(law.solved(rhs, self.region)[0], proviso, (law,)), coefficients)
