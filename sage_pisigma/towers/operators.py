r"""Operators `a_0 + a_1 E + \dots + a_n E^n` with `E f = \sigma(f) E`, as tuples."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from ..arithmetic.element import Element
from .ground import Operator
from .tower import Tower


class Shifts(Protocol):
    one: Element

    def sigma(self, f: Element, steps: int = 1) -> Element: ...


def trim(tower: Tower, operator: Sequence[Element]) -> tuple[Operator, int]:
    """Return `(L', m)` with `L = E^m L'`, where `L'` has nonzero first and last coefficients."""
    used = [i for i, a in enumerate(operator) if a]
    return tuple(tower.sigma(a, -used[0]) for a in operator[used[0] : used[-1] + 1]), used[0]


def primitive(tower: Tower, operator: Sequence[Element]) -> tuple[Operator, Element]:
    """Return the multiple whose coefficients are coprime polynomials, and the multiplier."""
    scale = tower.one.normalizer([a * tower.one for a in operator], tower.level)
    return tuple(a * scale for a in operator), scale


def normalized(tower: Tower, operator: Sequence[Element]) -> Operator:
    """Return the trimmed and primitive operator with the same solutions."""
    return primitive(tower, trim(tower, operator)[0])[0]


def apply(tower: Tower, operator: Sequence[Element], f: Element) -> Element:
    return sum((a * tower.sigma(f, i) for i, a in enumerate(operator) if a), tower.zero)


def twist(tower: Shifts, operator: Sequence[Element], ratio: Element) -> Operator:
    """Return the operator `v \\mapsto L(v y)/y` for a term with `\\sigma(y) = r y`."""
    if ratio == 1:
        return tuple(operator)
    result, factorial = [operator[0]], tower.one
    for i, a in enumerate(operator[1:]):
        factorial *= tower.sigma(ratio, i)
        result.append(a * factorial)
    return tuple(result)


def divide_first_order(
    tower: Shifts, operator: Sequence[Element], ratio: Element
) -> tuple[Operator, Element]:
    """Return `(Q, s)` with `L = Q (E - r) + s`. The remainder is the Riccati sum."""
    rest = [operator[-1]]
    for i in range(len(operator) - 2, -1, -1):
        rest.append(operator[i] + rest[-1] * tower.sigma(ratio, i))
    return tuple(rest[-2::-1]), rest[-1]


def multiply(tower: Tower, left: Sequence[Element], right: Sequence[Element]) -> Operator:
    result = [tower.zero] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right) if a else ():
            result[i + j] += a * tower.sigma(b, i)
    return tuple(result)


def divide(
    tower: Tower, operator: Sequence[Element], right: Sequence[Element]
) -> tuple[Operator, Operator]:
    """Return `(Q, R)` with `L = Q M + R`; `R` has one coefficient less than `M`."""
    order = len(right) - 1
    rest, quotient = [*operator, *[tower.zero] * (order - len(operator))], []
    for i in range(len(rest) - 1 - order, -1, -1):
        top = rest.pop()
        factor = top / tower.sigma(right[-1], i) if top else top
        for j, b in enumerate(right[:-1]) if factor else ():
            rest[i + j] -= factor * tower.sigma(b, i)
        quotient.append(factor)
    return tuple(quotient[::-1]), tuple(rest)


def with_solution(tower: Tower, operator: Operator, ratio: Element) -> Operator:
    """Return the least left multiple that has the right factor `E - r`."""
    image = divide_first_order(tower, operator, ratio)[1]
    if not image:
        return operator
    return normalized(tower, multiply(tower, (-ratio * tower.sigma(image), image), operator))
