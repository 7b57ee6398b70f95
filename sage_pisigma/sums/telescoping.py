r"""
Creative telescoping ([Zei1991]_): the equation `\sum c_i F_i(k) = G(k + 1) - G(k)` among shifts of a summand.

The shifts are read as sequences in `k`, with `n` a parameter.

- If they lie in the ring, a combination telescopes if and only if the same combination of their
  remainders is zero. So the first linear relation among the remainders is the least telescoper.
- Inner sums without a closed form are known by their relations. Their products with the sums and
  products of the ring span a space, in which :mod:`~sage_pisigma.algorithms.systems` reduces.

Each shift is reduced once, and the order is found modulo a prime.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from ..algorithms.systems import shift_space
from ..algorithms.term_ring import Remainder
from ..algorithms.terms import Key, RingTerm, depth_of
from ..algorithms.vectors import Reduced, Vector, combined
from ..arithmetic.dependencies import Dependencies
from ..arithmetic.element import Element
from ..arithmetic.fraction import partial_derivative
from ..embedding.reader import Reader
from ..parallel.progress import progress
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.residues import growth, period
from ..terms.term import ONE, Sum, Symbol, Term, multiply
from .boundaries import summed
from .certificates import Telescoper
from .combinations import Combination, Factors, Module, weighted
from .outcomes import (
    MAX_ORDER,
    Context,
    Equal,
    Obstacle,
    Relation,
    Shift,
    Shifts,
    inner_region,
    shifted,
)
from .parts import closed, has_definite, is_definite
from .rewriting import is_pointwise
from .shifts import Basis

#: The largest order that is tried for a summand with a generic sequence, which seldom has any recurrence.
MAX_FREE_ORDER = 8
#: The same if such a sequence is left in the remainder, and is no triangle.
_MAX_UNRELATED_ORDER = 4


def relation(total: Sum, region: Region, context: Context, shifts: Shifts) -> Relation | Obstacle:
    """Return the relation among some shifts that involves the last, or the least recurrence."""
    n, k, inner = region.variable, total.index, inner_region(total, region)
    if period(total.body, n) > 1 or total.length.free != {n} or growth(total.length, n) is None:
        return Obstacle(f"{show(total)} is not integer-linear in {n}")
    pointwise = is_pointwise(total, n)

    def is_held(node: Sum) -> bool:
        return is_definite(node, k) or pointwise and n in node.length.free & node.outer

    def task(body: Equal, reader: Reader) -> Relation | Obstacle:
        if reader.period > 1:
            return Obstacle(f"the terms of {show(total)} depend on residues modulo {reader.period}")
        reader.require(body.proviso.start)
        sets = shift_sets(shifts)
        if pointwise or has_definite(body.term, k):
            basis = Basis(context, region.entered(total)[1] if pointwise else inner, k)
            module = Module(reader, basis, {k: reader.ring.x}, is_held)
            found = _in_module(module, body.term, sets)
        else:
            found = by_reduction(reader, body.term, sets, k, n)
        if found is None:
            return Obstacle(
                f"no recurrence for {show(total)} was found up to the order {MAX_ORDER}"
            )
        return found if isinstance(found, Obstacle) else summed(found, total, body, region, context)

    # The closed forms of inner sums can have a period, or poles, that their recurrences lack.
    given = Equal(total.body)
    first = given if pointwise else closed(total.body, inner, context)
    found = context.reading(partial(task, first), inner)
    return (
        found or first.term != given.term and context.reading(partial(task, given), inner) or found
    )


def shift_sets(shifts: Shifts) -> Iterator[Sequence[Shift]]:
    if isinstance(shifts, Sequence):
        yield shifts
        return
    for order in progress(iter(range(MAX_ORDER + 1)), "orders tried"):
        yield [{name: i * steps for name, steps in shifts.items()} for i in range(order + 1)]


def _moved(term: Term, shift: Shift) -> Term:
    return term.subs({name: Symbol(name) + steps for name, steps in shift.items()})


def by_reduction(
    reader: Reader, body: Term, sets: Iterable[Sequence[Shift]], k: str, n: str
) -> Telescoper | Obstacle | None:
    ring, columns = reader.ring, Dependencies(reader.ring.tower.base.one)
    elements: list[RingTerm] = []
    reduced: list[tuple[RingTerm, Remainder]] = []
    for used in sets:
        generators = len(ring.sums)
        elements += [
            reader.read(_moved(body, shift), {k: ring.x}) for shift in used[len(elements) :]
        ]
        if len(ring.sums) != generators:
            reduced, columns = [], Dependencies(ring.tower.base.one)
        for f in elements[len(reduced) :]:
            reduced.append(ring.reduce(f))
            found = columns.add(reduced[-1][1])
        remainders = [remainder for _, remainder in reduced]
        if found:
            weights = _primitive(found)
            certificate = sum((g * c for c, (g, _) in zip(weights, reduced)), ring.zero).sigma(-1)
            return Telescoper(reader, used, weights, [(certificate, ONE)], ring.zero)
        if reason := _endless(reader, remainders, k, n):
            return Obstacle(f"no recurrence for the sum of {show(body)} was found: {reason}")
    return None


def _primitive(weights: list[Element]) -> list[Element]:
    scale = weights[-1].normalizer(weights, 0)
    return [c * scale for c in weights]


def _endless(reader: Reader, remainders: list[Remainder], k: str, n: str) -> str:
    """Why the shifts of a summand keep bringing new products or new classes of poles, if they do."""
    earlier = {product.plain for remainder in remainders[:-1] for product, _, _ in remainder}
    if len(remainders) > 3 and any(p.plain not in earlier for p, _, _ in remainders[-1]):
        return f"the summand is not hypergeometric in {n}"
    free = any(not u.order for u in reader.ring.families.all)
    has_members = any(product.powers for product, _, _ in remainders[-1])
    most = _MAX_UNRELATED_ORDER if has_members and not reader.numbers.rows else MAX_FREE_ORDER
    if free and len(remainders) > most:
        return f"there is none up to the order {most}, and the summand need not be holonomic"
    floor, numbers = reader.ring.tower.floors[0], reader.numbers
    for letter in (letter for _, letter, _ in remainders[-1] if letter.level() > 1):
        # No shift of k makes up for that of n in a polynomial that holds n, but not k itself.
        top = letter.level()
        primes = (p for p in letter.denominator(top).factors(top) if not p.has(1))
        if any(Symbol(n) in numbers.atoms_of(p) for p in primes):
            return f"a denominator has {n} beside a sum or product"
    for letter in (letter for _, letter, _ in remainders[-1] if letter.level() == 1):
        for prime in floor.factors(letter.denominator(1)):
            # A polynomial in a*n + b*k has proportional partial derivatives.
            by_n, by_k = (partial_derivative(prime, v) for v in (numbers.atom(Symbol(n)), floor.t))
            others = (atom for atom in numbers.atoms_of(prime) if atom != Symbol(n))
            if (
                by_n
                and (by_n / by_k).as_rational() is None
                or any(n in atom.free for atom in others)
            ):
                z = numbers.write(prime, reader.ring.field, [Symbol(k)])
                return f"the denominator {show(z)} is not integer-linear"
    return ""


def _rank(key: tuple[Factors, Key]) -> tuple[object, ...]:
    sums, (product, monomial) = key
    size = depth_of(monomial), sum(e for _, e in monomial), [(s.index, e) for s, e in monomial]
    return len(sums), size, sums, product.index


def _in_module(
    module: Module, body: Term, sets: Iterable[Sequence[Shift]]
) -> Telescoper | Obstacle | None:
    ring, basis = module.reader.ring, module.basis

    def product_of(sums: Factors) -> Term:
        return multiply(*(module.sums[s] for s in sums))

    def sigma(f: RingTerm, sums: Factors) -> Combination:
        return module.value(shifted(product_of(sums), {basis.k: 1}, basis.region)) * f.sigma()

    def image(key: tuple[Factors, Key]) -> Vector:
        if any(not family.order for (family, _), _ in key[1][0].powers):
            basis.obstacle = Obstacle(
                f"in {show(body)}, a sequence without a recurrence multiplies a definite sum"
            )
        found = sigma(RingTerm(ring, {key[1]: ring.tower.one}), key[0])
        return found.coordinates() if basis.obstacle is None else {key: ring.tower.one}

    space = shift_space(ring.tower, image, _rank, ring.representatives)
    columns = Dependencies(ring.tower.base.one)
    values: list[Combination] = []
    #: The reductions of the values, at the places ``own``, and between them the relations.
    reduced: list[Reduced] = []
    own: list[int] = []
    for used in sets:
        for shift in used[len(values) :]:
            values.append(module.value(shifted(body, shift, basis.region)))
            for step in space.reduce(values[-1].coordinates()):
                reduced.append(step)
                found = columns.add(step.remainder)
            own.append(len(reduced) - 1)
        if basis.obstacle is not None:
            return basis.obstacle
        if found:
            weights, certificate = _primitive([found[i] for i in own]), {}  # type: list[Element], dict[Factors, RingTerm]
            whole = combined((c * weights[-1], step.g) for c, step in zip(found, reduced))
            for (sums, key), f in whole.items():
                certificate[sums] = certificate.get(sums, ring.zero) + RingTerm(ring, {key: f})
            moved = (sigma(g, sums).rest for sums, g in certificate.items())
            rest = weighted(weights, values).rest - sum(moved, ring.zero)
            module.reader.require(module.proviso.start)
            parts = [(g, product_of(sums)) for sums, g in certificate.items()]
            return Telescoper(
                module.reader, used, weights, parts, rest, module if basis.region.integers else None
            )
    return None
