"""The `limit` statements: a module for each kind, listed in kinds.py."""
