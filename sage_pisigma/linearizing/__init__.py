"""
Equations that a substitution makes linear.

:mod:`.problem` says what a method provides, and :mod:`.methods` lists them: :mod:`.history` with
:mod:`.kernels`, :mod:`.riccati`, :mod:`.powers` with :mod:`.monomials`, and :mod:`.dividing` with
:mod:`.geometric` and :mod:`.exponents`. Each formula is checked against the values that the equation gives.
"""
