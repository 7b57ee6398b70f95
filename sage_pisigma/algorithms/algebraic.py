r"""
Hypergeometric solutions with algebraic constants ([ABPS2021]_, Section 6.3).

The conjugates of a solution are independent solutions, so its field has degree at most the number
of solutions still missing. If that field is larger than the present constants, then at some level
it splits a singular shift class, or it has a root of a characteristic polynomial at the bottom.

1. List the small extensions in which one of these two things happens.
2. Solve over each, smallest first, and list its own extensions in turn.
3. Pass over each candidate that is conjugate to a solution found before. So a solution appears
   once, over its own field.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..arithmetic.element import Element
from ..arithmetic.extension import (
    Embedding,
    adjoin_root,
    composita,
    degree_of,
    embeddings,
    modulus_of,
)
from ..arithmetic.splitting import splitting_polynomials
from ..towers import operators
from ..towers.ground import Constants, Operator
from ..towers.tower import Tower
from . import hypergeometric
from .candidates import UNLIMITED, Limits
from .curvature import rules_out_extensions
from .hypergeometric import SimilarSolutions
from .newton import edges
from .relations import are_similar
from .valuations import singularities


@dataclass(frozen=True)
class Extension:
    """A tower over more constants, with the map from the original constants and their index."""

    tower: Tower
    embedding: Embedding
    degree: int


@dataclass(frozen=True)
class ConjugateSolutions:
    """Similar solutions over an extension. They stand for all their conjugates."""

    extension: Extension
    space: SimilarSolutions

    @property
    def dimension(self) -> int:
        return self.extension.degree * len(self.space.polynomials)


def solutions(
    tower: Tower,
    operator: Operator,
    limits: Limits = UNLIMITED,
    max_field_degree: int | None = None,
    over_parameters: bool = False,
    extensions_only: bool = False,
    trials: hypergeometric.Trials | None = None,
) -> list[ConjugateSolutions]:
    """
    Return all solutions of a primitive operator, one class of each set of conjugate classes.

    Constants that are algebraic over the parameters are adjoined only with ``over_parameters``.
    With ``extensions_only``, the caller knows that there is no solution over the given constants.
    """
    original = Embedding.identity(modulus_of(tower.one))
    found: list[ConjugateSolutions] = []
    pending, seen = [Extension(tower, original, 1)], []  # type: list[Extension], list[Extension]

    def room() -> int:
        missing = len(operator) - 1 - sum(s.dimension for s in found)
        return missing if max_field_degree is None else min(missing, max_field_degree)

    while pending:
        extension = min(pending, key=lambda e: e.degree)
        pending.remove(extension)
        if extension.degree > room():
            break
        if any(e.degree == extension.degree and _maps(e, extension) for e in seen):
            continue
        seen.append(extension)
        image = operator
        if extension.degree > 1:
            image = operators.primitive(extension.tower, [*map(extension.embedding, operator)])[0]
        if extension.degree > 1 or not extensions_only:
            _solve_over(extension, image, limits, found, trials)
        requests = dict.fromkeys(
            _requests(extension.tower, image, limits, room() // extension.degree)
        )
        if extension.degree == 1 and len(requests) > 1 and _is_worth_a_curvature(tower, operator):
            if rules_out_extensions(tower, operator, sum(s.dimension for s in found)):
                break
        for f in requests:
            step = adjoin_root(f)[0]
            if over_parameters or not (step.target and step.target.parameters):
                embedding = extension.embedding.then(step)
                degree = degree_of(step.target) // degree_of(original.target)
                pending.append(Extension(tower.over(embedding), embedding, degree))
    return found


def _is_worth_a_curvature(tower: Tower, operator: Operator) -> bool:
    """Whether singular factors may call for many composita, and the test is cheap beside those."""
    is_rational = tower.is_over_constants and not tower.is_pi
    return (
        is_rational
        and 4 < len(operator) <= 13
        and operator[0].degree(1) + operator[-1].degree(1) > 3
    )


def _maps(source: Extension, target: Extension) -> list[Embedding]:
    """The maps between two extensions that fix the original constants."""
    if source.degree == 1:
        return [target.embedding]
    if target.degree % source.degree:
        return []
    everything = embeddings(source.embedding.target, target.embedding.target)
    return [e for e in everything if e(source.embedding.image) == target.embedding.image]


def _solve_over(
    extension: Extension,
    operator: Operator,
    limits: Limits,
    found: list[ConjugateSolutions],
    trials: hypergeometric.Trials | None,
) -> None:
    """Append the solutions whose own field is this extension."""
    known: list[Element] = []
    pending = list(found)

    def is_known(ratio: Element) -> bool:
        while pending and extension.degree > 1:
            old = pending.pop()
            known.extend(e(old.space.candidate.reduced) for e in _maps(old.extension, extension))
        return any(are_similar(extension.tower, ratio, other) for other in known)

    def record(space: SimilarSolutions) -> int:
        # Limits can exclude a solution over its own field and admit it over a larger one.
        if limits and not _generates(extension, space.candidate.reduced):
            return 0
        found.append(ConjugateSolutions(extension, space))
        pending.append(found[-1])
        return found[-1].dimension

    missing = len(operator) - 1 - sum(s.dimension for s in found)
    skip = is_known if extension.degree > 1 else None
    hypergeometric.solutions(extension.tower, operator, limits, skip, missing, record, trials)


def _generates(extension: Extension, ratio: Element) -> bool:
    """Whether no two conjugates of ``ratio`` are similar."""
    if extension.degree == 1:
        return True
    for left, right in composita(extension.embedding, extension.embedding):
        if left != right and are_similar(extension.tower.over(left), left(ratio), right(ratio)):
            return False
    return True


def _requests(tower: Tower, operator: Operator, limits: Limits, bound: int) -> Iterator[Element]:
    """Yield irreducible polynomials; the field of each new solution has a root of one."""
    bound = min(bound, len(operator) - 1)
    if bound < 2:
        return
    if not tower.level:
        assert isinstance(tower.ground, Constants)
        factors = tower.ground.characteristic(operator).factors(1)
        yield from (p for p in factors if 2 <= p.degree(1) <= bound)
        return
    sides = edges(tower, operator)
    for edge in sides:
        yield from _requests(tower.base, edge.operator, limits, bound)
    # Conjugate solutions share their slope.
    bound = min(bound, max((len(edge.operator) - 1 for edge in sides), default=0))
    for singularity in singularities(tower, operator) if bound > 1 else ():
        prime = singularity.shift_class.prime
        if limits.max_degree is None or prime.total_degree() <= limits.max_degree * bound:
            yield from splitting_polynomials(prime, bound)
