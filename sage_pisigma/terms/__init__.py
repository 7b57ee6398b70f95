"""The language of sums, products and functions; conditions; exact values."""
