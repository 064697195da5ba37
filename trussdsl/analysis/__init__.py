"""The mechanics of one design: first-order analysis, modes, and large displacements."""
