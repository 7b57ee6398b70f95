r"""
Terms for large `n`: their expansions, the convergence of their sums, and the values of those in balls.

An expansion has one series in `1/n` and `\log n` for each scale. The same algebra runs on exact
series, and on series of balls whose error terms carry bounds.
"""
