"""One module or folder for each notation: to terms, and from terms."""
