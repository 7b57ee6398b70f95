"""The strategies that rewrite a definite sum by the laws of the checker."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..checking.laws import Apply, Exchange, Law, Layers, Reindex, Residues
from ..checking.lemmas import Evaluated
from ..terms.algebra import form, offset, outermost, slope
from ..terms.calls import Unknown
from ..terms.conditions import natural
from ..terms.functions.floor import Floor
from ..terms.inequalities import is_linear
from ..terms.regions import Region, all_of
from ..terms.residues import growth, is_integer, period
from ..terms.term import ONE, ZERO, Iteration, Rational, Sum, Symbol, Term, fresh
from .outcomes import Context, Derivation, Equal, Obstacle, applied, inner_sums
from .parts import generic_members, is_definite


def _by(total: Term, law: Law | None, region: Region) -> Equal | None:
    return applied(Equal(total), law, region) if law else None


def _normalizing(node: Iteration, region: Region) -> Reindex | None:
    """The shift to a natural number as the lower limit. A rounded limit can only be made to grow."""
    n, low = region.variable, node.low
    if low.holds(Floor) and low.free == {n}:
        steps = (growth(low, n) or Rational(0)).ceil() - 1
        return Reindex(node, Symbol(n) * Rational(steps)) if steps else None
    return Reindex(node, low) if low.integer is None or low.integer < 0 else None


def by_normalizing(total: Sum, region: Region, context: Context) -> Equal | None:
    """Move the lower limit of the sum, or of a definite sum inside it, to 0."""
    if found := _by(total, _normalizing(total, region), region):
        return found
    for node, _ in inner_sums(total, region):
        if node.low.free and (node.outer & region.names or is_definite(node, total.index)):
            if not node.low.holds(Floor) and (found := _by(total, Reindex(node, node.low), region)):
                return found
    return None


def by_residues(total: Sum, region: Region, context: Context) -> Equal | None:
    """Sum by the residue classes of an index that is rounded."""
    for node, _ in ((total, region), *inner_sums(total, region)):
        if (count := period(node.body, node.index)) > 1:
            return _by(total, Residues(node, count), region)
    return None


def _reversed(total: Sum, region: Region) -> Equal | None:
    origin = ZERO if total.high.holds(Floor) else total.high
    return _by(total, Reindex(total, origin, -1), region)


def _entangled(node: Iteration, n: str) -> list[Iteration]:
    """The inner sums that have no meaning for a generic `n`, or none that a ring could hold."""
    inner = (s for s in outermost(node.body) if isinstance(s, Sum) and n in s.length.free)
    return [s for s in inner if is_definite(s, node.index) or n in s.outer]


def is_pointwise(node: Iteration, n: str) -> bool:
    return bool(_entangled(node, n)) or any(is_pointwise(s, n) for s in outermost(node.body))


def is_plain_backwards(total: Sum, region: Region) -> bool:
    """Return whether `n` is rounded or in the length of an inner sum, but not if one sums backwards."""
    n = region.variable

    def is_plain(node: Term) -> bool:
        return isinstance(node, Sum) and not is_pointwise(node, n) and period(node.body, n) == 1

    found = None if is_plain(total) else _reversed(total, region)
    return bool(found and is_plain(found.term))


def by_reversing(total: Sum, region: Region, context: Context) -> Equal | None:
    return backwards(total, region, context) if is_plain_backwards(total, region) else None


def backwards(total: Sum, region: Region, context: Context) -> Equal | None:
    """Sum backwards, if that leads on. The certificate may then have limits at the ends."""
    step: Derivation | Obstacle | None
    step = found = _reversed(total, region)
    # Steps from one sum to the next could come back to the first.
    while isinstance(step, Equal) and isinstance(step.term, Sum):
        step = context.derivation(step.term, region)
    return found if step and step is not found else None


def by_layers(total: Sum, region: Region, context: Context) -> Equal | None:
    """Sum over the layers that the range gains as `n` grows. Their lengths are free of `n`."""
    n = region.variable
    # A generic sequence that moves with n would move with it in each layer.
    if not is_pointwise(total, n) or any(n in t.free for t in generic_members(total)):
        return None
    nodes = [(total, region), *inner_sums(total, region)]
    first = all_of(inside.since(natural(node.length)) for node, inside in nodes)
    return None if first is None else _by(total, Layers(total, first), region)


def by_hooks(total: Sum, region: Region, context: Context) -> Equal | None:
    """The layers of a rectangle have no boundary that the sum does not have."""
    inner = _entangled(total, region.variable)
    is_rectangle = len(inner) == 1 and total.index not in inner[0].length.free
    return by_layers(total, region, context) if is_rectangle else None


def by_exchange(total: Sum, region: Region, context: Context) -> Equal | None:
    """A definite inner sum over a generic sequence has no recurrence. In the other order it is a factor."""
    k = total.index
    if not any(s.holds(Unknown) and is_definite(s, k) for s in outermost(total.body)):
        return None
    is_factor = all(k not in member.free for member in generic_members(total.body))
    return _by(total, Exchange(total), region) if is_factor else None


def by_inner_closed_forms(total: Sum, region: Region, context: Context) -> Equal | None:
    """Evaluate an inner sum whose length depends on more than the next index."""
    for node, inside in inner_sums(total, region):
        moves = node.length.free & inside.names
        if isinstance(node, Sum) and (region.variable in moves or len(moves) > 1):
            if node.outer & inside.names and (law := closing(node, inside, context)):
                if found := _by(total, law, region):
                    return found
    return None


def closing(node: Sum, region: Region, context: Context) -> Apply | None:
    """Return the law that puts the closed form in its length for a sum, all else being generic."""
    if (view := by_length(node, region)) is None or not (
        found := context.evaluation(view.sum, view.region)
    ):
        return None
    m, others = view.region.variable, region.names - {view.region.variable}
    if found.proviso.assumed or any(
        m in s.length.free and s.outer & others for s in outermost(found.term)
    ):
        return None
    lemma = Evaluated(m, view.region.pending, (ONE,), (view.sum,), found.term, found.proviso.start)
    return Apply(node, lemma, (m,), (view.length,))


@dataclass(frozen=True)
class View:
    """A sum as a sequence in the variable of ``region``, which stands for ``length``."""

    sum: Sum
    region: Region
    length: Term
    #: The symbols of the old region in the new ones.
    old: dict[str, Term]


def by_length(node: Sum, region: Region) -> View | None:
    """Change the variables so that the length of a sum grows with one of them, and has no other."""
    z, integers = node.length - offset(node.length), region.names | region.pending
    names = sorted(z.free, key=lambda name: (name != region.variable, name))
    if not names or not region.names.issuperset(names):
        return None
    if not names[1:] and (growth(z, names[0]) or 0) > 0:
        return View(node, Region(names[0], pending=integers - z.free), Symbol(names[0]), {})
    if z.holds(Floor) or not is_integer(z, names) or not is_linear(z, names):
        return None
    z /= math.gcd(*(int(c.p) for c in form(z).values()))
    if (name := next((name for name in names if slope(z, name) in (1, -1)), None)) is None:
        return None
    m = fresh("m", {str(part.data) for part in node.walk()} | integers)
    old = {name: Symbol(name) + (Symbol(m) - z) * (slope(z, name) or 1)}
    source = node.subs(old)
    assert isinstance(source, Sum)
    return View(source, Region(m, pending=integers - {name}), z, old)
