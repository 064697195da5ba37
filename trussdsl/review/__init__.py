"""The questions that a checker would ask of a model, and of its design."""
