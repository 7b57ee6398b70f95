"""Linear equations with rational coefficients among terms."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq_mat

from ..terms.algebra import expanded, form
from ..terms.term import Term, add


def eliminated(relations: Iterable[Term], unknowns: Sequence[Term]) -> dict[Term, Term]:
    """Solve some terms that are 0 for as many unknowns as possible, the first ones first."""
    rows = [form(expanded(relation)) for relation in relations]
    columns = [*dict.fromkeys([*unknowns, *(t for row in rows for t in row)])]
    found = {t: t for t in unknowns}
    entries = [row.get(t, 0) for row in rows for t in columns]
    for row in fmpq_mat(len(rows), len(columns), entries).rref()[0].tolist():
        first = next((i for i in range(len(unknowns)) if row[i]), None)
        if first is not None:
            rest = zip(columns[first + 1 :], row[first + 1 :])
            found[columns[first]] = -add(*(t * c for t, c in rest if c))
    return found
