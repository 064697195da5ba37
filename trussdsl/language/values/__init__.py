"""What expressions are worth: numbers, units, functions and parameters."""
