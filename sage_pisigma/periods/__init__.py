"""
The values of nested sums at infinity, in a basis of constants.

Each relation is derived: from the shuffle and the quasi-shuffle, or from a change of variable in an
iterated integral. Balls only choose among finitely many branches.
"""
