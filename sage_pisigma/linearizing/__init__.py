"""
Equations that a substitution makes linear.

:mod:`.problem` says what a method provides, and :mod:`.methods` lists them. They are :mod:`.history`
(with :mod:`.kernels` and :mod:`.differencing`), :mod:`.riccati` and :mod:`.powers` (with :mod:`.stepping`),
and :mod:`.dividing` (with :mod:`.geometric` and :mod:`.exponents`). Each checks its formula in the equation.
"""
