"""
From the first terms of a sequence to a recurrence that they support.

1. ``samples``: the exact terms, their images modulo a prime, and the exact check.
2. ``approximants``: modulo a prime, the operators of one order that fit the terms, by degree.
3. ``right_divisors``: their greatest common right divisor, which has a lower order.
4. ``search``: which orders are tried, and which divisors the terms support.
5. ``lifting``: the same divisor at many primes and values of the parameters, and from them the exact one.
6. ``guess``: the whole, in terms. ``solving`` gives its closed form.
"""
