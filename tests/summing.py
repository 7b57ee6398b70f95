"""Comparing the results for sums with direct summation."""

from direct import agree, value


def check(result, original, count=7, **at):
    for m in range(result.valid_from(), result.valid_from() + count):
        assert agree(value(result.expression(), n=m, **at), value(original, n=m, **at)), m


def check_recurrence(found, original, **at):
    left, right = found.equation().operands()
    for m in range(found.valid_from(), found.valid_from() + 4):
        summed = value(left, n=m, y=lambda i: value(original, n=i, **at), **at)
        assert agree(summed, value(right, n=m, **at))
