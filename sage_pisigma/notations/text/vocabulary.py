"""
What the names of one text stand for, as far as a look at the whole text tells.

The parser needs that to tell ``n(n+1)`` from ``f(n+1)``, and ``cn`` from ``nf``.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from .cleaning import Text
from .words import (
    CONNECTIVES,
    CONSTANTS,
    ENGLISH,
    FORM_OPERATIONS,
    FUNCTION_NAMES,
    GREEK,
    INFINITE,
    SUMS,
)

_ALONE = re.compile(r"(?<![A-Za-z_])[A-Za-z]\w*+(?![(\[{])", re.ASCII)
_HARMONIC = re.compile(r"H_[a-z{]")
_SUM = re.compile("|".join(SUMS))
_INDEX = re.compile(
    r"(?:\{\s*(?=\w+\s*[,=])|[,(]\s*(?=\w+\s*=)|,\s*\(?\s*(?=\w+\s*,)|<=?\s*(?=\w+\s*<))([A-Za-z]\w*)"
)
#: A name at an argument that has one variable.
_APPLIED = re.compile(
    r"""(?<![A-Za-z_])([A-Za-z][A-Za-z0-9]*+(?:_[A-Za-z0-9]+)*?)(?:
        (\s*[(\[]|\s*_[{(])([-+*/\s\d]*+([A-Za-z]\w*+)[-+*/^\s\d]*+)[)\]}] | _([A-Za-z])\b(?![(\[])
    )""",
    re.VERBOSE,
)
#: A letter at a bare variable is a generic sequence, for nobody writes a product so. The other letters
#: often stand for particular sequences.
_GENERIC = re.compile(r"(?<![A-Za-z_])([abcfghuvwxyz])[(\[]\s*([A-Za-z])\s*[)\]]")
#: The names whose subscript is an argument.
SCRIPTED = {"H", "S", "log", "zeta", "Li", *SUMS}
_KNOWN = {*FUNCTION_NAMES, *CONSTANTS, *GREEK, *INFINITE, *CONNECTIVES, *ENGLISH}


class Vocabulary:
    """``variables`` are the names on which sequences depend."""

    def __init__(self, text: Text) -> None:
        self.text, self.chars = text, text.chars
        #: The first sequence that is sought, and with it all others and the generic ones.
        self.unknown: str | None = None
        self.unknowns: tuple[str, ...] = ()
        self.variables: frozenset[str] = frozenset()
        self.functions = FUNCTION_NAMES | ({*FORM_OPERATIONS, "R", "X"} if text.is_form else set())
        self._heads: dict[tuple[str, str], str] = {}

    def about(self, variables: Iterable[str], unknowns: Sequence[str]) -> Vocabulary:
        self.variables, self._heads = frozenset(variables), {}
        self.unknown, own = next(iter(unknowns), None), self.variables | self.indices
        generic = (m[1] for m in _GENERIC.finditer(self.chars) if m[2] in own)
        self.unknowns = (*unknowns, *(y for y in generic if y not in self.symbols | own))
        return self

    @cached_property
    def symbols(self) -> set[str]:
        """The names that stand without a bracket."""
        return {match[0] for match in _ALONE.finditer(self.chars)}

    @cached_property
    def indices(self) -> set[str]:
        """The indices of sums and products, and perhaps a few more names."""
        found = _INDEX.finditer(self.chars) if _SUM.search(self.chars) else ()
        return {match[1] for match in found} - CONSTANTS.keys()

    @cached_property
    def sequences(self) -> dict[tuple[str, str], set[str]]:
        """The names that may be the unknown, each with its variable and arguments, the likeliest first."""
        seen: dict[tuple[str, str], set[str]] = {}
        for match in _APPLIED.finditer(self.chars):
            name, opening, argument, variable, letter = match.groups()
            if not (name in self.functions and name[1:]) and name not in CONNECTIVES:
                # Before a blank, only two different arguments make a name a function.
                is_weak = opening and opening[0].isspace() and argument.strip() != variable
                found = seen.setdefault((name, variable or letter), set())
                found |= {"".join((argument or letter).split()), *([] if is_weak else [""])}
        for name, variable in [*seen]:
            if (name[1:], variable) in seen and name[0] == variable:
                seen[name[1:], variable] |= seen.pop((name, variable))
        scores = {
            (name, variable): len(arguments)
            - (name in self.functions) / 2
            - (name in self.symbols)
            - 1000 * (variable in self.indices and variable != "n")
            for (name, variable), arguments in seen.items()
            if name != variable and variable not in CONSTANTS
        }
        return {
            key: seen[key]
            for key in sorted(scores, key=lambda key: -scores[key])
            if scores[key] > 1
        }

    def is_word(self, name: str) -> bool:
        """Return whether a name beside another factor would be a parameter by accident."""
        if name in ENGLISH or self.text.is_code:
            return name in ENGLISH
        is_known = name in _KNOWN or name in self.variables or name == "eps"
        return name.isalpha() and len(name) > 2 and name[1:].islower() and not is_known

    def head(self, name: str, following: str, position: int) -> str:
        """Return the first name in a run of letters, digits and underscores."""
        if (name, following) not in self._heads:
            self._heads[name, following] = self._head(name, following, position)
        return self._heads[name, following]

    def _head(self, name: str, following: str, position: int) -> str:
        own = self.variables | self.indices
        if name in self.functions and following != "{" and (name != "sum_" or self.text.is_form):
            return name
        if name in own or name in CONSTANTS or name in self.unknowns:
            return name
        if name[-1] == "_" and following in ("{", "(") and name not in GREEK:
            return self._head(name[:-1], "_", position)
        stem, mark, below = name.partition("_")
        if mark and self._is_subscript(stem, below, following, position):
            return self._head(stem, "_", position)
        if name in _KNOWN or not name.isalpha() or not name[1:]:
            return name
        letters = (self.symbols | own) - CONSTANTS.keys()
        for i in (1, 2) if following in ("(", "[", "_") else ():
            is_call = name[i:] in self.unknowns or name[i:] in self.functions
            if is_call and letters.issuperset(name[:i]):
                return name[0]
        return name if following in ("[", "_") else self._unglued(name, letters, position)

    def _is_subscript(self, stem: str, below: str, following: str, position: int) -> bool:
        own, letters = self.variables | self.indices, re.sub(r"\d", "", below)
        is_sequence = not {stem, stem[1:]}.isdisjoint([*self.unknowns, "H"])
        if not below and (stem in self.unknowns or stem in SCRIPTED and following == "-"):
            raise self.text.error(f"the subscript of {stem} is missing; put it in braces", position)
        is_glued = letters and own.issuperset(letters) and (letters[1:] or below[0].isdigit())
        if is_glued and below not in own:
            ways = f"{stem}_{{{below}}} or {stem}_{below[0]}*{below[1:]}"
            raise self.text.error(
                f"the subscript of {stem}_{below} is ambiguous; write {ways}", position
            )
        if below.isdigit():
            # H_0 and S_0 are also common names of parameters.
            is_call = following in ("(", "^") or stem == "H" and bool(_HARMONIC.search(self.chars))
            return stem in (*self.unknowns, "log", "zeta", "Li") or stem in ("H", "S") and is_call
        return below in own or is_sequence and len(below) == 1

    def _unglued(self, name: str, letters: set[str], position: int) -> str:
        """Decide whether two or three letters are a product."""
        own = self.variables | self.indices
        has_variable = not own.isdisjoint(name)
        if self.text.is_code:
            is_likely, is_starred = has_variable and (own | {"x"}).issuperset(name), True
        else:
            is_likely = (letters | set("xtz" * has_variable)).issuperset(name)
            is_likely |= len(name) == 2 and name[1] in own
            is_starred = bool(re.search(rf"\*\s*{name}\b|\b{name}\s*\*", self.chars))
        if name[3:] or (
            is_starred and not is_likely if has_variable else is_starred or not is_likely
        ):
            return name
        if is_likely and not is_starred:
            return name[0]
        ways = f'{"*".join(name)} for a product, or "{name}" in quotes for one parameter'
        raise self.text.error(f"{name} is ambiguous; write {ways}", position)
