r"""
Laurent series in a small parameter `\varepsilon`, whose coefficients are sequences.

:mod:`.reading` expands terms, :mod:`.sums` finds closed forms for their coefficients, and
:mod:`.recurrences` turns a system into one for the coefficients of its solution.
"""
