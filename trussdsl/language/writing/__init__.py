"""Writes the language: tidied from a file, or built by calls."""
