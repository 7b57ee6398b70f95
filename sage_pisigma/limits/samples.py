"""Points in a region of convergence."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable

from ..terms.balls import approximation, satisfies
from ..terms.conditions import Condition, Kind
from ..terms.term import Rational

_TRIES = 200


def point_in(names: Collection[str], conditions: Iterable[Condition]) -> dict[str, Rational] | None:
    """Return generic values of some parameters that meet the conditions, if a search finds them."""
    kept = [c for c in conditions if c.kind not in (Kind.INDEPENDENT, Kind.STATED)]
    if any(c.scope and c.kind not in (Kind.NONZERO, Kind.REGULAR) for c in kept):
        return None
    rng, kept = random.Random(0), [c for c in kept if not c.scope]
    everything = sorted({*names}.union(*(c.free for c in kept)))
    for i in range(_TRIES):
        size = 1 + i // 10
        values = (Rational(rng.randrange(100, 300), 1009 + 4 * j) for j in range(len(everything)))
        point = {
            name: v * rng.choice([1, Rational(1, size), size, -size][: 1 + i])
            for name, v in zip(everything, values)
        }
        if all(satisfies(c.kind, approximation(c.term, point)) for c in kept):
            return point
    return None
