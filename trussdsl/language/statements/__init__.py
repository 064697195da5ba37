"""Runs the statements, loops unrolled, and collects what they define in a draft."""
