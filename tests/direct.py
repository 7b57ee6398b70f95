"""Values of expressions straight from their definitions, without the package's arithmetic."""

import operator
from functools import cache, reduce

from sage.all import QQ, SR, ComplexField, complex_root_of, factorial, parent
from sage.symbolic.function_factory import function
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_pisigma.notations.sage_output import to_sage
from sage_pisigma.notations.text import read_expression

NUMBERS = ComplexField(600)
n, k, j = SR.var("n k j")
y = function("y")


def read(text):
    return to_sage(read_expression(text))


def name_of(expr):
    return getattr(expr.operator(), "name", str)()


def subexpressions(expr):
    return [expr, *(part for operand in expr.operands() for part in subexpressions(operand))]


def size(expr):
    return len(subexpressions(SR(expr)))


def _generic(symbol):
    """A value for a parameter at which nothing special happens."""
    return QQ((sum(map(ord, str(symbol))) - 61, 131))


def _number(expr):
    return QQ(expr) if expr.is_numeric() and expr in QQ else NUMBERS(expr.n(NUMBERS.precision()))


@cache
def _root(polynomial, index):
    rough = complex_root_of(SR(polynomial), index).n(20)
    return min(polynomial.roots(NUMBERS, False), key=lambda root: abs(root - NUMBERS(rough)))


def _nested(letters, top):
    if not letters:
        return QQ(1)
    (a, x), *rest = letters
    return sum((x**i / QQ(i) ** a * _nested(rest, i) for i in range(1, top + 1)), QQ(0))


def value(expr, **at):
    """A rational number if possible, else a floating-point number of 600 bits."""
    expr = SR(expr)
    head, name = expr.operator(), name_of(expr)
    if expr.is_symbol():
        given = at.get(str(expr), _generic(expr))
        return given if parent(given) is NUMBERS else QQ(given)
    if name == "complex_root_of":
        return _root(expr.operands()[0].polynomial(QQ), int(expr.operands()[1]))
    if name == "root_sum":
        term, x, p = expr.operands()
        coefficients = [NUMBERS(value(c, **at)) for c in p.list(x)]
        roots = NUMBERS["x"](coefficients).roots(multiplicities=False)
        return sum(value(term, **{**at, str(x): root}) for root in roots)
    if name == "s_sum":
        *lists, top = expr.operands()
        letters = zip(*([value(z, **at) for z in part.operands()] for part in lists))
        return _nested(tuple(letters), int(value(top, **at)))
    if head is None:
        return _number(expr)
    if name in ("sum", "product"):
        term, index, *limits = expr.operands()
        low, high = (int(value(limit, **at)) for limit in limits)
        terms = [value(term, **{**at, str(index): i}) for i in range(low, high + 1)]
        return (
            reduce(operator.add, terms, QQ(0))
            if name == "sum"
            else reduce(operator.mul, terms, QQ(1))
        )
    if head is operator.pow and _is_pole(expr.operands()[0], at) and expr.operands()[1] < 0:
        return QQ(0)
    args = [value(operand, **at) for operand in expr.operands()]
    if head in (add_vararg, mul_vararg):
        return head(*args)
    if head is operator.pow:
        return (
            args[0] ** int(args[1])
            if args[1] in QQ and QQ(args[1]).is_integer()
            else NUMBERS(args[0]) ** args[1]
        )
    if name == "binomial" and args[1].parent() is QQ and args[1].is_integer():
        return reduce(
            operator.mul, ((args[0] - i) / (i + 1) for i in range(int(args[1]))), QQ(args[1] >= 0)
        )
    return at[name](*args) if name in at else _number(SR(head(*map(SR, args))))


def _is_pole(expr, at):
    return expr.operator() is factorial and value(expr.operands()[0], **at) in range(-(10**4), 0)


def agree(a, b):
    if a.parent() is QQ and b.parent() is QQ:
        return a == b
    return abs(a - b) <= (1 + abs(a)) * QQ(10) ** -80


def unroll(equation, initial, last):
    """The values up to ``last`` of the unknown ``y``, from consecutive initial values."""
    residual = equation.lhs() - equation.rhs()
    top = max(int(call.operands()[0] - n) for call in residual.find(y(SR.wild())))
    known = {i: value(v) for i, v in initial.items()}
    for index in range(max(known) + 1, last + 1):
        without, unit = (
            value(residual, n=index - top, y=lambda i, guess=guess: known.get(int(i), QQ(guess)))
            for guess in (0, 1)
        )
        known[index] = without / (without - unit)
    return known
