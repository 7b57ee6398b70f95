"""What stands around the formulas of a text: labels, remarks, signatures and line breaks."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .cleaning import Text
from .words import CALLS, CONSTANTS, GREEK, REMAINDERS, RESTRICTIONS

#: How far from either end of a text a label or a remark is looked for.
_REACH = 1000

#: A remark with one of these words says where a formula holds.
_KEPT = RESTRICTIONS | REMAINDERS | {"if", "when", "whenever", "for", "where", "provided", "until"}

_WORD = re.compile(r"[A-Za-z]{2,}")
_BOUND = re.compile(r"\b[A-Za-z]\s*[<>]=?\s*-?\d+")
#: Where the formulas begin, at the latest.
_FORMULA = re.compile(r"\b[A-Za-z](?:[(\[]|_)|(?i:sum|prod)\w*\s*[_(\[{]|:=|==")
_LEADING = re.compile(
    r"""\s*(?:[A-Za-z][A-Za-z'-]*[\s,.]+)*(?:
        conjectured?|empirical|d-finite|recurrence|recursion|relation|equation|formula|by|that|form\ (?:for|of)
        |prove|evaluate|find|compute|simplify|solve|consider|define|satisf(?:y|ies|ying)
        |[a-z]{4,}(?=[,.]\s+[a-z][(_])
    )(?:[,.]|(?=\s+[^\s=*/^:]))""",
    re.IGNORECASE | re.VERBOSE,
)
_DATE = r"[A-Z][a-z]{2}\s+\d+,?\s+\d{4}"
_TRAILING = re.compile(
    rf"""(?<=[.\s])-\s+(?:_[^_\n]+_|[A-Z][^=\n]*?{_DATE})[^=\n]*
    | \[[^][=]*{_DATE}[^][=]*\]
    | \((?:End|Start|[Cc]onjectur\w+|[Ee]mpirical|(?:[Ss]ee|[Cc]f\.|[Ff]rom)\s+[A-Z][^()=]*)\)
    | (?<=[.;])\s+[\[(][A-Za-z]{{3}}[^][()=<>]*[\])]
    | (?<=[\w)\]!][ ])[\[(](?!(?:{"|".join(CONSTANTS)})\b)
      (?:[A-Z][a-z]{{3,}}|[A-Za-z]{{2,}}[ ][A-Za-z]{{4}})[A-Za-z' -]*[\])](?=\s*(?:[.;]|\Z))
    | (?<=\.)\s+(?:Verified|Checked|Tested|Proof|Proved|See|Cf)\b(?:[^=>]|<=)*\Z
    | \b0\^0\s*=\s*1\b | (?<=\b[nN])\s+in\s+[NZ]\b
    | (?<=[.;])\s*(?:[EO]\.[Gg]|G|[eo]\.g|g)\.f\.[^;\n]*
    | (?<=[.;,])\s*[A-Za-z][A-Za-z']*(?:[ \t-]+[A-Za-z']+)+[ \t]*(?=[.;\n]|\Z)""",
    re.VERBOSE,
)
#: What a result prints after its formula and its range. Its conditions follow from the formula.
_OWN = re.compile(
    r"""(?:;\s*no\ closed\ form|;\s*its\ closed\ form|are\ some\ solutions|is\ one\ solution
    |\n\s*if\b(?=[^=]*?(?:!=|\ is\ an\ integer|\ is\ no\ |\ taken\ to\ be|\ is\ continuous|\ does\ not))).*""",
    re.DOTALL | re.VERBOSE,
)
#: A range in brackets after a formula.
_ENCLOSED = re.compile(
    r"(?<=\s)[(\[]((?:(?:for|if|with|where|given)\b|\s*-?\w+\s*[<>])(?:[^][()]|\([^()]*\))*)[)\]]"
)
#: A range with nothing but a blank between it and its formula.
_UNSEPARATED = re.compile(r"\b(?i:for|if)\s+[A-Za-z]\s*[<>]=?\s*-?\d+(?=\s+[A-Za-z(])")
#: The first equals sign of a line, if it belongs to the range of a sum.
_RANGE = re.compile(r"[^=]*(?:,|_[{(])\s*\w+\s*=")


def _is_prose(words: str) -> bool:
    return any(
        word[2:] and word not in GREEK and word not in CALLS for word in _WORD.findall(words)
    )


def _is_label(words: str) -> bool:
    """Whether some words restrict the variable by nothing but a bound."""
    rest = _BOUND.sub("", words)
    is_conditional = re.search(r"(?i)\b(?:for|if|when)\b", rest)
    is_restricted = (
        re.search(r"\b[nN]\b(?!-)", rest[is_conditional.end() :]) if is_conditional else None
    )
    return not (
        is_restricted or is_conditional and not RESTRICTIONS.isdisjoint(_WORD.findall(rest))
    )


def _label(chars: str) -> Iterator[tuple[int, int, str]]:
    """All up to the last colon or the last introducing word before the formulas, but for a range."""
    head = chars[:_REACH]
    formula = _FORMULA.search(head)
    # A colon can also end a statement, but not before the first equals sign.
    reach = max(formula.start(), head.replace(":=", "==").find("=")) if formula else None
    end = head.rfind(":", 0, reach) + 1
    end *= head[:end].count("{") == head[:end].count("}")
    if not (_is_prose(head[:end]) and (formula or "=" not in head[:end])):
        end = 0
    if match := _LEADING.match(head, end):
        end = match.end()
    if end and _is_label(head[:end]):
        bounds = re.findall(rf"(?i)\b(?:for|if)\s+(?:all\s+)?({_BOUND.pattern})", head[:end])
        yield 0, end, "".join(f"for {bound}, " for bound in bounds)


def _remarks(chars: str) -> Iterator[tuple[int, int, str]]:
    for match in _TRAILING.finditer(chars, max(len(chars) - _REACH, 0)):
        is_words = re.fullmatch(r"[][()\sA-Za-z'-]+", match[0]) and "in" not in match[0].split()[:1]
        if (
            not is_words
            or _is_prose(match[0])
            and _KEPT.isdisjoint(_WORD.findall(match[0].lower()))
        ):
            yield *match.span(), " "


def _line_breaks(chars: str) -> Iterator[tuple[int, int, str]]:
    """Put a semicolon where one equation ends and the next line holds another."""
    position, is_complete, has_equation = 0, False, False
    for raw in chars.split("\n"):
        if line := raw.strip():
            is_new = "=" in line and line[0] not in "=*/^,;)]}" and not _RANGE.match(line)
            if is_complete and has_equation and is_new and not re.match(r"(for|if|when)\b", line):
                yield position - 1, position, ";" if re.search(r"(?<![<>])=", line) else ","
            is_complete = line[-1].isalnum() or line[-1] in ')]}!"'
            has_equation = "=" in line or has_equation
        position += len(raw) + 1


_DECLARATION = re.compile(
    r"""(?:[,;]\s*)?\b(?:(?:where|with|and)\s+)?([A-Z])(?:\([a-z]\))?\s*(?:=|\bis\b|\bare\b|\bdenotes?\b)\s*
    (?:the\s+)?(?:[a-z]-th\s+)?([Ff]ibonacci|[Ll]ucas|[Cc]atalan|[Bb]ernoulli)\s+numbers?""",
    re.VERBOSE,
)


def with_declared_names(text: Text) -> Text:
    """Put the functions for the letters that a remark such as ``where F = Fibonacci numbers`` explains."""
    names = {match[1]: match[2].capitalize() for match in _DECLARATION.finditer(text.chars)}
    if not names:
        return text
    calls = re.compile(rf"(?<![A-Za-z_])[{''.join(names)}](?=\s*[(\[])")
    return text.sub(_DECLARATION, "").sub(calls, lambda match: names[match[0]])


def without_prose(text: Text) -> Text:
    text = text.sub(_OWN, "") if re.search(r"n\s*>=", text.chars[-100 * _REACH :]) else text
    text = text.edited(_label(text.chars))
    if not text.is_form:
        text = text.edited(_remarks(text.chars)).sub(_ENCLOSED, lambda match: f",{match[1]},")
        text = text.sub(_UNSEPARATED, lambda match: match[0] + ",")
    return text.edited(_line_breaks(text.chars)) if text.chars.count("=") > 1 else text
