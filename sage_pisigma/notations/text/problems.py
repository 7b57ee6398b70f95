"""What a text asks: a term, an identity, or a recurrence with its initial values and its range."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ...terms.calls import Unknown
from ...terms.closures import Ranged
from ...terms.term import ZERO, Symbol, Term
from ..syntax import Equation
from .cleaning import in_ascii
from .grammar import Node
from .meaning import Meaning
from .statements import MAX_VALUES, Clause, Source


@dataclass(frozen=True)
class Problem:
    """A recurrence, its initial values by index, and the first `n` if that is stated."""

    equation: Equation
    unknown: Unknown
    initial: list[tuple[Term, Term]]
    first: int | None
    #: Further formulas that the text gives for the same sequence.
    others: tuple[Equation, ...] = ()


@dataclass(frozen=True)
class Coupling:
    """Equations, each with its first `n` if that is stated, and initial values by keys such as ``y(0)``."""

    equations: list[tuple[Equation, int | None]]
    initial: list[tuple[Term, Term]]


def _source(text: str | Source) -> Source:
    return Source(text) if isinstance(text, str) else text


def _places(meaning: Meaning, clause: Clause, lowest: int) -> Sequence[int]:
    if clause.high is None:
        return clause.indices
    low = min(lowest, clause.high) if clause.low is None else clause.low
    if clause.high - low >= MAX_VALUES:
        problem = f"the range has more values than the limit of {MAX_VALUES}"
        raise meaning.error(problem, clause.sides[0], NotImplementedError)
    return range(low, clause.high + 1)


def read_claim(
    text: str | Source, variables: Sequence[str] = "n"
) -> tuple[Term | Equation, int | None]:
    """Return the one term or equation in a text, and the first `n` if that is stated."""
    source, key = _source(text), tuple(variables)
    if key not in source.claims:
        source.claims[key] = _claim(source, key)
    return source.claims[key]


def _claim(source: Source, variables: Sequence[str]) -> tuple[Term | Equation, int | None]:
    meaning, clauses = source.clauses(variables)
    first, *rest = [clause for clause in clauses if not clause.is_bounded] or clauses
    if rest or first.is_bounded:
        problem = "only one term can stand here, for all large indices, but another starts"
        raise meaning.error(problem, (rest or [first])[0].sides[0])
    if first.sides[2:]:
        raise meaning.error("only one equation can stand here, not a chain", first.sides[0])
    sides, n = [*map(meaning, first.sides)], variables[0]
    values = {
        i: meaning(clause.sides[-1]).subs({n: i})
        for clause in clauses
        for i in _places(meaning, clause, 0)
    }
    start = max(values) + 1 if values and first.low is None else first.low
    if sides[1:] and values:
        raise meaning.error("an equation cannot have single values beside it", first.sides[0])
    if sides[1:]:
        return Equation(sides[0], sides[1]), start
    return (Ranged.of(sides[0], n, start, values) if start else sides[0]), start


def read_expression(text: str | Source, variables: Iterable[str] = "n") -> Term | Equation:
    return read_claim(text, [*variables])[0]


def read_unknown(text: str) -> Unknown:
    """Return the unknown from a text like ``y(n)``."""
    pattern = r"\s*([A-Za-z]\w*?)(?:\s*[(\[]|_\{?)\s*([A-Za-z]\w*)\s*[)\]}]?\s*"
    if not (match := re.fullmatch(pattern, in_ascii(text).chars, re.ASCII)):
        raise ValueError(f"the unknown must look like y(n), not {text!r}")
    return Unknown(match[1], [Symbol(match[2])])


def read_recurrence(text: str | Source, unknown: Unknown | None = None) -> Problem:
    source = _source(text)
    if unknown is None:
        if not (found := source.sequence() or next(iter(source.vocabulary.sequences), None)):
            raise ValueError("the text has no unknown sequence, such as y(n)")
        unknown = Unknown(found[0], [Symbol(found[1])])
    name, n = unknown.data, str(unknown.args[0].data)
    meaning, clauses = source.clauses([n], name)
    initial, formulas, bounded = [], [], []  # type: list[tuple[Term, Term]], list[Clause], list[Clause]
    for clause in _with_lists_paired(meaning, clauses):
        if not clause.sides[1:] and clause.has_range and (formulas or bounded):
            head, term = (formulas or bounded)[-1].sides[0], clause.sides[0]
            if head.text != name or term.kind == "name" and meaning.vocabulary.is_word(term.text):
                raise meaning.error("a range belongs to no equation", term)
            clause.sides.insert(0, head)
        *sides, last = clause.sides
        if sides and all(_index_of(meaning, side, n) for side in sides):
            initial += [(meaning(side), meaning(last)) for side in sides]
        else:
            (bounded if clause.is_bounded else formulas).append(clause)
    if not formulas:
        raise ValueError(f"the text has no recurrence for {name}({n})")
    equation, *others = _equations(meaning, formulas)
    shifts = [
        (t.args[0] - Symbol(n)).integer or 0
        for t in (equation.left - equation.right).walk()
        if type(t) is Unknown and t.data == name and t.args
    ] or [0]
    for clause in bounded:
        if not clause.sides[1:]:
            raise meaning.error("an equation must stand before the range", clause.sides[0])
        lowest = min((clause.high or 0) + 1 - max(shifts) + min(shifts), 0)
        left, right = meaning(clause.sides[0]), meaning(clause.sides[-1])
        initial += [
            (left.subs({n: i}), right.subs({n: i})) for i in _places(meaning, clause, lowest)
        ]
    first, given = formulas[0].low, [key.args[0].integer for key, _ in initial if key.args]
    if first is None and (formulas[0].is_rest or bounded) and given and None not in given:
        first = max(i for i in given if i is not None) + 1 - max(shifts)
    return Problem(equation, unknown, initial, first, tuple(others))


def read_system(text: str | Source, unknowns: Sequence[Unknown]) -> Coupling:
    n, found = str(unknowns[0].args[0].data), Coupling([], [])
    meaning, clauses = _source(text).clauses([n], *(y.data for y in unknowns))
    for clause in clauses:
        *sides, last = [*map(meaning, clause.sides)] + [ZERO] * (not clause.sides[1:])
        if clause.is_bounded:
            places = _places(meaning, clause, 0)
            found.initial.extend((z.subs({n: i}), last.subs({n: i})) for i in places for z in sides)
        elif all(n not in side.free for side in sides):
            found.initial.extend((side, last) for side in sides)
        else:
            found.equations.extend((Equation(side, last), clause.low) for side in sides)
    return found


def _index_of(meaning: Meaning, node: Node, n: str) -> Term | None:
    """The index of a value such as ``a(0)``."""
    if node.kind not in ("call", "scripted") or node.text != meaning.unknown:
        return None
    found = meaning(node)
    return found.args[0] if len(found.args) == 1 and n not in found.free else None


def _equations(meaning: Meaning, formulas: list[Clause]) -> Iterator[Equation]:
    """The first formula, and those others that can be read. They serve only as a check."""
    (left, *rights), *later = (clause.sides for clause in formulas)
    # Mathematica's a[n_] := a[n] = ... repeats its left side.
    rights = rights[1:] if rights[1:] and meaning(rights[0]) == meaning(left) else rights
    yield Equation(meaning(left), meaning(rights[0]) if rights else ZERO)
    for first, *rest in [left, *rights[1:]], *later:
        names = {first.text, *(part.text for part in first.parts)}
        if (not rest or meaning.unknown not in names) and first is not left:
            problem = "only one recurrence can be solved, but another equation starts"
            problem += f"; write initial values as in {meaning.unknown}(0) = 1" * (not rest)
            raise meaning.error(problem, first)
        for right in rest:
            with suppress(ValueError, NotImplementedError):
                yield Equation(meaning(first), meaning(right))


def _with_lists_paired(meaning: Meaning, clauses: list[Clause]) -> Iterator[Clause]:
    """Write out ``a(0), ..., a(2) = 1, 2, 4``, ``a(0..2) = [1, 2, 4]`` and ``a(0) = ... = a(2) = 1``."""
    n, i = min(meaning.variables), 0
    for clause in clauses:
        if (first := clause.sides[0]).kind == "span" and all(
            _index_of(meaning, end, n) for end in first.parts
        ):
            span = replace(first, parts=[end.parts[0] for end in first.parts])
            clause.sides[0] = replace(first.parts[0], kind="call", parts=[span])

    def is_key(node: Node) -> bool:
        is_own = node.kind == "call" and node.text == meaning.unknown
        return (
            node.kind == "dots"
            or is_own
            and node.parts[0].kind == "span"
            or bool(_index_of(meaning, node, n))
        )

    while i < len(clauses):
        j = i
        while j + 1 < len(clauses) and not clauses[j].sides[1:] and is_key(clauses[j].sides[0]):
            j += 1
        *keys, last = (side for clause in clauses[i : j + 1] for side in clause.sides)
        is_plain = i == j and not any(
            key.kind == "dots" or key.parts[0].kind == "span" for key in keys if is_key(key)
        )
        if is_plain or not all(map(is_key, keys)):
            yield from clauses[i : j + 1]
            i = j + 1
            continue
        keys, values = _filled(meaning, keys, n), [*last.parts] if last.kind == "group" else [last]
        is_chain, i = i == j and bool(clauses[j].sides[2:]), j + 1
        while i < len(clauses) and not clauses[i].sides[1:] and len(values) < len(keys):
            values, i = [*values, clauses[i].sides[0]], i + 1
        if len(values) != len(keys) and (values[1:] or not is_chain and last.kind == "group"):
            raise meaning.error(f"{len(values)} values are given for {len(keys)} indices", last)
        yield from (Clause([key, value]) for key, value in zip(keys, values * len(keys)))


def _filled(meaning: Meaning, keys: list[Node], n: str) -> list[Node]:
    """The values of the unknown from the first key to the last, without dots."""
    ends: list[Term | None] = []
    for key in keys:
        if key.kind != "dots" and key.parts[0].kind == "span":
            ends += [meaning(key.parts[0].parts[0]), None, meaning(key.parts[0].parts[1])]
        else:
            ends.append(_index_of(meaning, key, n))
    if None not in ends:
        return keys
    first, last = (end.integer if end else None for end in (ends[0], ends[-1]))
    if first is None or last is None or not 0 < last - first < MAX_VALUES:
        raise meaning.error("dots must stand between two integer indices, not", keys[0])
    place = keys[0].place

    def key_at(i: int) -> Node:
        number = Node("number", place, str(abs(i)))
        return Node(
            "call",
            place,
            keys[0].text,
            [number if i >= 0 else Node("negative", place, "", [number])],
        )

    return [key_at(i) for i in range(first, last + 1)]
