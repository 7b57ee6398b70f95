"""Solve the two recurrences with which the paper opens."""

from sage_pisigma import solve_recurrence

HARMONIC = """
(1 + H(n) + n H(n))^2 (3 + 2n + 2H(n) + 3n H(n) + n^2 H(n))^2 F(n)
  - (1 + n) (3 + 2n) H(n) (3 + 2n + 2H(n) + 3n H(n) + n^2 H(n))^2 F(n+1)
  + (1 + n)^2 (2 + n)^3 H(n) (1 + H(n) + n H(n)) F(n+2) = 0
"""

FACTORIAL = """
-2 (1 + n)^2 (2 + n) n!^2 (7 + 6n + n^2 + 3 n! + 5n n! + 2n^2 n!) F(n)
  + (1 + n) (2 + n) n! (16 + 16n + 3n^2 + 7 n! + 12n n! + 4n^2 n!) F(n+1)
  - (2 + 4n + n^2 + n! + 2n n!) F(n+2) = 0
"""

if __name__ == "__main__":
    for recurrence in HARMONIC, FACTORIAL:
        result = solve_recurrence(recurrence)
        print(f"{recurrence}\nhas, for n >= {result.valid_from()}, the solutions\n")
        for solution in result.basis():
            print(f"    {solution}")
