"""Text to a syntax tree, or to syntax errors."""
