"""A ground field with monomials on top, the shift and its powers, and operators."""
