r"""
Hypergeometric solutions over the given constants ([ABPS2021]_, Theorem 1, Theorem 4).

For each candidate `r`, the cofactors are the polynomial solutions of the operator twisted by `r`.
"""

from __future__ import annotations

from collections.abc import Callable

from ..arithmetic.element import Element
from ..towers.ground import Operator
from ..towers.tower import Tower
from .candidates import UNLIMITED, Limits
from .parameterized import families, try_here
from .trials import SimilarSolutions, Trials, dimension, tried


def candidates(tower: Tower, operator: Operator, limits: Limits = UNLIMITED) -> list[Element]:
    """Return a set that has an element similar to each certificate, for a primitive operator."""
    found = families(tower, operator, limits) if len(operator) > 1 else ()
    return [c.reduced for family in found for batch in family.batches for c in batch]


def solutions(
    tower: Tower,
    operator: Operator,
    limits: Limits = UNLIMITED,
    skip: Callable[[Element], bool] | None = None,
    wanted: int | None = None,
    on_found: Callable[[SimilarSolutions], int] = dimension,
    trials: Trials | None = None,
) -> list[SimilarSolutions]:
    """
    Return the solutions of a primitive operator, by similarity class.

    Candidates that ``skip`` accepts are passed over. The search stops when the values of
    ``on_found`` add up to ``wanted``, which is the order unless given.
    """
    missing = len(operator) - 1 if wanted is None else wanted
    found = families(tower, operator, limits) if missing else iter(())
    return tried(tower, operator, found, trials or try_here, missing, skip, on_found)
