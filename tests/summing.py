"""Comparing the results for sums with direct summation."""

import re
from itertools import product

from direct import agree, read, value


def check(result, original, count=7, **at):
    for m in range(result.valid_from(), result.valid_from() + count):
        assert agree(value(result.expression(), n=m, **at), value(original, n=m, **at)), m


def check_recurrence(found, original, **at):
    left, right = found.equation().operands()
    for m in range(found.valid_from(), found.valid_from() + 4):
        summed = value(left, n=m, y=lambda i: value(original, n=i, **at), **at)
        assert agree(summed, value(right, n=m, **at))


def _holds(condition, at):
    text, _, scope = str(condition).partition(" for ")
    found = re.fullmatch(r"(.*?)(?: is an integer)? (>=|!=) (-?\d+)|(.*) is no (\w+) integer", text)
    if not found:
        assert re.search("taken to be|is an integer$", text), condition
        return True
    ranges = {name: range(int(low), 12) for name, low in re.findall(r"(\w+) >= (-?\d+)", scope)}
    for indices in product(*ranges.values()):
        number = value(read(found[1] or found[4]), **{**at, **dict(zip(ranges, indices))})
        if "is an integer" in text and not number.is_integer():
            return False
        if found[4] and number in range(-100, int(found[5] == "nonpositive")):
            return False
        if found[2] and (number < int(found[3]) if found[2] == ">=" else number == 0):
            return False
    return True


def allowed(result, **at):
    """Whether the conditions of a result hold at some integers."""
    return all(_holds(condition, at) for condition in result.conditions())
