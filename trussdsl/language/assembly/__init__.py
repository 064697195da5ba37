"""Looks up the names in a draft, checks it as a whole, and makes the Model."""
