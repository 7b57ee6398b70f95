"""What files of Mathematica, Maple and FORM have beside formulas: comments, declarations, long lines."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ..exports import is_reserved
from .cleaning import Text
from .words import GREEK

_NESTED_COMMENT = re.compile(r"\(\*|\*\)")
_HASH_COMMENT = re.compile(r"(?<!\\)#.*")
_STARRED = re.compile(r"^[ \t]*\*.*", re.MULTILINE)
_REMARK = re.compile(r"\*+(\s*$|\s*--|\s+[A-Za-z]+:? +[A-Za-z]{2})")
#: FORM indents the rest of a long number.
_CONTINUED = re.compile(r"\\(?<!\\\\)(?:(?<=\d\\)[ \t]*\n\s*(?=\d)|[ \t]*\n)")
_NAMED = re.compile(r"\\\[([A-Z][A-Za-z]+)\]")
_CHARACTERS = {
    **{name.rstrip("_").capitalize(): name for name in GREEK if name.islower()},
    **{"Capital" + name: name for name in GREEK if not name.islower()},
    "CurlyEpsilon": "varepsilon",
    "CurlyPhi": "varphi",
    "CurlyTheta": "vartheta",
    "Pi": " Pi ",
    "ImaginaryI": " I ",
    "ExponentialE": " E ",
    "Infinity": " Infinity ",
    "Equal": "==",
    "GreaterEqual": ">=",
    "LessEqual": "<=",
    "NotEqual": " != ",
    "Times": "*",
    "InvisibleTimes": "*",
    "InvisibleSpace": "",
    "IndentingNewLine": "\n",
}
_FORM = re.compile(r"S\s*\(\s*R\s*\(|den\s*\(|(?:sign|fac|binom)_\s*\(|sum_\(\w+,|Local\s|\.end\b")
_CODE = re.compile(r"[A-Za-z]\[|:=")
_DECLARATION = re.compile(
    r"""(?:^|(?<=;))[ \t]*(?:
        (?:s|symbols?|c?f|c?functions?|auto\w*|format|print|on|off|b|brackets?)\b[^;=()*^]*;
        | (?:l|local|g|global)\s+(?=(?:\w+|\[[^]]*\])\s*=) | \.(?:sort|end|store)\b
    )""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_FORM_NAME = re.compile(r"\[([^][]*)\]")
_SIGNS = {"+": "plus", "-": "minus", "*": "times", "/": "over", "^": "to"}
_SET_UP = re.compile(
    r"""^[ \t>]*(?:
        <<.* | (?:Needs|Get|Clear|ClearAll)\[[^]]*\] | with\(\w+\)(?=\s*[:;]) | restart\b
        | (?:In|Out)\[\d+\]\s*:?= | >(?=\s*[A-Za-z]\w*\s*(?::=|\())
    )""",
    re.MULTILINE | re.VERBOSE,
)
_PACKAGE = re.compile(r"QDifferenceEquations:-")
#: A pattern such as ``a[n_]``, and what the export writes for an underscore.
_PATTERN = re.compile(r"_(?:Integer)?(?=\s*\]\s*:?=)")
_DOLLARS = re.compile(r"\b[A-Za-z][A-Za-z0-9]*\$[A-Za-z0-9$]*")
_GOES_ON = re.compile(r"[*/^)\],]| +[-+=] ")


def _nested_comments(text: Text) -> Iterator[tuple[int, int, str]]:
    depth = start = 0
    for match in _NESTED_COMMENT.finditer(text.chars):
        if match[0] == "(*":
            depth, start = depth + 1, start if depth else match.start()
        elif depth and not (depth := depth - 1):
            yield start, match.end(), " "
    if depth:
        raise text.error("a comment is never closed; it must end with *)", start)


def _starred_comments(chars: str) -> Iterator[tuple[int, int, str]]:
    """A line that begins with a star is a comment, unless it can go on with a product."""
    last, done = ";", 0
    for match in _STARRED.finditer(chars):
        last, done = chars[done : match.start()].rstrip()[-1:] or last, match.end()
        if last in ";=(+-" or _REMARK.match(match[0]):
            yield *match.span(), ""
        else:
            last = match[0].rstrip()[-1]


def _character(text: Text, match: re.Match[str]) -> str:
    if match[1] not in _CHARACTERS:
        raise text.error(f"unknown character {match[0]}", match.start())
    return _CHARACTERS[match[1]]


def _bracketed_name(match: re.Match[str]) -> str:
    """FORM takes anything in square brackets for a name. Different ones have to stay different."""
    name = re.sub(r"\W", lambda sign: f"_{_SIGNS.get(sign[0], ord(sign[0]))}_", match[1])
    return f'"{"c" * (not name[:1].isalpha())}{name}"'


def without_program_text(text: Text) -> Text:
    text = text.edited(_starred_comments(text.chars))
    text = text.edited(_nested_comments(text))
    # In Mathematica, # is the argument of a function that ends with &.
    if not re.search(r"&\s*[,\]]", text.chars):
        text = text.sub(_HASH_COMMENT, "")
    text = text.sub(_CONTINUED, "").sub(_SET_UP, "").sub(_PACKAGE, "")
    named = text.sub(_NAMED, lambda match: _character(text, match))
    if _FORM.search(named.chars):
        named = named.sub(_DECLARATION, ";")
        named = named.sub(_FORM_NAME, _bracketed_name)
        return replace(named, is_code=True, is_form=True)
    return replace(named, is_code=named is not text or bool(_CODE.search(named.chars)))


def with_plain_names(text: Text) -> Text:
    """Return a text that is no LaTeX with Mathematica's names as they are elsewhere."""

    def plain(match: re.Match[str]) -> str:
        # Maxima ends a statement with a dollar sign.
        goes_on = _GOES_ON.match(match.string, match.end())
        is_name = match[0][-1] != "$" or goes_on or is_reserved(match[0].rstrip("$"))
        return match[0].replace("$", "_") if is_name else match[0]

    text = text.sub(_PATTERN, "")
    return text.sub(_DOLLARS, plain) if "$" in text.chars else text
