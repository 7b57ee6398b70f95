r"""
Shift equivalence of irreducible polynomials ([Kar1981]_, Kauers and Schneider 2006).

1. `\sigma^n p = q` is an equation `\sigma^n u = v` for the terms `u`, `v` of `p` and `q`. For a
   sum `t`, first move `t` so that the second coefficient vanishes.
2. That is a regularity problem in `k`: `f \sigma(f) \cdots \sigma^{n-1}(f) = g`.
3. Its `n` is read off from the shift classes of the factors of `f` and `g` one level down.

No step applies `\sigma^n` unless the size of the input bounds `n`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from ..arithmetic import polynomials
from ..arithmetic.element import Element, Factors
from ..towers.tower import Tower

#: Exponents of the members of a shift class, by position.
Exponents = dict[int, int]

#: The largest degree of a product of shifted factors that is multiplied out.
MAX_DEGREE = 100_000

_SHORT = 16


@dataclass(eq=False)
class ShiftClass:
    """The monic shifts of an irreducible polynomial, and how often they divide some elements."""

    tower: Tower
    prime: Element
    exponents: list[Exponents]
    _members: dict[int, Element] = field(default_factory=dict)

    @property
    def degree(self) -> int:
        return self.prime.degree(self.tower.level)

    def member(self, position: int) -> Element:
        if position not in self._members:
            shifted = self.tower.sigma(self.prime, position)
            self._members[position] = (
                shifted.monic(self.tower.level) if self.tower.is_pi else shifted
            )
        return self._members[position]

    def product(self, exponents: Mapping[int, int]) -> Element:
        return polynomials.expand({self.member(j): e for j, e in exponents.items()}, self.tower.one)

    def accumulated(self, quotient: Mapping[int, int], poles_only: bool = False) -> Exponents:
        """Return the exponents of `B` from those of `\\sigma(B)/B`, which add up to zero."""
        positions, result, value = sorted(quotient), {}, 0  # type: list[int], Exponents, int
        for start, stop in zip(positions, positions[1:]):
            value -= quotient[start]
            if value < 0 or (value and not poles_only):
                if len(result) + abs(value) * (stop - start) * self.degree > MAX_DEGREE:
                    raise NotImplementedError(
                        f"factors at shift distance {stop - start} call for a polynomial "
                        f"of degree above the limit of {MAX_DEGREE}"
                    )
                result.update(dict.fromkeys(range(start, stop), value))
        return result

    def antiquotient(self, quotient: Mapping[int, int]) -> Element:
        """Return `B` with `\\sigma(B)/B` equal to ``self.product(quotient)``."""
        exponents = self.accumulated(quotient)
        result = self.product(exponents)
        if self.tower.is_pi:
            result /= self.tower.t ** (self.degree * sum(exponents.values()))
        return result


def shift_classes(tower: Tower, factorizations: Sequence[Factors]) -> list[ShiftClass]:
    """Group the factors by shift class. A product ``t`` is its own shift, and is left out."""
    classes: list[ShiftClass] = []
    alike: dict[Hashable, list[ShiftClass]] = {}
    places: dict[Element, tuple[ShiftClass, int]] = {}
    for index, factors in enumerate(factorizations):
        for prime, exponent in factors.items():
            if tower.is_pi and prime == tower.t:
                continue
            if prime not in places:
                for known in (peers := alike.setdefault(invariant(tower, prime), [])):
                    if (position := distance(tower, known.prime, prime)) is not None:
                        break
                else:
                    known, position = ShiftClass(tower, prime, [{} for _ in factorizations]), 0
                    classes.append(known)
                    peers.append(known)
                places[prime], known._members[position] = (known, position), prime
            known, position = places[prime]
            known.exponents[index][position] = exponent
    return classes


def invariant(tower: Tower, p: Element) -> Hashable:
    """Return what a monic polynomial shares with all its shifts, and with few others."""
    center = (
        _center(tower, p).as_rational() if tower.is_over_constants and not tower.is_pi else None
    )
    return tower.level, p.degree(tower.level), center and (center[0] % center[1], center[1])


def distance(tower: Tower, p: Element, q: Element) -> int | None:
    """Return the `n` with `\\sigma^n p = q` up to a unit, for monic irreducible `p`, `q`."""
    if p.degree(tower.level) != q.degree(tower.level):
        return None
    if p == q:
        return 0
    if tower.is_over_constants and not tower.is_pi:
        n = (_center(tower, q) - _center(tower, p)).as_integer()
        return n if n and tower.sigma(p, n) == q else None
    if (forward := _forward_distance(tower, p, q)) is not None:
        return forward
    backward = _forward_distance(tower, q, p)
    return None if backward is None else -backward


@lru_cache(maxsize=4096)
def _center(tower: Tower, p: Element) -> Element:
    """The `c` in `p = (t + c)^d + O(t^{d-2})`; over the constants, in units of one step."""
    degree = p.degree(tower.level)
    center = p.coefficient(tower.level, degree - 1) / degree
    return center / tower.beta if tower.is_over_constants else center


@lru_cache(maxsize=4096)
def _forward_distance(tower: Tower, p: Element, q: Element) -> int | None:
    base, level = tower.base, tower.level
    n: int | None = None
    if not tower.is_pi:
        c, d = _center(tower, p), _center(tower, q)
        n = sum_regularity(base, tower.beta + base.sigma(c) - c, d - c)
        if n is None or n <= _SHORT:
            return n if n and tower.sigma(p, n) == q else None
        p, q = p.substitute([(level, tower.t - c)]), q.substitute([(level, tower.t - d)])
    pairs = list(zip(p.coefficients(level), q.coefficients(level)))
    if any(bool(u) != bool(v) for u, v in pairs):
        return None
    for i, (u, v) in enumerate(pairs[:-1]):
        if u:
            ratio = base.sigma(u) / u * tower.alpha ** (i + 1 - len(pairs))
            n = pi_regularity(base, ratio, v / u, n)
            if n is None:
                return None
    return n


def sum_regularity(tower: Tower, b: Element, g: Element) -> int | None:
    """Return the `n \\ge 0` with `b + \\dots + \\sigma^{n-1} b = g`; `b` must not telescope."""
    if not b.level() and not g.level():
        return tower.ground.sum_regularity(b, g)
    shifted, last = tower.sigma(b), b + tower.sigma(g) - g
    if shifted == b:
        n = (g / b).as_integer()
        return n if n is not None and n >= 0 else None
    # The difference of the equation is sigma^n(b) = last.
    n = pi_regularity(tower, shifted / b, last / b) if last else None
    if n is None or sum((tower.sigma(b, i) for i in range(n)), tower.zero) != g:
        return None
    return n


def sigma_regularity(tower: Tower, f: Element, g: Element) -> int | None:
    """Return an `n \\ge 0` with `f_{(0)} + \\dots + f_{(n)} = g`, in `\\sigma`-factorials."""
    if f == 1:
        count = g.as_integer()
        return count - 1 if count and count > 0 else None
    # Applying f*sigma - 1 gives f_(n+1) = last, and leaves a multiple of a homogeneous solution.
    last = f * tower.sigma(g) - g + 1
    count = pi_regularity(tower, f, last) if last else None
    if count == 0 and tower.sigma(f) == f:
        count = pi_regularity(tower, f, f.inverse())
        count = None if count is None else count + 1
    if not count:
        return None
    total = term = tower.one
    for i in range(count - 1):
        term *= tower.sigma(f, i)
        total += term
    return count - 1 if total == g else None


def pi_regularity(tower: Tower, f: Element, g: Element, known: int | None = None) -> int | None:
    """
    Return the least `n \\ge 0` with `f \\sigma(f) \\cdots \\sigma^{n-1}(f) = g`.

    If `n` is ``known``, return it if it is a solution.
    """
    level = max(f.level(), g.level())
    if not level:
        n = tower.ground.pi_regularity(f, g)
        if n is None or known in (None, n):
            return n
        # Only a root of unity has more than one solution.
        orders = tower.ground.relations([f]) if tower.sigma(f) == f else []
        return known if orders and (known - n) % orders[0][0] == 0 else None
    if g == 1:
        return None if known else 0
    if f.level() < level:
        return None
    tower = tower.floors[level - 1]
    factors = [tower.factors(f), tower.factors(g)]
    classes = shift_classes(tower, factors)
    totals = [[sum(e.values()) for e in c.exponents] for c in classes]
    totals += [[e.get(tower.t, 0) for e in factors]] if tower.is_pi else []
    for once, often in totals:
        if once:
            n = often // once
            return n if n > 0 and known in (None, n) and tower.factorial(f, n) == g else None
        if often:
            return None
    for shift_class in classes:
        mine, theirs = shift_class.exponents
        if not mine or not theirs:
            return None
        n = max(theirs) - max(mine) + 1
        if n <= 0 or known not in (None, n) or _difference(mine, n) != _difference(theirs, 1):
            return None
        known = n
    return pi_regularity(tower.base, f.leading(level), g.leading(level), known)


def _difference(exponents: Exponents, steps: int) -> Exponents:
    """The exponents of `\\sigma^n(f)/f`."""
    result = Counter({j + steps: e for j, e in exponents.items()})
    result.subtract(exponents)
    return {j: e for j, e in result.items() if e}


def spread(tower: Tower, a: Element, b: Element) -> list[int] | None:
    """Return the `m \\ge 0` with `\\gcd(a, \\sigma^m b) \\ne 1`; ``None`` if that is every `m`."""
    factors = [tower.factors(a), tower.factors(b)]
    if tower.is_pi and all(tower.t in f for f in factors):
        return None
    pairs = (c.exponents for c in shift_classes(tower, factors))
    return sorted({i - j for left, right in pairs for i in left for j in right if i >= j})


def shift_distance(tower: Tower, a: Element, b: Element) -> int | None:
    """Return an `n` with `\\sigma^n(a)/b` free of ``t``, for any nonzero `a` and `b`."""
    factors = [tower.factors(a), tower.factors(b)]
    if tower.is_pi and factors[0].get(tower.t) != factors[1].get(tower.t):
        return None
    n = None
    for shift_class in shift_classes(tower, factors):
        mine, theirs = shift_class.exponents
        if not mine or not theirs:
            return None
        n = min(theirs) - min(mine) if n is None else n
        if {j + n: e for j, e in mine.items()} != theirs:
            return None
    return n or 0
