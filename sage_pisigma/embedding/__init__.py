"""From terms to the elements of a difference ring, with their range and conditions, and back."""
