"""The grammar, and syntax errors with their position."""

from __future__ import annotations

from functools import cache

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from .cleaning import Text

_GRAMMAR = r"""
start: statement ((_COMMA | _SEPARATOR | _END) statement?)*
?statement: sum | relation
relation: sum ((EQUALS | COMPARISON) (sum | span))+
span: sum _DOTS sum

?sum: term (SIGN term)*
?term: signed (TIMES signed | power | big)*
?signed: power | big | SIGN+ (power | big)
big: BIG _LBRACE NAME EQUALS sum (_DOTS sum _RBRACE | _RBRACE _CARET atom) term
?power: postfix (_CARET exponent)*
?exponent: postfix | SIGN+ postfix -> signed
?postfix: atom BANG*
?atom: NUMBER -> number
     | NAME -> name
     | CALL arguments _RPAREN -> call
     | INDEX arguments _RBRACKET -> index
     | SUBSCRIPT arguments _RBRACE -> index
     | _LPAREN arguments _RPAREN -> group
     | _LBRACKET arguments _RBRACKET -> group
     | _LBRACE arguments _RBRACE -> group
arguments: statement (_COMMA statement)*

BIG.4: /(Sum|sum|Product|product|Prod|prod)_(?=\{)/
_SEPARATOR.3: /[;$]|&&|\b(and|with|where|for( all)?|if|when)\b/
SUBSCRIPT.2: /[A-Za-z][A-Za-z0-9]*_\{/
INDEX.2: /[A-Za-z][A-Za-z0-9_]*\[/
CALL.2: /[A-Za-z][A-Za-z0-9_]*\(/
NAME: /%?[A-Za-z][A-Za-z0-9_]*/
NUMBER: /(\d+(\.(?!\.)\d+|\.(?=\s*[-+*\/)\]]))?|\.\d+)([eE][-+]?\d+(?![A-Za-z(]))?/
EQUALS.1: /==|:=|=/
COMPARISON.2: />=|>|<=|</
SIGN: /[-+]/
TIMES: /\*(?!\*)|\//
BANG: /!!?/
_CARET.1: /\^|\*\*/
_DOTS.1: /\.\.\.?/
_END: /[.:]/
_COMMA: ","
_LPAREN: "("
_RPAREN: ")"
_LBRACKET: "["
_RBRACKET: "]"
_LBRACE: "{"
_RBRACE: "}"
%ignore /(\s|\\(?=[\r\n]))+/
"""


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", maybe_placeholders=False)


def parse(text: Text) -> Tree[Token]:
    try:
        return _parser().parse(text.cleaned)
    except UnexpectedInput as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            raise ValueError(
                f"the text ends too early, at {text.place(len(text.cleaned))}"
            ) from None
        position = error.pos_in_stream or 0
        found = text.cleaned[position : position + 20].split()[0]
        raise ValueError(f"cannot read {found!r} at {text.place(position)}") from None
