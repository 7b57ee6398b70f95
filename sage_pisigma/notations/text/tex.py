"""From LaTeX to plain text, in which braces group and a name in quotes is one parameter."""

from __future__ import annotations

import re
from dataclasses import replace

from .cleaning import MAX_NESTING, Text
from .words import CONNECTIVES, FUNCTION_NAMES, GREEK, PREFIXES, REMAINDERS

_IS_TEX = re.compile(r"\\[A-Za-z,;!([]|(?:\A|\s)\$+[^$]+\$")
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|%.*|[A-Za-z]+|\$+|\d+|\s+|.")
_BLANKS = re.compile(r"\s*")
_DELIMITER = re.compile(r"\s*(\\[A-Za-z]+|\\?.)")

_SIGNS = {
    command: text
    for commands, text in (
        (r", ; : ! > displaystyle textstyle limits nolimits nonumber notag rm it bf enspace", " "),
        (r"big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr thinspace", ""),
        (r"quad qquad ( ) [ ] \ newline", "\n"),
        ("cdot times ast", "*"),
        ("div", "/"),
        ("le leq leqslant", "<="),
        ("ge geq geqslant", ">="),
        ("lt", "<"),
        ("gt", ">"),
        ("ne neq", " != "),
        ("coloneqq", "="),
        ("ldots cdots dots dotsc dotsb", "..."),
        ("{ lbrace", "{"),
        ("} rbrace rfloor rceil rvert", "}"),
        ("lfloor", " floor{"),
        ("lceil", " ceil{"),
        ("lvert", " abs{"),
        ("vert mid", "|"),
        ("colon", ":"),
        ("sum", " Sum"),
        ("prod", " Product"),
        ("bmod mod", " mod "),
        ("forall", " for "),
        ("in", " in "),
        ("infty", " Infinity "),
        ("pi", " pi "),
        ("Gamma", " Gamma"),
        ("lambda", " lambda_ "),
        ("gamma", ' "gamma" '),
    )
    for command in commands.split()
} | {name: f" {name} " for name in {*GREEK, *PREFIXES, "min", "max"} - {"gamma", "sqrt"}}
_TEXT = {"text", "textrm", "textit", "textnormal", "mbox", "hbox"}
_NAMES = {"operatorname", "mathrm", "mathop", "mathsf", "mathbf", "mathbb"}
_INFIX = {"over": ("{{", "}/{", "}}"), "choose": ("{binomial(", ",", ")}")}


def from_tex(text: Text) -> Text | None:
    """Return the plain text, or ``None`` if the text is no LaTeX."""
    if not _IS_TEX.search(text.chars):
        return None
    translator = _Translator(text)
    while translator.position < len(text.chars):
        translator.step()
    return replace(text.of(translator.pieces), is_code=False, is_form=False)


class _Translator:
    def __init__(self, text: Text) -> None:
        self.text, self.chars, self.position, self.start = text, text.chars, 0, 0
        self.pieces: list[tuple[int, str]] = []
        self.is_math = "$" not in text.chars or "\\[" in text.chars
        #: For each open group, the place of its opening piece and the text that closes it.
        self.groups: list[tuple[int, str]] = []
        self.depth, self.is_in_cases = 0, False

    def emit(self, piece: str) -> None:
        self.pieces.append((self.start, piece))

    def _patch(self, place: int, piece: str) -> None:
        self.pieces[place] = self.pieces[place][0], piece

    def _peek(self) -> str:
        self.position = _BLANKS.match(self.chars, self.position).end()  # type: ignore[union-attr]
        return self.chars[self.position : self.position + 1]

    def step(self) -> None:
        token = _TOKEN.match(self.chars, self.position)[0]  # type: ignore[index]
        self.start, self.position = self.position, self.position + len(token)
        if (depth := self.depth + 1) > 2 * MAX_NESTING:
            raise self.text.error(
                f"the terms nest deeper than the limit of {MAX_NESTING}", self.start
            )
        self.depth = depth
        if token[0] == "\\" and token[1:]:
            self._command(token[1:])
        elif token == "{":
            self._group()
        elif token in "^_":
            self.emit(token)
            self._argument(is_script=True)
        elif token[0] == "$":
            self.is_math = not self.is_math or "\\[" in self.chars
            self.emit("\n")
        elif token.isalpha():
            is_word = token[3:] or token in FUNCTION_NAMES or token in CONNECTIVES | REMAINDERS
            self.emit(token if is_word or not self.is_math else " ".join(token))
            # A digit after a letter is no part of its name.
            self.emit(" " * self.chars[self.position : self.position + 1].isdigit())
        elif token == "&":
            self.emit(" if " if self.is_in_cases else " ")
        else:
            self.emit(" " if token[0] in "%~" else token)
        self.depth -= 1

    def _group(self) -> None:
        opening = self.start
        self.groups.append((len(self.pieces), "}"))
        self.emit("{")
        while not self.chars.startswith("}", self.position):
            if self.position >= len(self.chars):
                raise ValueError(f"the bracket '{{' at {self.text.place(opening)} is never closed")
            self.step()
        self.start, self.position = self.position, self.position + 1
        self.emit(self.groups.pop()[1])

    def _argument(self, is_script: bool = False) -> None:
        """One group, command or character. All digits of a number belong to a script."""
        if (first := self._peek()) in ("", "}", "$"):
            raise self.text.error("an argument is missing", self.position)
        if first == "{" or first == "(" and is_script:
            self.step()
            return
        self.emit("{")
        if first == "\\" or first.isdigit() and is_script:
            self.step()
        else:
            self.start, self.position = self.position, self.position + 1
            self.emit(first)
        self.emit("}")

    def _raw(self) -> str:
        """An argument as it stands."""
        if self._peek() != "{":
            self.position += 1
            return self.chars[self.position - 1 : self.position]
        start, depth = self.position, 0
        for match in re.compile(r"\\.|[{}]").finditer(self.chars, start):
            if not (depth := depth + (match[0] == "{") - (match[0] == "}")):
                self.position = match.end()
                return self.chars[start + 1 : match.start()]
        raise ValueError(f"the bracket '{{' at {self.text.place(start)} is never closed")

    def _between(self, *texts: str) -> None:
        """Emit some texts, with an argument between each two."""
        self.emit(texts[0])
        for piece in texts[1:]:
            self._argument()
            self.emit(piece)

    def _command(self, name: str) -> None:
        if name == "\\" and self.is_in_cases:
            self.emit(";")
        elif name in _SIGNS or name.isspace():
            self.emit(_SIGNS.get(name, " "))
        elif name in ("frac", "dfrac", "tfrac", "cfrac"):
            self._between(" {", "/", "}")
        elif name in ("binom", "dbinom", "tbinom", "genfrac"):
            self._binomial(name)
        elif name == "sqrt":
            self._root()
        elif name in ("left", "right"):
            self._delimiter(name == "left")
        elif name in _INFIX and self.groups:
            opening, middle, closing = _INFIX[name]
            self._patch(place := self.groups.pop()[0], opening)
            self.groups.append((place, closing))
            self.emit(middle)
        elif name == "choose":
            self.emit(" choose ")
        elif name in _TEXT or name in _NAMES or name == "mathit":
            self._word(name)
        elif name in ("begin", "end", "label", "tag", "hspace", "phantom"):
            if self._raw().endswith("cases"):
                self.is_in_cases = name == "begin"
        elif name == "pmod":
            self._between(" mod ", "")
        else:
            raise self.text.error(f"unknown command \\{name}", self.start)

    def _binomial(self, name: str) -> None:
        style = [self._raw() for _ in range(4)][0] if name == "genfrac" else "("
        place = len(self.pieces)
        self._between(" binomial(", ",", "")
        if self._peek() == "_":
            self.position += 1
            self._patch(place, " q_binomial(")
            self._between(",", "")
        elif style != "(":
            raise self.text.error("a Gaussian binomial needs its base as a subscript", self.start)
        self.emit(")")

    def _root(self) -> None:
        degree = "2"
        if self._peek() == "[" and (end := self.chars.find("]", self.position)) > 0:
            degree, self.position = self.chars[self.position + 1 : end], end + 1
        self._between(" {", f"^(1/({degree}))}}")

    def _delimiter(self, is_left: bool) -> None:
        if not (match := _DELIMITER.match(self.chars, self.position)):
            raise self.text.error("a bracket is missing", self.position)
        if match[1] in ("|", r"\vert", "."):
            self.position = match.end()
            self.emit("" if match[1] == "." else " abs{" if is_left else "}")
        else:
            self.position = match.start(1)

    def _word(self, command: str) -> None:
        word = self._raw()
        if command == "mathit":
            self.emit(' "' + re.sub(r"\\text|[\\{}]", "", word) + '" ')
        elif command in _NAMES:
            word = word.strip().replace(r"\_", "_")
            self.emit(" " + {"i": "I"}.get(word, word) + " " * (word not in FUNCTION_NAMES))
        else:
            self.emit(" " + word.replace("$", " ") + " ")
