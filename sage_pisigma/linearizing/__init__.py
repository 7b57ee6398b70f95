"""
Equations that a substitution makes linear.

:mod:`.problem` says what a method provides, and :mod:`.methods` lists them: :mod:`.history` with
:mod:`.kernels`, :mod:`.riccati`, :mod:`.powers` with :mod:`.monomials`, and :mod:`.dividing` with
:mod:`.geometric`. The values always come from the equation, and the formulas are checked against them.
"""
